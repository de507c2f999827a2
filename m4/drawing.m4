# What the drawing module needs.
AC_DEFUN([EPAPERD_DRAWING], [
  EPAPERD_REQUIRE([CAIRO], [cairo >= 1.16], [libcairo2-dev])
  EPAPERD_REQUIRE([PANGO], [pangocairo >= 1.50 pangofc cairo-ft fontconfig harfbuzz],
    [libpango1.0-dev])
  EPAPERD_REQUIRE([QRENCODE], [libqrencode], [libqrencode-dev])
  EPAPERD_REQUIRE([MD4C], [md4c], [libmd4c-dev])
  AC_CHECK_LIB([csv], [csv_parse], [AC_SUBST([CSV_LIBS], [-lcsv])],
    [AC_MSG_ERROR([libcsv is missing. On Debian: apt install libcsv-dev])])

  AC_ARG_WITH([icon-dir],
    [AS_HELP_STRING([--with-icon-dir=DIR], [where QtAwesome's icon fonts are installed])],
    [AC_DEFINE_UNQUOTED([ICON_DIR], ["$withval"], [The folder of the icon fonts])])
])
