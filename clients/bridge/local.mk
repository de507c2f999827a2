# What epaper-http and epaper-mqtt share. It needs no library of its own, so it is always built.
noinst_LIBRARIES += libbridge.a
libbridge_a_SOURCES = \
	clients/bridge/body.c clients/bridge/body.h \
	clients/bridge/call.c clients/bridge/call.h \
	clients/bridge/chat.c clients/bridge/chat.h \
	clients/bridge/keypath.c clients/bridge/keypath.h \
	clients/bridge/notice.c clients/bridge/notice.h \
	clients/bridge/request.c clients/bridge/request.h \
	clients/bridge/service.c clients/bridge/service.h \
	clients/bridge/settings.c clients/bridge/settings.h \
	clients/bridge/sniff.c clients/bridge/sniff.h \
	clients/bridge/webhook.c clients/bridge/webhook.h
BRIDGE_LIBS = libbridge.a libclient.a $(BASE_LIBS) $(SYSTEMD_LIBS)

bridgeunitdir = $(systemdsystemunitdir)
bridgeunit_DATA =
bridgeconfdir = $(pkgdatadir)/examples
dist_bridgeconf_DATA =
EXTRA_DIST += clients/bridge/sandbox.in
CLEANFILES += $(bridgeunit_DATA)

# Makes a unit, or its @ template, from the first prerequisite. Both bridges have one sandbox.
BRIDGE_UNIT_INPUTS = clients/bridge/sandbox.in Makefile
bridge_instance = $(if $(findstring @,$(@F)),$(1),$(2))
fill_bridge_unit = $(MKDIR_P) $(@D) && $(SED) -e 's|[@]bindir[@]|$(bindir)|' \
	-e 's|[@]INSTANCE[@]|$(call bridge_instance,@%i,)|g' \
	-e 's|[@]FLAGS[@]|$(call bridge_instance, --panel %i,)|' \
	-e 's|[@]LABEL[@]|$(call bridge_instance, %i,)|' \
	-e 's|[@]SUBDIRECTORY[@]|$(call bridge_instance,-%i,)|' \
	-e '/^[@]SANDBOX[@]/{r $(srcdir)/clients/bridge/sandbox.in' -e 'd;}' $< >$@

UNIT_TESTS += tests/unit/test-bridge
tests_unit_test_bridge_SOURCES = tests/unit/test_bridge.c clients/http/guard.c
tests_unit_test_bridge_LDADD = $(BRIDGE_LIBS) $(CMOCKA_LIBS)

UNIT_TESTS += tests/unit/test-webhook
tests_unit_test_webhook_SOURCES = tests/unit/test_webhook.c
tests_unit_test_webhook_LDADD = $(BRIDGE_LIBS) $(CMOCKA_LIBS)

FUZZERS += tests/fuzz/fuzz-bridge
tests_fuzz_fuzz_bridge_SOURCES = tests/fuzz/fuzz_bridge.c clients/http/guard.c
tests_fuzz_fuzz_bridge_LDADD = $(BRIDGE_LIBS)
tests_fuzz_fuzz_bridge_LDFLAGS = $(FUZZ_LINK_FLAGS)
