#include "epctl/blocks.h"

#include <stdio.h>
#include <string.h>

#include "picture/palette.h"
#include "protocol/limits.h"

#define LETTERS 128
#define COLOR_UNSET UINT32_MAX
/* In a terminal with fewer lines than this, scrolling is better than a smaller picture. */
#define LINES_MIN 40

struct rgb {
	unsigned part[3]; /* 0 to 255 */
};

struct picture {
	const char *rows[LIMIT_PANEL_SIDE];
	unsigned width, height;
	unsigned shown_width, shown_height;
	struct rgb inks[LETTERS];
	bool is_color[LETTERS];
};

/* What a shown pixel covers. */
struct cover {
	struct rgb mean;
	unsigned colored; /* how much of it has an ink that is not black, white or grey, to 255 */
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

static struct rgb split(uint32_t color)
{
	return (struct rgb){{color >> 16 & 0xFF, color >> 8 & 0xFF, color & 0xFF}};
}

static struct rgb member_color(const cJSON *ink, const char *name)
{
	const char *text = cJSON_GetStringValue(json_member(ink, name));

	return split(text && text[0] == '#' ? (uint32_t)strtoul(text + 1, NULL, 16) : 0);
}

static void set_ink(struct picture *picture, char letter, struct rgb pure, struct rgb look)
{
	size_t index = (unsigned char)letter % LETTERS;

	picture->inks[index] = look;
	picture->is_color[index] = pure.part[0] != pure.part[1] || pure.part[1] != pure.part[2];
}

/* The eye takes the paper for white and the darkest ink for black, so the others stretch too. */
static void load_inks(struct picture *picture, const cJSON *palette)
{
	struct rgb white = member_color(cJSON_GetArrayItem(palette, INK_WHITE), "real");
	struct rgb black = member_color(cJSON_GetArrayItem(palette, INK_BLACK), "real");
	struct ink ink;

	for (size_t i = 0; i < standard_ink_names.count; i++)
		if (ink_standard(names_at(standard_ink_names, i), &ink))
			set_ink(picture, ink.letter, split(ink.pure), split(ink.pure));
	for (const cJSON *item = palette ? palette->child : NULL; item; item = item->next) {
		const char *letter = cJSON_GetStringValue(json_member(item, "letter"));
		struct rgb look = member_color(item, "real");

		for (int i = 0; i < 3; i++) {
			unsigned above = look.part[i] - MIN(look.part[i], black.part[i]);
			unsigned span = white.part[i] - MIN(white.part[i], black.part[i]);
			look.part[i] = MIN(above * 255 / MAX(span, 1), 255);
		}
		if (letter)
			set_ink(picture, letter[0], member_color(item, "pure"), look);
	}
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
		return (struct cover){.mean = split(0xFFFFFF)};
	for (unsigned row = y * height / picture->shown_height;
	     row * picture->shown_height < (y + 1) * height; row++)
		for (unsigned column = x * width / picture->shown_width;
		     column * picture->shown_width < (x + 1) * width; column++) {
			size_t ink = (unsigned char)picture->rows[row][column] % LETTERS;
			unsigned area = overlap(row, y, height, picture->shown_height) *
					overlap(column, x, width, picture->shown_width);

			for (int i = 0; i < 3; i++)
				sum.mean.part[i] += area * picture->inks[ink].part[i];
			sum.colored += picture->is_color[ink] ? area * 255 : 0;
		}
	for (int i = 0; i < 3; i++)
		sum.mean.part[i] /= width * height;
	sum.colored /= width * height;
	return sum;
}

/* The nearest of the 256 colours, leaving out the first sixteen, which themes change. */
static uint32_t terminal_index(struct rgb color)
{
	const unsigned *part = color.part;
	unsigned low = MIN(MIN(part[0], part[1]), part[2]);
	unsigned high = MAX(MAX(part[0], part[1]), part[2]);
	unsigned grey = (low + high) / 2;
	uint32_t index = 0;

	if (high - low < 24 && grey >= 4 && grey < 247)
		return 232 + MIN((grey - 3) / 10, 23);

	/* The cube's levels are 0, 95, 135, 175, 215 and 255. */
	for (int i = 0; i < 3; i++)
		index = 6 * index + (part[i] < 75 ? part[i] >= 48 : (part[i] - 35) / 40);
	return 16 + index;
}

static uint32_t color_at(const struct picture *picture, unsigned x, unsigned y, bool is_true)
{
	struct rgb mean = cover_at(picture, x, y).mean;

	return is_true ? mean.part[0] << 16 | mean.part[1] << 8 | mean.part[2]
		       : terminal_index(mean);
}

/* `ground` is 38 for the foreground, and 48 for the background. */
static void use_color(int ground, uint32_t *present, uint32_t color, bool is_true)
{
	struct rgb rgb = split(color);

	if (color != *present && is_true)
		printf("\033[%d;2;%u;%u;%um", ground, rgb.part[0], rgb.part[1], rgb.part[2]);
	else if (color != *present)
		printf("\033[%d;5;%um", ground, color);
	*present = color;
}

static void print_colored_line(const struct picture *picture, unsigned y, bool is_true)
{
	uint32_t foreground = COLOR_UNSET;
	uint32_t background = COLOR_UNSET;
	bool is_half = y + 1 == picture->shown_height;

	for (unsigned x = 0; x < picture->shown_width; x++) {
		uint32_t top = color_at(picture, x, y, is_true);
		uint32_t bottom = color_at(picture, x, y + 1, is_true);

		if (!is_half)
			use_color(48, &background, bottom, is_true);
		if (is_half || top != bottom)
			use_color(38, &foreground, top, is_true);
		fputs(is_half || top != bottom ? "▀" : " ", stdout);
	}
	puts("\033[0m");
}

/* From 0 for paper to 255. A pale colour counts in full. */
static unsigned inkiness(struct cover cover)
{
	const unsigned *part = cover.mean.part;

	return MAX(255 - MIN(MIN(part[0], part[1]), part[2]), cover.colored);
}

static unsigned ink_at(const struct picture *picture, unsigned x, unsigned y)
{
	return inkiness(cover_at(picture, MIN(x, picture->shown_width - 1), y));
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

static const char *plain_cell(const struct picture *picture, unsigned x, unsigned y)
{
	static const char *const cells[] = {" ", "▀", "▄", "█"};
	struct cover top = cover_at(picture, x, y);
	struct cover bottom = cover_at(picture, x, y + 1);
	unsigned halves =
		(is_inked(picture, x, y) ? 1U : 0) | (is_inked(picture, x, y + 1) ? 2U : 0);
	unsigned ink = inkiness(top) + inkiness(bottom);

	if (halves != 0 && 2 * (top.colored + bottom.colored) > ink)
		return "▒";
	return halves == 0 && MIN(inkiness(top), inkiness(bottom)) >= 64 ? "░" : cells[halves];
}

static void print_plain_line(const struct picture *picture, unsigned y)
{
	fputs("│", stdout);
	for (unsigned x = 0; x < picture->shown_width; x++)
		fputs(plain_cell(picture, x, y), stdout);
	puts("│");
}

static void print_edge(const char *left, unsigned width, const char *right)
{
	fputs(left, stdout);
	for (unsigned x = 0; x < width; x++)
		fputs("─", stdout);
	puts(right);
}

/* Pixel for pixel where the width allows. Otherwise all of it is to be in sight at once. */
static void choose_size(struct picture *picture, struct blocks_terminal terminal, unsigned frame)
{
	unsigned width = picture->width;

	if (terminal.columns > 0 && width + frame > terminal.columns) {
		unsigned lines = MAX(terminal.lines, LINES_MIN) - frame - 2;
		width = MIN(MAX(terminal.columns, frame + 1) - frame,
			    MAX(2 * lines * picture->width / picture->height, 1));
	}
	picture->shown_width = width;
	picture->shown_height = MAX(picture->height * width / picture->width, 1);
}

int blocks_print(const cJSON *rows, const cJSON *palette, struct blocks_terminal terminal,
		 struct error *error)
{
	CLEANUP(free) struct picture *picture = calloc(1, sizeof(*picture));
	unsigned frame = terminal.colors == COLORS_NONE ? 2 : 0;

	if (!picture)
		return error_no_memory(error);
	if (load(picture, rows) < 0)
		return error_set(error, -EPROTO, "the daemon's reply holds no picture");
	load_inks(picture, palette);
	choose_size(picture, terminal, frame);

	if (frame > 0)
		print_edge("┌", picture->shown_width, "┐");
	for (unsigned y = 0; y < picture->shown_height; y += 2)
		if (frame > 0)
			print_plain_line(picture, y);
		else
			print_colored_line(picture, y, terminal.colors == COLORS_TRUE);
	if (frame > 0)
		print_edge("└", picture->shown_width, "┘");
	if (picture->shown_width < picture->width)
		printf("%u×%u, scaled to %u%%; %u columns or a PNG would show every pixel\n",
		       picture->width, picture->height, 100 * picture->shown_width / picture->width,
		       picture->width + frame);
	return 0;
}
