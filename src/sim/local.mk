noinst_LIBRARIES += libsim.a
libsim_a_SOURCES = \
	src/sim/breach.c src/sim/breach.h \
	src/sim/chip.c src/sim/chip.h \
	src/sim/chips.c src/sim/chips.h \
	src/sim/device.c src/sim/device.h \
	src/sim/facts.c src/sim/facts.h \
	src/sim/family.h \
	src/sim/film.c src/sim/film.h \
	src/sim/glass.c src/sim/glass.h \
	src/sim/model.c src/sim/model.h \
	src/sim/ram.c src/sim/ram.h \
	src/sim/report.h \
	src/sim/sim.c src/sim/sim.h \
	src/sim/trace.c src/sim/trace.h \
	src/sim/ssd16xx/chips.c \
	src/sim/ssd16xx/counter.c \
	src/sim/ssd16xx/family.c \
	src/sim/ssd16xx/lut.c \
	src/sim/ssd16xx/registers.c \
	src/sim/ssd16xx/scan.c \
	src/sim/ssd16xx/ssd16xx.h \
	src/sim/ssd16xx/update.c \
	src/sim/uc81xx/chips.c \
	src/sim/uc81xx/family.c \
	src/sim/uc81xx/lut.c \
	src/sim/uc81xx/packed.c \
	src/sim/uc81xx/planes.c \
	src/sim/uc81xx/uc81xx.h \
	src/sim/uc81xx/window.c

UNIT_TESTS += tests/unit/test-sim-bus tests/unit/test-sim-ssd16xx tests/unit/test-sim-traces \
	tests/unit/test-sim-uc81xx
tests_unit_test_sim_bus_SOURCES = tests/unit/test_sim_bus.c
tests_unit_test_sim_bus_LDADD = libsim.a libconfig.a $(UNIT_LIBS)
tests_unit_test_sim_ssd16xx_SOURCES = tests/unit/test_sim_ssd16xx.c tests/support/sim_script.h
tests_unit_test_sim_ssd16xx_LDADD = libsim.a $(UNIT_LIBS)
tests_unit_test_sim_uc81xx_SOURCES = tests/unit/test_sim_uc81xx.c tests/support/sim_script.h
tests_unit_test_sim_uc81xx_LDADD = libsim.a $(UNIT_LIBS)
tests_unit_test_sim_traces_SOURCES = tests/unit/test_sim_traces.c
tests_unit_test_sim_traces_LDADD = libsim.a libpanel.a libconfig.a $(ZLIB_LIBS) $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-sim
tests_fuzz_fuzz_sim_SOURCES = tests/fuzz/fuzz_sim.c
tests_fuzz_fuzz_sim_LDADD = libsim.a $(BASE_LIBS)
tests_fuzz_fuzz_sim_LDFLAGS = $(FUZZ_LINK_FLAGS)
