bin_PROGRAMS += epctl
epctl_SOURCES = \
	clients/epctl/blocks.c clients/epctl/blocks.h \
	clients/epctl/caller.c clients/epctl/caller.h \
	clients/epctl/card.c clients/epctl/card.h \
	clients/epctl/complete.c clients/epctl/complete.h \
	clients/epctl/content.c clients/epctl/content.h \
	clients/epctl/exchange.c clients/epctl/exchange.h \
	clients/epctl/flags.c clients/epctl/flags.h \
	clients/epctl/help.c clients/epctl/help.h \
	clients/epctl/helper.c clients/epctl/helper.h \
	clients/epctl/icons.c clients/epctl/icons.h \
	clients/epctl/input.c clients/epctl/input.h \
	clients/epctl/invocation.c clients/epctl/invocation.h \
	clients/epctl/output.c clients/epctl/output.h \
	clients/epctl/progress.c clients/epctl/progress.h \
	clients/epctl/rows.c clients/epctl/rows.h \
	clients/epctl/status.c clients/epctl/status.h \
	clients/epctl/stream.c clients/epctl/stream.h \
	clients/epctl/verbs.c clients/epctl/verbs.h \
	clients/epctl/main.c
# Not $(BASE_LIBS): each shared library costs more at start-up than all that epctl does.
epctl_LDADD = libclient.a libpicture.a libprotocol.a libpaths.a libbase.a $(CJSON_LIBS) $(YAML_LIBS)

dist_zshcompletion_DATA = clients/epctl/completion/_epctl
dist_fishcompletion_DATA = clients/epctl/completion/epctl.fish
dist_bashcompletion_DATA = clients/epctl/completion/epctl

dist_man_MANS += man/epctl.1
