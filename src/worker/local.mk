noinst_LIBRARIES += libworker.a libconfine.a
libworker_a_SOURCES = \
	src/worker/pace.c src/worker/pace.h \
	src/worker/renderer.c src/worker/renderer.h \
	src/worker/spawn.c src/worker/spawn.h \
	src/worker/task.h \
	src/worker/wire.h \
	src/worker/worker.c src/worker/worker.h

libconfine_a_SOURCES = \
	src/worker/confine.c src/worker/confine.h \
	src/worker/confine_calls.c \
	src/worker/confine_files.c
libconfine_a_CPPFLAGS = $(AM_CPPFLAGS) $(SECCOMP_CFLAGS)

# -rdynamic: its modules call back into it.
pkglibexec_PROGRAMS += epaperd-render
epaperd_render_SOURCES = src/worker/main.c src/render/leak_check.c
epaperd_render_LDFLAGS = $(AM_LDFLAGS) -rdynamic
epaperd_render_LDADD = libconfine.a $(RENDER_LIBS) $(BASE_LIBS) $(SECCOMP_LIBS)

UNIT_TESTS += tests/unit/test-worker
tests_unit_test_worker_SOURCES = tests/unit/test_worker.c
tests_unit_test_worker_LDADD = libworker.a libconfine.a $(UNIT_LIBS) $(SECCOMP_LIBS) -lpthread
