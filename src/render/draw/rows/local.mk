libdraw_a_SOURCES += \
	src/render/draw/rows/grid.c src/render/draw/rows/grid.h \
	src/render/draw/rows/grid_aligned.c \
	src/render/draw/rows/grid_csv.c \
	src/render/draw/rows/grid_json.c \
	src/render/draw/rows/grid_private.h \
	src/render/draw/rows/moment.c src/render/draw/rows/moment.h \
	src/render/draw/rows/reader.c src/render/draw/rows/reader.h \
	src/render/draw/rows/readings.c src/render/draw/rows/readings.h \
	src/render/draw/rows/readings_list.c

ROWS_LIBS = libdraw.a $(CSV_LIBS) $(PANGO_LIBS)

UNIT_TESTS += tests/unit/test-grid tests/unit/test-readings
tests_unit_test_grid_SOURCES = tests/unit/test_grid.c
tests_unit_test_grid_LDADD = $(ROWS_LIBS) $(UNIT_LIBS)
tests_unit_test_readings_SOURCES = tests/unit/test_readings.c
tests_unit_test_readings_LDADD = $(ROWS_LIBS) $(UNIT_LIBS)

FUZZERS += tests/fuzz/fuzz-rows
tests_fuzz_fuzz_rows_SOURCES = tests/fuzz/fuzz_rows.c
tests_fuzz_fuzz_rows_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_rows_LDADD = $(ROWS_LIBS) $(BASE_LIBS)
