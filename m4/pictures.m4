# The picture decoders.
AC_DEFUN([EPAPERD_PICTURES], [
  EPAPERD_REQUIRE([JPEG], [libjpeg], [libjpeg-dev])
  EPAPERD_OPTIONAL([WEBP], [webp], [libwebp libwebpdemux], [libwebp-dev], [WebP pictures])
  EPAPERD_OPTIONAL([RSVG], [svg], [librsvg-2.0 >= 2.52], [librsvg2-dev], [SVG pictures])
  EPAPERD_OPTIONAL([HEIF], [heif], [libheif >= 1.13], [libheif-dev], [HEIC and AVIF pictures])
  EPAPERD_OPTIONAL([TIFF], [tiff], [libtiff-4], [libtiff-dev], [TIFF pictures])
  EPAPERD_OPTIONAL([POPPLER], [pdf], [poppler-glib >= 0.82], [libpoppler-glib-dev], [PDF pages])
  EPAPERD_OPTIONAL([LCMS], [icc], [lcms2], [liblcms2-dev], [ICC profiles])
  EPAPERD_GIF

  # The loops over pixels are written to be vectorised, which GCC does at -O2 only when asked.
  saved_CFLAGS=$CFLAGS
  VECTOR_CFLAGS="-ftree-vectorize -fvect-cost-model=dynamic"
  CFLAGS="$CFLAGS -Werror $VECTOR_CFLAGS"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([int unused;])], [], [VECTOR_CFLAGS=])
  CFLAGS=$saved_CFLAGS
  AC_SUBST([VECTOR_CFLAGS])
])

# giflib itself has no pkg-config file, and only some systems add one.
AC_DEFUN([EPAPERD_GIF], [
  AC_ARG_WITH([gif], [AS_HELP_STRING([--without-gif], [leave out GIF pictures])], [],
    [with_gif=auto])
  GIF_LIBS=
  AS_IF([test "$with_gif" != no], [
    AC_CHECK_HEADER([gif_lib.h], [AC_CHECK_LIB([gif], [DGifExtensionToGCB], [GIF_LIBS=-lgif])])
    AS_IF([test -n "$GIF_LIBS"], [],
      [test "$with_gif" = yes],
      [AC_MSG_ERROR([giflib is missing. On Debian: apt install libgif-dev])],
      [AC_MSG_WARN([building without GIF pictures. On Debian: apt install libgif-dev])])])
  AC_SUBST([GIF_LIBS])
  AM_CONDITIONAL([HAVE_GIF], [test -n "$GIF_LIBS"])
])
