noinst_LIBRARIES += libpicture.a
libpicture_a_SOURCES = \
	src/picture/canvas.c src/picture/canvas.h \
	src/picture/frame.c src/picture/frame.h \
	src/picture/frame_png.c src/picture/frame_png.h
