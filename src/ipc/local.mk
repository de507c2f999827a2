noinst_LIBRARIES += libipc.a
libipc_a_SOURCES = \
	src/ipc/call.c src/ipc/call.h \
	src/ipc/connection.c src/ipc/connection.h \
	src/ipc/framer.c src/ipc/framer.h \
	src/ipc/listener.c src/ipc/listener.h \
	src/ipc/members.c src/ipc/members.h \
	src/ipc/request.c src/ipc/request.h \
	src/ipc/server.c src/ipc/server.h

UNIT_TESTS += tests/unit/test-ipc
tests_unit_test_ipc_SOURCES = tests/unit/test_ipc.c
tests_unit_test_ipc_LDADD = libipc.a $(UNIT_LIBS) $(SYSTEMD_LIBS)

FUZZERS += tests/fuzz/fuzz-framing tests/fuzz/fuzz-request
tests_fuzz_fuzz_framing_SOURCES = tests/fuzz/fuzz_framing.c
tests_fuzz_fuzz_framing_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_framing_LDADD = libipc.a $(BASE_LIBS)
tests_fuzz_fuzz_request_SOURCES = tests/fuzz/fuzz_request.c
tests_fuzz_fuzz_request_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_request_LDADD = libipc.a $(BASE_LIBS)
