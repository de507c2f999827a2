noinst_LIBRARIES += libbase.a libpaths.a
libbase_a_SOURCES = \
	src/base/argv.c src/base/argv.h \
	src/base/base64.c src/base/base64.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/clock.h \
	src/base/error.c src/base/error.h \
	src/base/ini.c src/base/ini.h \
	src/base/io.c src/base/io.h \
	src/base/names.c src/base/names.h \
	src/base/number.c src/base/number.h \
	src/base/parse.c src/base/parse.h \
	src/base/rect.h \
	src/base/text.c src/base/text.h \
	src/base/timer.c src/base/timer.h \
	src/base/util.h

# Apart, because it alone holds the install directories and must follow a change of prefix.
libpaths_a_SOURCES = src/base/paths.c src/base/paths.h
libpaths_a_CPPFLAGS = $(AM_CPPFLAGS) -DPREFIX='"$(prefix)"' -DBINDIR='"$(bindir)"' \
	-DPKGLIBEXECDIR='"$(pkglibexecdir)"' -DPKGDATADIR='"$(pkgdatadir)"'
$(libpaths_a_OBJECTS): Makefile

# Last in every _LDADD. The linker keeps only what a program uses.
BASE_LIBS = libpicture.a libprotocol.a libpaths.a libbase.a \
	$(CJSON_LIBS) $(YAML_LIBS) $(PNG_LIBS) $(ZLIB_LIBS) -lm

UNIT_TESTS += tests/unit/test-base tests/unit/test-ini
tests_unit_test_base_SOURCES = tests/unit/test_base.c
tests_unit_test_base_LDADD = $(UNIT_LIBS)
tests_unit_test_ini_SOURCES = tests/unit/test_ini.c
tests_unit_test_ini_LDADD = $(UNIT_LIBS)

UNIT_TESTS += tests/unit/test-argv tests/unit/test-number
tests_unit_test_number_SOURCES = tests/unit/test_number.c
tests_unit_test_number_LDADD = $(UNIT_LIBS)
tests_unit_test_argv_SOURCES = tests/unit/test_argv.c
tests_unit_test_argv_LDADD = $(UNIT_LIBS)
