# The picture decoders.
AC_DEFUN([EPAPERD_PICTURES], [
  EPAPERD_REQUIRE([JPEG], [libjpeg], [libjpeg-dev])
])
