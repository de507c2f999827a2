include clients/bridge/local.mk

HTTP_UNITS = clients/http/epaper-http.service clients/http/epaper-http@.service
PAGE_JS = clients/http/page/common.js clients/http/page/canvas.js clients/http/page/monitor.js \
	clients/http/page/editors.js clients/http/page/commands.js clients/http/page/compose.js
PAGE_FILES = clients/http/page/index.html clients/http/page/style.css $(PAGE_JS)
EXTRA_DIST += clients/http/epaper-http.8 clients/http/epaper-http.service.in \
	clients/http/page/jsconfig.json $(PAGE_FILES)
CLEANFILES += clients/http/page_data.c

if HAVE_MICROHTTPD
bin_PROGRAMS += epaper-http
dist_man_MANS += clients/http/epaper-http.8
dist_bridgeconf_DATA += clients/http/epaper-http.conf
bridgeunit_DATA += $(HTTP_UNITS)
endif

epaper_http_SOURCES = \
	clients/http/answer.c clients/http/answer.h \
	clients/http/exchange.c clients/http/exchange.h \
	clients/http/form.c clients/http/form.h \
	clients/http/guard.c clients/http/guard.h \
	clients/http/listen.c clients/http/listen.h \
	clients/http/main.c \
	clients/http/metrics.c clients/http/metrics.h \
	clients/http/page.h \
	clients/http/peer.c clients/http/peer.h \
	clients/http/post.c clients/http/post.h \
	clients/http/server.c clients/http/server.h \
	clients/http/state.h \
	clients/http/stream.c clients/http/stream.h \
	clients/http/upload.c clients/http/upload.h
nodist_epaper_http_SOURCES = clients/http/page_data.c
epaper_http_CPPFLAGS = $(AM_CPPFLAGS) $(MICROHTTPD_CFLAGS)
epaper_http_LDADD = $(BRIDGE_LIBS) $(MICROHTTPD_LIBS)

# $(call embed,NAME,FILES) prints the files as one C string.
embed = echo 'const char $(1)[] =' && cat $(addprefix $(srcdir)/,$(2)) | od -An -v -to1 | \
	$(SED) -e 's/ /\\/g' -e 's/.*/"&"/' && echo ';'

clients/http/page_data.c: $(PAGE_FILES)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { echo '#include "http/page.h"' && \
		$(call embed,page_html,clients/http/page/index.html) && \
		$(call embed,page_style,clients/http/page/style.css) && \
		$(call embed,page_script,$(PAGE_JS)); } >$@.tmp && mv $@.tmp $@

$(HTTP_UNITS): clients/http/epaper-http.service.in $(BRIDGE_UNIT_INPUTS)
	$(AM_V_GEN)$(fill_bridge_unit)
