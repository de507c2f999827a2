#include "epctl/blocks.h"

#include <stdio.h>
#include <string.h>

#include "protocol/limits.h"

struct picture {
	const char *rows[LIMIT_PANEL_SIDE];
	unsigned width, height;
	unsigned shown_width, shown_height;
};

/* How much of a shown pixel each ink covers, from 0 to 255. */
struct cover {
	unsigned black, red;
};

static int load(struct picture *picture, const cJSON *rows)
{
	for (const cJSON *row = rows ? rows->child : NULL; row; row = row->next) {
		size_t length = cJSON_IsString(row) ? strlen(row->valuestring) : 0;
		if (picture->height == LIMIT_PANEL_SIDE || length == 0 ||
		    length > LIMIT_PANEL_SIDE || (picture->height > 0 && length != picture->width))
			return -EPROTO;
		picture->width = (unsigned)length;
		picture->rows[picture->height++] = row->valuestring;
	}
	return picture->height > 0 ? 0 : -EPROTO;
}

/* How much source pixel `source` and shown pixel `shown` share along one axis, in units that give
 * the first a length of `shown_size` and the second a length of `size`. */
static unsigned overlap(unsigned source, unsigned shown, unsigned size, unsigned shown_size)
{
	return MIN((source + 1) * shown_size, (shown + 1) * size) -
	       MAX(source * shown_size, shown * size);
}

static struct cover cover_at(const struct picture *picture, unsigned x, unsigned y)
{
	const unsigned width = picture->width;
	const unsigned height = picture->height;
	struct cover sum = {0};

	if (y >= picture->shown_height)
		return sum;
	for (unsigned row = y * height / picture->shown_height;
	     row * picture->shown_height < (y + 1) * height; row++)
		for (unsigned column = x * width / picture->shown_width;
		     column * picture->shown_width < (x + 1) * width; column++) {
			unsigned area = overlap(row, y, height, picture->shown_height) *
					overlap(column, x, width, picture->shown_width);
			sum.black += picture->rows[row][column] == '#' ? area : 0;
			sum.red += picture->rows[row][column] == 'r' ? area : 0;
		}
	return (struct cover){sum.black * 255 / (width * height), sum.red * 255 / (width * height)};
}

/* The nearest of the 256 colours, leaving out the first sixteen, which themes change. */
static unsigned palette_index(struct cover cover)
{
	unsigned red = 255 - cover.black;
	unsigned rest = red - cover.red;

	if (cover.red < 24 && rest >= 4 && rest < 247)
		return 232 + MIN((rest - 3) / 10, 23);

	/* The cube's levels are 0, 95, 135, 175, 215 and 255. */
	red = red < 75 ? red >= 48 : (red - 35) / 40;
	rest = rest < 75 ? rest >= 48 : (rest - 35) / 40;
	return 16 + 36 * red + 7 * rest;
}

static void print_colored_line(const struct picture *picture, unsigned y)
{
	unsigned foreground = 0;
	unsigned background = 0;

	for (unsigned x = 0; x < picture->shown_width; x++) {
		unsigned top = palette_index(cover_at(picture, x, y));
		unsigned bottom = palette_index(cover_at(picture, x, y + 1));
		bool is_half = y + 1 == picture->shown_height;

		if (!is_half && bottom != background)
			printf("\033[48;5;%um", background = bottom);
		if ((is_half || top != bottom) && top != foreground)
			printf("\033[38;5;%um", foreground = top);
		fputs(is_half || top != bottom ? "▀" : " ", stdout);
	}
	puts("\033[0m");
}

static unsigned ink_at(const struct picture *picture, unsigned x, unsigned y)
{
	struct cover cover = cover_at(picture, MIN(x, picture->shown_width - 1), y);

	return cover.black + cover.red;
}

/* Scaling leaves a thin stroke faint, so a pixel is judged against those around it. */
static bool is_inked(const struct picture *picture, unsigned x, unsigned y)
{
	const unsigned contrast = 12;
	unsigned own = ink_at(picture, x, y);
	unsigned around = (ink_at(picture, MAX(x, 1) - 1, y) + ink_at(picture, x + 1, y) +
			   ink_at(picture, x, MAX(y, 1) - 1) + ink_at(picture, x, y + 1)) /
			  4;

	return own > around + contrast || (own >= 128 && own + contrast >= around);
}

static void print_plain_line(const struct picture *picture, unsigned y)
{
	static const char *const cells[] = {" ", "▀", "▄", "█"};

	fputs("│", stdout);
	for (unsigned x = 0; x < picture->shown_width; x++) {
		struct cover top = cover_at(picture, x, y);
		struct cover bottom = cover_at(picture, x, y + 1);
		unsigned halves =
			(is_inked(picture, x, y) ? 1U : 0) | (is_inked(picture, x, y + 1) ? 2U : 0);
		bool is_red = halves != 0 && top.red + bottom.red > top.black + bottom.black;

		fputs(is_red ? "▒" : cells[halves], stdout);
	}
	puts("│");
}

static void print_edge(const char *left, unsigned width, const char *right)
{
	fputs(left, stdout);
	for (unsigned x = 0; x < width; x++)
		fputs("─", stdout);
	puts(right);
}

int blocks_print(const cJSON *rows, unsigned columns, bool color, struct error *error)
{
	CLEANUP(free) struct picture *picture = calloc(1, sizeof(*picture));
	if (!picture)
		return error_no_memory(error);
	if (load(picture, rows) < 0)
		return error_set(error, -EPROTO, "the daemon's reply holds no picture");

	unsigned frame = color ? 0 : 2;
	unsigned room = columns == 0 ? picture->width : MAX(columns, frame + 1) - frame;
	picture->shown_width = MIN(picture->width, room);
	picture->shown_height = MAX(picture->height * picture->shown_width / picture->width, 1);

	if (!color)
		print_edge("┌", picture->shown_width, "┐");
	for (unsigned y = 0; y < picture->shown_height; y += 2)
		(color ? print_colored_line : print_plain_line)(picture, y);
	if (!color)
		print_edge("└", picture->shown_width, "┘");
	if (picture->shown_width < picture->width)
		printf("%u×%u, scaled to %u%%; %u columns would show every pixel\n", picture->width,
		       picture->height, 100 * picture->shown_width / picture->width,
		       picture->width + frame);
	return 0;
}
