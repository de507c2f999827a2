noinst_LIBRARIES += libimage.a
libimage_a_SOURCES = \
	src/render/image/decode_bmp.c \
	src/render/image/decode_png.c \
	src/render/image/decode_pnm.c \
	src/render/image/decoder.h \
	src/render/image/exif.c src/render/image/exif.h \
	src/render/image/icc.h \
	src/render/image/image.c src/render/image/image.h \
	src/render/image/scaler.c src/render/image/scaler.h \
	src/render/image/sink.c src/render/image/sink.h \
	src/render/image/sniff.c src/render/image/sniff.h \
	src/render/image/source.c src/render/image/source.h \
	src/render/image/survey.c src/render/image/survey.h \
	src/render/image/white_art.c src/render/image/white_art.h
libimage_a_CFLAGS = $(AM_CFLAGS) $(VECTOR_CFLAGS)
IMAGE_LIBS = libimage.a

pkglibexec_PROGRAMS += render-jpeg.so
render_jpeg_so_SOURCES = src/render/image/decode_jpeg.c \
	src/render/image/jpeg_input.c src/render/image/jpeg_input.h
render_jpeg_so_CPPFLAGS = $(AM_CPPFLAGS) $(JPEG_CFLAGS)
render_jpeg_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_jpeg_so_LDADD = $(JPEG_LIBS) $(BASE_LIBS)

if HAVE_GIF
pkglibexec_PROGRAMS += render-gif.so
render_gif_so_SOURCES = src/render/image/decode_gif.c
render_gif_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_gif_so_LDADD = $(GIF_LIBS) $(BASE_LIBS)
endif

if HAVE_WEBP
pkglibexec_PROGRAMS += render-webp.so
render_webp_so_SOURCES = src/render/image/decode_webp.c
render_webp_so_CPPFLAGS = $(AM_CPPFLAGS) $(WEBP_CFLAGS)
render_webp_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_webp_so_LDADD = $(WEBP_LIBS) $(BASE_LIBS)
endif

if HAVE_RSVG
pkglibexec_PROGRAMS += render-svg.so
render_svg_so_SOURCES = src/render/image/decode_svg.c src/render/image/vector.h \
	src/render/image/svg_losses.c src/render/image/svg_losses.h
render_svg_so_CPPFLAGS = $(AM_CPPFLAGS) $(RSVG_CFLAGS)
render_svg_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_svg_so_LDADD = $(RSVG_LIBS) $(ZLIB_LIBS) $(BASE_LIBS)
endif

if HAVE_HEIF
pkglibexec_PROGRAMS += render-heif.so
render_heif_so_SOURCES = src/render/image/decode_heif.c
render_heif_so_CPPFLAGS = $(AM_CPPFLAGS) $(HEIF_CFLAGS)
render_heif_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_heif_so_LDADD = $(HEIF_LIBS) $(BASE_LIBS)
endif

if HAVE_TIFF
pkglibexec_PROGRAMS += render-tiff.so
render_tiff_so_SOURCES = src/render/image/decode_tiff.c
render_tiff_so_CPPFLAGS = $(AM_CPPFLAGS) $(TIFF_CFLAGS)
render_tiff_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_tiff_so_LDADD = $(TIFF_LIBS) $(BASE_LIBS)
endif

if HAVE_POPPLER
pkglibexec_PROGRAMS += render-pdf.so
render_pdf_so_SOURCES = src/render/image/decode_pdf.c src/render/image/vector.h
render_pdf_so_CPPFLAGS = $(AM_CPPFLAGS) $(POPPLER_CFLAGS)
render_pdf_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_pdf_so_LDADD = $(POPPLER_LIBS) $(BASE_LIBS)
endif

if HAVE_LCMS
pkglibexec_PROGRAMS += render-icc.so
render_icc_so_SOURCES = src/render/image/icc.c
render_icc_so_CPPFLAGS = $(AM_CPPFLAGS) $(LCMS_CFLAGS)
render_icc_so_LDFLAGS = $(MODULE_LINK_FLAGS)
render_icc_so_LDADD = $(LCMS_LIBS) $(BASE_LIBS)
endif

UNIT_TESTS += tests/unit/test-image
tests_unit_test_image_SOURCES = tests/unit/test_image.c
tests_unit_test_image_LDADD = $(IMAGE_LIBS) librender.a $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-picture
tests_fuzz_fuzz_picture_SOURCES = tests/fuzz/fuzz_picture.c $(render_jpeg_so_SOURCES)
tests_fuzz_fuzz_picture_CPPFLAGS = $(render_jpeg_so_CPPFLAGS)
tests_fuzz_fuzz_picture_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_picture_LDADD = $(IMAGE_LIBS) librender.a libquantise.a $(JPEG_LIBS) $(BASE_LIBS)
