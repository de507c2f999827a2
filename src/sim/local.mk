noinst_LIBRARIES += libsim.a
libsim_a_SOURCES = \
	src/sim/breach.c src/sim/breach.h \
	src/sim/chips.c src/sim/chips.h \
	src/sim/device.c src/sim/device.h \
	src/sim/facts.c src/sim/facts.h \
	src/sim/glass.c src/sim/glass.h \
	src/sim/model.c src/sim/model.h \
	src/sim/ram.c src/sim/ram.h \
	src/sim/registers.c src/sim/registers.h \
	src/sim/report.h \
	src/sim/sim.c src/sim/sim.h \
	src/sim/trace.c src/sim/trace.h \
	src/sim/update.c src/sim/update.h \
	src/sim/waveform.c src/sim/waveform.h

UNIT_TESTS += tests/unit/test-sim-bus tests/unit/test-sim-model tests/unit/test-sim-traces
tests_unit_test_sim_bus_SOURCES = tests/unit/test_sim_bus.c
tests_unit_test_sim_bus_LDADD = libsim.a libconfig.a $(UNIT_LIBS)
tests_unit_test_sim_model_SOURCES = tests/unit/test_sim_model.c
tests_unit_test_sim_model_LDADD = libsim.a $(UNIT_LIBS)
tests_unit_test_sim_traces_SOURCES = tests/unit/test_sim_traces.c
tests_unit_test_sim_traces_LDADD = libsim.a libpanel.a libconfig.a $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-sim
tests_fuzz_fuzz_sim_SOURCES = tests/fuzz/fuzz_sim.c
tests_fuzz_fuzz_sim_LDADD = libsim.a $(BASE_LIBS)
tests_fuzz_fuzz_sim_LDFLAGS = $(FUZZ_LINK_FLAGS)
