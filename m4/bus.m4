# What src/bus needs. libgpiod 1 and 2 have no API in common, so each has a source file.
AC_DEFUN([EPAPERD_BUS], [
  EPAPERD_REQUIRE([GPIOD], [libgpiod >= 1.5], [libgpiod-dev])
  PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod_api=2], [gpiod_api=1])
  AC_MSG_NOTICE([using the API of libgpiod $gpiod_api])
  AM_CONDITIONAL([GPIOD_2], [test "$gpiod_api" = 2])
])
