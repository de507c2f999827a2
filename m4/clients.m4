# What the clients need.
AC_DEFUN([EPAPERD_CLIENTS], [
])
