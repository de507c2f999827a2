noinst_LIBRARIES += libworker.a
libworker_a_SOURCES = \
	src/worker/renderer.c src/worker/renderer.h \
	src/worker/spawn.c src/worker/spawn.h \
	src/worker/wire.h

# -rdynamic: its modules call back into it.
pkglibexec_PROGRAMS += epaperd-render
epaperd_render_SOURCES = src/worker/main.c src/render/leak_check.c
epaperd_render_LDFLAGS = $(AM_LDFLAGS) -rdynamic
epaperd_render_LDADD = $(RENDER_LIBS) $(BASE_LIBS)
