noinst_LIBRARIES += libconfig.a
libconfig_a_SOURCES = \
	src/config/boards.c src/config/boards.h \
	src/config/config.c src/config/config.h \
	src/config/config_keys.c src/config/config_keys.h \
	src/config/config_values.c

include src/config/profile.mk

configexampledir = $(pkgdatadir)/examples
dist_configexample_DATA = conf/epaperd.conf
dist_man_MANS += man/epaperd.conf.5

UNIT_TESTS += tests/unit/test-config
tests_unit_test_config_SOURCES = tests/unit/test_config.c
tests_unit_test_config_LDADD = libconfig.a $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-config
tests_fuzz_fuzz_config_SOURCES = tests/fuzz/fuzz_config.c
tests_fuzz_fuzz_config_LDADD = libconfig.a $(BASE_LIBS)
tests_fuzz_fuzz_config_LDFLAGS = $(FUZZ_LINK_FLAGS)
