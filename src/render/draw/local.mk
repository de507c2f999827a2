noinst_LIBRARIES += libdraw.a
libdraw_a_SOURCES =

# Each folder uses only those above it.
include src/render/draw/rows/local.mk
include src/render/draw/paint/local.mk
include src/render/draw/text/local.mk
include src/render/draw/cairo/local.mk
include src/render/draw/icons/local.mk
include src/render/draw/widgets/local.mk
include src/render/draw/data/local.mk
include src/render/draw/markdown/local.mk
include src/render/draw/commands/local.mk
include src/render/draw/card/local.mk
include src/render/draw/screens/local.mk
include src/render/draw/layout/local.mk

libdraw_a_CPPFLAGS = $(DRAW_CPPFLAGS)

DRAW_CPPFLAGS = $(AM_CPPFLAGS) $(CAIRO_CFLAGS) $(PANGO_CFLAGS) $(QRENCODE_CFLAGS) $(MD4C_CFLAGS)
DRAW_LIBS = libdraw.a $(PANGO_LIBS) $(CAIRO_LIBS) $(QRENCODE_LIBS) $(CSV_LIBS) $(MD4C_LIBS)

pkglibexec_PROGRAMS += render-draw.so
render_draw_so_SOURCES = src/render/draw/draw.c
render_draw_so_CPPFLAGS = $(DRAW_CPPFLAGS)
render_draw_so_LDFLAGS = $(MODULE_LINK_FLAGS) -Wl,--exclude-libs,ALL
render_draw_so_LDADD = $(DRAW_LIBS) $(BASE_LIBS)

dist_man_MANS += man/epaperd-draw.7

check_PROGRAMS += draw-table
draw_table_SOURCES = tests/tools/draw_table.c
draw_table_CPPFLAGS = $(DRAW_CPPFLAGS)
draw_table_LDADD = $(DRAW_LIBS) $(RENDER_LIBS) librender.a $(BASE_LIBS)

FUZZERS += tests/fuzz/fuzz-draw
tests_fuzz_fuzz_draw_SOURCES = tests/fuzz/fuzz_draw.c src/render/draw/draw.c src/render/leak_check.c
tests_fuzz_fuzz_draw_CPPFLAGS = $(DRAW_CPPFLAGS)
tests_fuzz_fuzz_draw_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_fuzz_draw_LDADD = $(DRAW_LIBS) $(RENDER_LIBS) librender.a $(BASE_LIBS)
