# EPAPERD_DIRECTORY(variable, what goes there, default)
AC_DEFUN([EPAPERD_DIRECTORY], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [where $2 go @<:@PREFIX/$3@:>@])])
  AS_CASE([$with_$1],
    [yes|no], [AC_MSG_ERROR([--with-$1 takes a directory])],
    [""], [$1='${prefix}/$3'],
    [$1=$with_$1])
  AC_SUBST([$1])
])

# Where the files for systemd and udev go. They stay under the prefix, so that an install without
# root works; systemd and udev read both /usr and /usr/local.
AC_DEFUN([EPAPERD_SYSTEM], [
  EPAPERD_DIRECTORY([systemdsystemunitdir], [systemd units], [lib/systemd/system])
  EPAPERD_DIRECTORY([sysusersdir], [sysusers files], [lib/sysusers.d])
  EPAPERD_DIRECTORY([udevrulesdir], [udev rules], [lib/udev/rules.d])
])
