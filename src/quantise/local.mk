noinst_LIBRARIES += libquantise.a
libquantise_a_SOURCES = src/quantise/quantise.c src/quantise/quantise.h
