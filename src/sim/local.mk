EXTRA_DIST += src/sim/report.h src/sim/sim.h
