noinst_LIBRARIES += libpicture.a
libpicture_a_SOURCES = \
	src/picture/canvas.c src/picture/canvas.h \
	src/picture/frame.c src/picture/frame.h \
	src/picture/frame_png.c src/picture/frame_png.h \
	src/picture/palette.c src/picture/palette.h \
	src/picture/signature.c src/picture/signature.h

UNIT_TESTS += tests/unit/test-palette
tests_unit_test_palette_SOURCES = tests/unit/test_palette.c
tests_unit_test_palette_LDADD = $(UNIT_LIBS)
