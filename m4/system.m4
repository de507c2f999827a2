# Where the files for systemd and udev go.
AC_DEFUN([EPAPERD_SYSTEM], [
])
