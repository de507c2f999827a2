noinst_LIBRARIES += libquantise.a
libquantise_a_SOURCES = \
	src/quantise/blue_noise.c src/quantise/blue_noise.h \
	src/quantise/classify.c \
	src/quantise/details.c \
	src/quantise/dither.c \
	src/quantise/enhance.c \
	src/quantise/mixer.c src/quantise/mixer.h \
	src/quantise/quantise.c src/quantise/quantise.h \
	src/quantise/sheet.c src/quantise/sheet.h \
	src/quantise/steps.h
libquantise_a_CFLAGS = $(AM_CFLAGS) $(VECTOR_CFLAGS)
