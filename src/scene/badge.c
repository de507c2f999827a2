#include "scene/badge.h"

#include <limits.h>
#include <string.h>
#include <time.h>

#define GLYPH_HEIGHT 7
#define LINE_STEP (GLYPH_HEIGHT + 2)
#define PADDING 2

/* The daemon links no font library, so here are the few signs that a date needs. '@' is a clock. */
static const char glyph_names[] = "0123456789-:@! ";
/* clang-format off */
static const char *const glyph_rows[GLYPH_HEIGHT] = {
	".###.|..#..|.###.|.###.|...#.|#####|..##.|#####|.###.|.###.|...|.|..###..|##|..|",
	"#...#|.##..|#...#|#...#|..##.|#....|.#...|....#|#...#|#...#|...|.|.#...#.|##|..|",
	"#...#|..#..|....#|....#|.#.#.|####.|#....|...#.|#...#|#...#|...|#|#..#..#|##|..|",
	"#...#|..#..|...#.|..##.|#..#.|....#|####.|...#.|.###.|.####|###|.|#..##.#|##|..|",
	"#...#|..#..|..#..|....#|#####|....#|#...#|..#..|#...#|....#|...|.|#.....#|##|..|",
	"#...#|..#..|.#...|#...#|...#.|#...#|#...#|..#..|#...#|...#.|...|#|.#...#.|..|..|",
	".###.|.###.|#####|.###.|...#.|.###.|.###.|..#..|.###.|.##..|...|.|..###..|##|..|",
};
/* clang-format on */

/* From the most that can be said to the least, for strftime(). */
static const char *const wordings[][2] = {
	{"@ %Y-%m-%d %H:%M"},
	{"@ %m-%d %H:%M"},
	{"@ %m-%d", "%H:%M"},
	{"%m-%d", "%H:%M"},
	{"@ %H:%M"},
	{"%H:%M"},
	{"@"},
	{"!"},
};

struct glyph {
	size_t column;
	int width;
};

struct badge {
	char lines[2][32];
	int width, height;
};

static struct glyph glyph_find(char name)
{
	size_t column = 0;

	for (const char *at = glyph_names; at[1] && *at != name; at++)
		column += strcspn(glyph_rows[0] + column, "|") + 1;
	return (struct glyph){column, (int)strcspn(glyph_rows[0] + column, "|")};
}

static int text_width(const char *text)
{
	int width = 0;

	for (; *text; text++)
		width += glyph_find(*text).width + 1;
	return MAX(width - 1, 0);
}

static void fill(struct frame *frame, struct rect clip, struct rect rect, unsigned ink)
{
	clip = rect_intersect(clip, (struct rect){0, 0, frame->width, frame->height});
	rect = rect_intersect(rect, clip);
	for (int y = rect.y; y < rect.y + rect.height && rect.width > 0; y++)
		memset(frame->inks + frame_index(frame, rect.x, y), (int)ink, (size_t)rect.width);
}

static void draw_text(struct frame *frame, struct rect clip, int x, int y, int scale,
		      const char *text, unsigned ink)
{
	for (; *text; text++) {
		struct glyph glyph = glyph_find(*text);
		for (int row = 0; row < GLYPH_HEIGHT; row++)
			for (int i = 0; i < glyph.width; i++)
				if (glyph_rows[row][glyph.column + (size_t)i] == '#')
					fill(frame, clip,
					     (struct rect){x + i * scale, y + row * scale, scale,
							   scale},
					     ink);
		x += (glyph.width + 1) * scale;
	}
}

static struct badge word(const char *const wording[2], const struct tm *time)
{
	struct badge badge = {.height = GLYPH_HEIGHT + 2 * PADDING};

	for (int i = 0; i < 2 && wording[i]; i++) {
		if (strftime(badge.lines[i], sizeof(badge.lines[i]), wording[i], time) == 0)
			badge.lines[i][0] = '\0';
		badge.width = MAX(badge.width, text_width(badge.lines[i]) + 2 * PADDING);
		badge.height += i * LINE_STEP;
	}
	return badge;
}

/* Up the right edge and then up the left one, to the first place that is covered least. */
static struct rect place(struct rect area, int width, int height, const struct rect *covers,
			 size_t cover_count)
{
	int bottom = area.y + area.height - height;
	int columns[] = {area.x + area.width - width, area.x};
	struct rect best = {columns[0], bottom, width, height};
	int least = INT_MAX;

	for (size_t column = 0; column < ARRAY_SIZE(columns); column++) {
		for (int y = bottom; y >= area.y && least > 0; y--) {
			struct rect box = {columns[column], y, width, height};
			int hidden = 0;
			for (size_t i = 0; i < cover_count; i++) {
				struct rect overlap = rect_intersect(box, covers[i]);
				hidden += overlap.width * overlap.height;
			}
			if (hidden < least) {
				least = hidden;
				best = box;
			}
		}
	}
	return best;
}

void badge_draw(struct frame *frame, struct rect area, const struct rect *covers,
		size_t cover_count, int64_t local_s, struct badge_style style)
{
	time_t seconds = (time_t)local_s;
	struct tm time = {0};
	struct badge badge = {0};
	int least = MAX(MIN(style.least_scale, MIN(area.width, area.height) / (2 * LINE_STEP)), 1);

	gmtime_r(&seconds, &time);
	for (size_t i = 0; i < ARRAY_SIZE(wordings); i++) {
		badge = word(wordings[i], &time);
		if (badge.width * least <= area.width && badge.height * least <= area.height)
			break;
	}
	/* On a large panel it grows, up to half the width and an eighth of the height. */
	int scale =
		MAX(MIN(area.width / (2 * badge.width), area.height / (8 * badge.height)), least);
	int width = badge.width * scale;
	int height = badge.height * scale;
	struct rect box = place(area, width, height, covers, cover_count);

	/* The white rim sets it off from a dark picture. */
	fill(frame, area, (struct rect){box.x - 1, box.y - 1, width + 2, height + 2}, INK_WHITE);
	fill(frame, area, box, style.ink);
	box = rect_intersect(box, area);
	for (int i = 0; i < 2; i++)
		draw_text(frame, area, box.x + (box.width - text_width(badge.lines[i]) * scale) / 2,
			  box.y + (box.height - height) / 2 + (PADDING + i * LINE_STEP) * scale,
			  scale, badge.lines[i], style.text_ink);
}
