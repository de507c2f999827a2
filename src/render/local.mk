noinst_LIBRARIES += librender.a
librender_a_SOURCES = \
	src/render/module.c src/render/module.h \
	src/render/render.c src/render/render.h

# What a program that renders links, before $(BASE_LIBS). It needs -rdynamic for the modules.
RENDER_LIBS = librender.a $(IMAGE_LIBS) libquantise.a

check_PROGRAMS += render-tool
render_tool_SOURCES = tests/tools/render_tool.c src/render/leak_check.c
render_tool_LDFLAGS = $(AM_LDFLAGS) -rdynamic
render_tool_LDADD = $(RENDER_LIBS) $(BASE_LIBS)

EXTRA_DIST += tests/tools
