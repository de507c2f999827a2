noinst_LIBRARIES += libdraw.a
libdraw_a_SOURCES = \
	src/render/draw/args.c src/render/draw/args.h \
	src/render/draw/card.h \
	src/render/draw/card_plan.c \
	src/render/draw/card_read.c \
	src/render/draw/card_row.c \
	src/render/draw/card_value.c \
	src/render/draw/color.c src/render/draw/color.h \
	src/render/draw/command.c src/render/draw/command.h \
	src/render/draw/crowded.c src/render/draw/crowded.h \
	src/render/draw/crowded_fill.c \
	src/render/draw/crowded_stroke.c \
	src/render/draw/fonts.c src/render/draw/fonts.h \
	src/render/draw/icons.c src/render/draw/icons.h \
	src/render/draw/marks.c src/render/draw/marks.h \
	src/render/draw/ops.h \
	src/render/draw/ops_paint.c \
	src/render/draw/ops_path.c \
	src/render/draw/ops_pattern.c \
	src/render/draw/ops_state.c \
	src/render/draw/ops_text.c \
	src/render/draw/painter.c src/render/draw/painter.h \
	src/render/draw/paragraph.c src/render/draw/paragraph.h \
	src/render/draw/paragraph_draw.c \
	src/render/draw/paragraph_line.c \
	src/render/draw/paragraph_private.h \
	src/render/draw/paragraph_set.c \
	src/render/draw/plain_text.c src/render/draw/plain_text.h \
	src/render/draw/qr.c src/render/draw/qr.h \
	src/render/draw/screen_card.c \
	src/render/draw/screen_test_pattern.c \
	src/render/draw/screen_text.c \
	src/render/draw/screens.h \
	src/render/draw/series.c src/render/draw/series.h \
	src/render/draw/series_draw.c \
	src/render/draw/table.c \
	src/render/draw/tiny_font.c src/render/draw/tiny_font.h \
	src/render/draw/walk.h \
	src/render/draw/widget_chart.c \
	src/render/draw/widget_meter.c \
	src/render/draw/widget_picture.c \
	src/render/draw/widget_table.c \
	src/render/draw/widget_text.c \
	src/render/draw/widgets.h
libdraw_a_CPPFLAGS = $(DRAW_CPPFLAGS)

DRAW_CPPFLAGS = $(AM_CPPFLAGS) $(CAIRO_CFLAGS) $(PANGO_CFLAGS) $(QRENCODE_CFLAGS)
DRAW_LIBS = libdraw.a $(PANGO_LIBS) $(CAIRO_LIBS) $(QRENCODE_LIBS)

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
