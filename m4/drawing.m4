# What the drawing module needs.
AC_DEFUN([EPAPERD_DRAWING], [
  EPAPERD_REQUIRE([CAIRO], [cairo >= 1.16], [libcairo2-dev])
])
