noinst_LIBRARIES += libstore.a
libstore_a_SOURCES = \
	src/store/decode.c src/store/encode.c src/store/format.h \
	src/store/delta.c src/store/delta.h \
	src/store/format_1.c src/store/format_1.h \
	src/store/private.h src/store/restore.c \
	src/store/records.c src/store/records.h \
	src/store/state.c src/store/state.h \
	src/store/store.c src/store/store.h \
	src/store/wire.c src/store/wire.h

UNIT_TESTS += tests/unit/test-store
tests_unit_test_store_SOURCES = tests/unit/test_store.c
tests_unit_test_store_LDADD = $(POLICY_LIBS) libconfig.a $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-state
tests_fuzz_fuzz_state_SOURCES = tests/fuzz/fuzz_state.c
tests_fuzz_fuzz_state_LDADD = $(POLICY_LIBS) libconfig.a $(BASE_LIBS)
tests_fuzz_fuzz_state_LDFLAGS = $(FUZZ_LINK_FLAGS)

check_PROGRAMS += tests/support/mischief.so
tests_support_mischief_so_SOURCES = tests/support/mischief.c
tests_support_mischief_so_LDFLAGS = $(MODULE_LINK_FLAGS)
tests_support_mischief_so_LDADD = -ldl
