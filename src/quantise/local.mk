noinst_LIBRARIES += libquantise.a
libquantise_a_SOURCES = \
	src/quantise/blue_noise.c src/quantise/blue_noise.h \
	src/quantise/cells.c \
	src/quantise/choice.h \
	src/quantise/crisp.c \
	src/quantise/dither.c \
	src/quantise/graphics.c \
	src/quantise/mixer.c src/quantise/mixer.h \
	src/quantise/photo.c \
	src/quantise/quantise.c src/quantise/quantise.h \
	src/quantise/patches.c src/quantise/patches.h \
	src/quantise/sheet.c src/quantise/sheet.h \
	src/quantise/steps.h \
	src/quantise/stroke.h \
	src/quantise/ycc.h
libquantise_a_CFLAGS = $(AM_CFLAGS) $(VECTOR_CFLAGS)

UNIT_TESTS += tests/unit/test-quantise
tests_unit_test_quantise_SOURCES = tests/unit/test_quantise.c
tests_unit_test_quantise_LDADD = libquantise.a $(UNIT_LIBS)
