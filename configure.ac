AC_PREREQ([2.69])
AC_INIT([epaperd], [1.1.0])
AC_CONFIG_SRCDIR([src/base/util.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_PROG_SED
PKG_PROG_PKG_CONFIG

EPAPERD_REQUIRE([SYSTEMD], [libsystemd >= 247], [libsystemd-dev])
EPAPERD_REQUIRE([CJSON], [libcjson >= 1.7.13], [libcjson-dev])
EPAPERD_REQUIRE([PNG], [libpng >= 1.6.29], [libpng-dev])
EPAPERD_REQUIRE([YAML], [yaml-0.1 >= 0.2.1], [libyaml-dev])
EPAPERD_REQUIRE([SECCOMP], [libseccomp >= 2.5], [libseccomp-dev])
EPAPERD_REQUIRE([ZLIB], [zlib], [zlib1g-dev])

EPAPERD_BUS
EPAPERD_PICTURES
EPAPERD_DRAWING
EPAPERD_CLIENTS
EPAPERD_BRIDGES
EPAPERD_SYSTEM
EPAPERD_CHECKS

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
