/* A picture that shows whether a panel is set up right. */
#include "render/draw/screens/screens.h"

#include <stdio.h>

#include "render/draw/text/fonts.h"

/* A byte of the controller's RAM: what one step of panel.x_offset shifts the picture by. */
#define BYTE 8
#define GREY_STEPS 8

/* A line on the outermost pixels, and a block at every other byte along each edge. */
static void draw_edges(struct painter *painter, struct rect all)
{
	painter_outline(painter, all, 0, 1, COLOR_BLACK);
	for (int x = 2 * BYTE; x < all.width; x += 2 * BYTE) {
		painter_fill(painter, (struct rect){x, 0, BYTE, 4}, COLOR_BLACK);
		painter_fill(painter, (struct rect){x, all.height - 4, BYTE, 4}, COLOR_BLACK);
	}

	/* The tips touch the edges, and each arrow is one byte deep: a wrong offset cuts one off.
	 */
	int middle = all.height / 2;
	for (int i = 0; i < BYTE; i++) {
		painter_fill(painter, (struct rect){i, middle - i, 1, 2 * i + 1}, COLOR_BLACK);
		painter_fill(painter, (struct rect){all.width - 1 - i, middle - i, 1, 2 * i + 1},
			     COLOR_BLACK);
	}
	for (int i = 0; i < 2 * BYTE; i++)
		painter_fill(painter, (struct rect){0, i, 2 * BYTE - i, 1}, COLOR_BLACK);
}

static int label(struct painter *painter, const char *text, struct rect box, bool bold,
		 struct color color)
{
	/* The pattern is still of use on a system with no font, and in a region too small for it.
	 */
	if (box.height < TEXT_SIZE_MIN || box.width < 24 || fonts_require(NULL) < 0)
		return 0;
	return widget_label(
		painter, text, box,
		MIN(box.height * 4 / 5, MAX(3 * screen_text_size(painter->canvas) - 15, 24)), bold,
		(struct text_pen){.color = color, .align = ALIGN_CENTER});
}

static int draw_heading(struct painter *painter, struct rect box)
{
	char size[32];
	int arrow = MIN(box.height - 2, box.width / 4);
	int x = box.x + 6 + arrow / 2;
	int y = box.y + (box.height - arrow) / 2;
	struct rect words = {x + arrow / 2 + 4, box.y, box.width - arrow - 10, box.height * 3 / 5};

	for (int i = 0; i < arrow; i++) {
		int half = i < arrow / 2 ? i : arrow / 6;
		painter_fill(painter, (struct rect){x - half, y + i, 2 * half + 1, 1}, COLOR_BLACK);
	}
	int r = label(painter, "TOP", words, true, COLOR_BLACK);
	if (r < 0)
		return r;
	snprintf(size, sizeof(size), "%d×%d", painter->canvas->width, painter->canvas->height);
	words.y += words.height;
	words.height = box.height - words.height;
	return label(painter, size, words, false, COLOR_BLACK);
}

static struct rect column_of(struct rect box, int index, int count)
{
	int left = box.width * index / count;

	return (struct rect){box.x + left, box.y, box.width * (index + 1) / count - left,
			     box.height};
}

/* Each is named, so that swapped or inverted planes show. */
static int draw_inks(struct painter *painter, struct rect box)
{
	const struct palette *palette = painter->context->palette;
	int count = (int)palette->count;
	int height = MAX(screen_text_size(painter->canvas) * 3 / 2 - 3, 16);
	int r = 0;

	/* Where their names would not fit side by side, they take two rows. */
	int columns =
		box.width / count < 36 && box.height >= 20 && count > 3 ? (count + 1) / 2 : count;
	for (int i = 0; i < count && r >= 0; i++) {
		const struct ink *ink = &palette->inks[i <= INK_BLACK ? INK_BLACK - i : i];
		struct color color = color_from_rgb(ink->pure);
		struct rect swatch = column_of(box, i % columns, columns);

		if (columns < count) {
			swatch.y += i < columns ? 0 : box.height / 2;
			swatch.height = (box.height + (i >= columns)) / 2;
		}
		painter_fill(painter, swatch, color);
		r = label(painter, ink->name,
			  rect_inset(swatch, 2, MAX((swatch.height - height) / 2, 0)), false,
			  painter_ink_on(painter, color));
	}
	painter_outline(painter, box, 0, 1, COLOR_BLACK);
	return r;
}

static void draw_ramp(struct painter *painter, struct rect box)
{
	for (int i = 0; i < GREY_STEPS; i++) {
		double grey = (i + 1.0) / (GREY_STEPS + 1);
		painter_fill(painter, column_of(box, i, GREY_STEPS),
			     (struct color){grey, grey, grey, 1});
	}
	painter_outline(painter, box, 0, 1, COLOR_BLACK);
}

/* Lines of one pixel both ways and a chequer: a lost or doubled bit shows as a band. */
static void draw_gratings(struct painter *painter, struct rect box)
{
	struct rect across = column_of(box, 0, 3);
	struct rect chequer = column_of(box, 1, 3);
	struct rect down = column_of(box, 2, 3);

	for (int y = 0; y < box.height; y++) {
		if (y % 2 == 0)
			painter_fill(painter,
				     (struct rect){across.x, box.y + y, across.width - 3, 1},
				     COLOR_BLACK);
		painter_dots(painter,
			     (struct rect){chequer.x + y % 2, box.y + y, chequer.width - 1, 1}, 2,
			     COLOR_BLACK);
	}
	for (int x = down.width - 1; x >= 2; x -= 2)
		painter_fill(painter, (struct rect){down.x + x, box.y, 1, box.height}, COLOR_BLACK);
}

static int draw_pattern(struct painter *painter)
{
	struct rect all = painter_bounds(painter);
	int air = MAX(screen_margin(painter->canvas) - BYTE, 0);
	struct rect inside = rect_inset(all, BYTE + 3 + air, BYTE + air);
	int gap = MAX(inside.height / 36, 1);
	int band = (inside.height * 13 / 20) / 3;

	draw_edges(painter, all);
	if (rect_is_empty(inside))
		return 0;
	struct rect row = {inside.x, inside.y + inside.height - band + gap, inside.width,
			   band - gap};
	draw_gratings(painter, row);
	row.y -= band;
	draw_ramp(painter, row);
	row.y -= band;
	int r = draw_inks(painter, row);
	inside.height -= 3 * band;
	return r < 0 ? r : draw_heading(painter, inside);
}

int test_pattern_draw(struct painter *painter, const cJSON *value)
{
	bool is_wanted = false;

	int r = json_bool(value, &is_wanted, painter->error);
	if (r >= 0 && !is_wanted)
		r = error_set(painter->error, -EINVAL, "expected true");
	if (r >= 0) {
		painter_begin_widget(painter);
		r = draw_pattern(painter);
		painter_end_widget(painter);
	}
	return r < 0 ? error_prefix(painter->error, r, "test_pattern") : 0;
}
