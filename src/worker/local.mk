noinst_LIBRARIES += libworker.a
libworker_a_SOURCES = \
	src/worker/renderer.c src/worker/renderer.h \
	src/worker/spawn.c src/worker/spawn.h \
	src/worker/wire.h
