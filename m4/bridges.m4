# The optional HTTP and MQTT bridges.
AC_DEFUN([EPAPERD_BRIDGES], [
])
