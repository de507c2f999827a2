noinst_LIBRARIES += libpanel.a
libpanel_a_SOURCES = \
	src/panel/catalog.c src/panel/catalog.h \
	src/panel/family.c src/panel/family.h \
	src/panel/pack.c src/panel/pack.h \
	src/panel/panel.c src/panel/panel.h \
	src/panel/plan.c src/panel/plan.h \
	src/panel/safety.c src/panel/safety.h \
	src/panel/settings.c src/panel/settings.h \
	src/panel/waiter.c src/panel/waiter.h \
	src/panel/ssd16xx/check.c src/panel/ssd16xx/check.h \
	src/panel/ssd16xx/chips.c src/panel/ssd16xx/chips.h \
	src/panel/ssd16xx/readback.c src/panel/ssd16xx/readback.h \
	src/panel/ssd16xx/refresh.c src/panel/ssd16xx/refresh.h \
	src/panel/ssd16xx/registers.c src/panel/ssd16xx/registers.h \
	src/panel/ssd16xx/ssd16xx.c \
	src/panel/uc81xx/uc81xx.c

FAKE_BUS = tests/support/fake_bus.c tests/support/fake_bus.h

UNIT_TESTS += tests/unit/test-panel
tests_unit_test_panel_SOURCES = tests/unit/test_panel.c $(FAKE_BUS)
tests_unit_test_panel_LDADD = libpanel.a libconfig.a $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-profile
tests_fuzz_fuzz_profile_SOURCES = tests/fuzz/fuzz_profile.c $(FAKE_BUS)
tests_fuzz_fuzz_profile_LDADD = libpanel.a libconfig.a $(BASE_LIBS)
tests_fuzz_fuzz_profile_LDFLAGS = $(FUZZ_LINK_FLAGS)

check_PROGRAMS += wire-tool
wire_tool_SOURCES = tests/tools/wire_tool.c
wire_tool_LDADD = libpanel.a libconfig.a $(BASE_LIBS)
