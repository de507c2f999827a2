# EPAPERD_REQUIRE(VARIABLE, pkg-config modules, Debian package)
AC_DEFUN([EPAPERD_REQUIRE], [
  PKG_CHECK_MODULES([$1], [$2], [],
    [AC_MSG_ERROR([$2 is missing. On Debian: apt install $3, or run scripts/install-packages])])
])

# EPAPERD_OPTIONAL(VARIABLE, name of --with-NAME, pkg-config modules, Debian package, what it adds)
# Sets the conditional HAVE_VARIABLE.
AC_DEFUN([EPAPERD_OPTIONAL], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--without-$2], [leave out $5])], [], [with_$2=auto])
  have_$2=no
  AS_IF([test "$with_$2" != no], [
    PKG_CHECK_MODULES([$1], [$3], [have_$2=yes], [
      AS_IF([test "$with_$2" = yes],
        [AC_MSG_ERROR([$3 is missing. On Debian: apt install $4])],
        [AC_MSG_WARN([building without $5. On Debian: apt install $4])])])])
  AM_CONDITIONAL([HAVE_$1], [test "$have_$2" = yes])
])
