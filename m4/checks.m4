# The test tools, and the kinds of build that the checks use.
AC_DEFUN([EPAPERD_CHECKS], [
  EPAPERD_OPTIONAL([CMOCKA], [cmocka], [cmocka], [libcmocka-dev], [the unit tests])

  AC_ARG_VAR([PYTHON], [Python 3 with pytest and Pillow, for the tests and benchmarks])
  AS_IF([test -z "$PYTHON"], [
    AS_IF([test -x /usr/bin/python3], [PYTHON=/usr/bin/python3], [PYTHON=python3])])

  AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [make every warning an error])])
  AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
  AC_ARG_ENABLE([fuzzing], [AS_HELP_STRING([--enable-fuzzing], [build for libFuzzer; needs clang])])

  CHECK_CFLAGS=
  AS_IF([test "$enable_strict" = yes], [CHECK_CFLAGS="-Werror"])
  AS_IF([test "$enable_sanitizers" = yes || test "$enable_fuzzing" = yes], [
    CHECK_CFLAGS="$CHECK_CFLAGS -fsanitize=address,undefined,float-cast-overflow"
    CHECK_CFLAGS="$CHECK_CFLAGS -fno-sanitize-recover=all -fno-omit-frame-pointer -DSANITIZED"])
  AS_IF([test "$enable_fuzzing" = yes], [CHECK_CFLAGS="$CHECK_CFLAGS -fsanitize=fuzzer-no-link"])
  AC_SUBST([CHECK_CFLAGS])
  AM_CONDITIONAL([SANITIZED], [test "$enable_sanitizers" = yes])
])
