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
