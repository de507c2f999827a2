noinst_LIBRARIES += libimage.a
libimage_a_SOURCES = \
	src/render/image/decode_png.c \
	src/render/image/decoder.h \
	src/render/image/exif.c src/render/image/exif.h \
	src/render/image/image.c src/render/image/image.h \
	src/render/image/scaler.c src/render/image/scaler.h \
	src/render/image/sink.c src/render/image/sink.h \
	src/render/image/source.c src/render/image/source.h
