# `make check` runs the unit tests and then tests/e2e. `make fuzz` and `make bench` are apart.

UNIT_LIBS = $(BASE_LIBS) $(CMOCKA_LIBS)
TESTS =
if HAVE_CMOCKA
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS)
endif
TESTS += tests/e2e/run

TEST_ENV = EPAPERD_BUILD='$(abs_builddir)' EPAPERD_SOURCE='$(abs_srcdir)' PYTHON='$(PYTHON)' \
	PYTHONDONTWRITEBYTECODE=1
AM_TESTS_ENVIRONMENT = export $(TEST_ENV);

EXTRA_DIST += tests/bench tests/e2e tests/fuzz tests/support

FUZZ_LINK_FLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer
EXTRA_PROGRAMS += $(FUZZERS)
CLEANFILES += $(FUZZERS)

.PHONY: check-programs fuzz bench
check-programs: all
	$(MAKE) $(AM_MAKEFLAGS) $(check_PROGRAMS)

fuzz: $(FUZZERS)
	$(TEST_ENV) $(srcdir)/tests/fuzz/run $(FUZZERS)

bench: check-programs
	$(TEST_ENV) $(srcdir)/tests/bench/run $(BENCH)
