# What src/bus needs.
AC_DEFUN([EPAPERD_BUS], [
  EPAPERD_REQUIRE([GPIOD], [libgpiod >= 1.5], [libgpiod-dev])
])
