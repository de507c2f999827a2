#include "render/draw/icons/icons.h"

#include <cairo-ft.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/text.h"
#include "render/draw/text/fonts.h"

#ifndef ICON_DIR /* ./configure --with-icon-dir */
#define ICON_DIR "/usr/share/python-qtawesome/fonts"
#endif

#define NAME_SIZE 64
#define CANDIDATES_MAX 768
/* The font's em is the icons' grid of 24, with the baseline this far down. */
#define BASELINE (21.0 / 24)

/* Loaded on first use, for the life of the process. */
static struct {
	const char *map; /* JSON: {"name": "0xf01c9", ...} */
	size_t map_size;
	cairo_font_face_t *face;
} icons;

/* Later releases of QtAwesome put the font's version into the names of its files. */
static bool find_file(const char *ending, char out[PATH_MAX])
{
	const char *directory = getenv("EPAPERD_ICON_DIR");
	glob_t found = {0};

	snprintf(out, PATH_MAX, "%s/materialdesignicons[6-9]-webfont%s",
		 directory ? directory : ICON_DIR, ending);
	bool exists = glob(out, 0, NULL, &found) == 0;
	if (exists)
		snprintf(out, PATH_MAX, "%s", found.gl_pathv[found.gl_pathc - 1]);
	globfree(&found);
	return exists;
}

static int load(struct error *error)
{
	char font_path[PATH_MAX];
	char map_path[PATH_MAX];
	struct stat status;

	if (!find_file("*.ttf", font_path) || !find_file("-charmap*.json", map_path))
		return error_set(error, -ENOENT,
				 "the icon font is not installed; on Debian: apt install "
				 "python-qtawesome-common");

	CLEANUP(close) int fd = open(map_path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status) < 0)
		return error_set(error, -ENOENT, "cannot read %.400s: %m", map_path);
	void *map = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (map == MAP_FAILED)
		return error_set(error, -ENOENT, "cannot read %.400s: %m", map_path);

	/* A pattern that names its file needs none of fontconfig's setting up. */
	FcPattern *pattern = FcPatternBuild(NULL, FC_FILE, FcTypeString, font_path, FC_INDEX,
					    FcTypeInteger, 0, NULL);
	icons.face = cairo_ft_font_face_create_for_pattern(pattern);
	FcPatternDestroy(pattern);
	icons.map = map;
	icons.map_size = (size_t)status.st_size;
	return 0;
}

/* Searching the map's text spares the parsing of thousands of names. */
static uint32_t search_map(const char *name)
{
	char key[NAME_SIZE + 3];
	char value[24] = {0};

	size_t length = (size_t)snprintf(key, sizeof(key), "\"%s\":", name);
	const char *found = memmem(icons.map, icons.map_size, key, length);
	if (!found)
		return 0;
	found += length;
	memcpy(value, found, MIN(sizeof(value) - 1, (size_t)(icons.map + icons.map_size - found)));
	return (uint32_t)strtoul(value + strspn(value, " \t\""), NULL, 16);
}

/* Only names of about the same length, and alike at one end, are compared letter by letter. */
static bool find_nearest(const char *name, char out[NAME_SIZE])
{
	char candidates[CANDIDATES_MAX][NAME_SIZE];
	const char *names[CANDIDATES_MAX];
	const char *end = icons.map + icons.map_size;
	size_t length = strlen(name);
	size_t count = 0;

	for (const char *quote = icons.map; length > 1 && count < CANDIDATES_MAX;) {
		const char *open = memchr(quote, '"', (size_t)(end - quote));
		const char *close = open ? memchr(open + 1, '"', (size_t)(end - open - 1)) : NULL;
		if (!close)
			break;
		quote = close + 1;

		size_t size = (size_t)(close - open - 1);
		if (size < 2 || size + 2 < length || size > MIN(length + 2, NAME_SIZE - 1) ||
		    (open[1] != name[0] && memcmp(close - 2, name + length - 2, 2) != 0) ||
		    memcmp(open + 1, "0x", 2) == 0)
			continue;
		snprintf(candidates[count], NAME_SIZE, "%.*s", (int)size, open + 1);
		names[count] = candidates[count];
		count++;
	}

	const char *nearest = names_nearest((struct names){names, count, sizeof(*names)}, name);
	snprintf(out, NAME_SIZE, "%s", nearest ? nearest : "");
	return nearest;
}

static int refuse(const char *name, struct error *error)
{
	char nearest[NAME_SIZE];

	if (find_nearest(name, nearest))
		return error_set(error, -EINVAL, "\"%s\" is not an icon; did you mean \"mdi:%s\"?",
				 name, nearest);
	return error_set(
		error, -EINVAL,
		"\"%s\" is not an icon; the names are those of Material Design Icons, such "
		"as \"mdi:thermometer\"",
		name);
}

int icon_find(const char *name, uint32_t *ret, struct error *error)
{
	char copy[NAME_SIZE];

	int r = icons.face ? 0 : load(error);
	if (r < 0)
		return r;

	text_copy_line(copy, sizeof(copy), name);
	char *word = text_trim(copy);
	for (char *c = word; *c; c++)
		*c = strchr("_ ", *c) ? '-' : g_ascii_tolower(*c);
	if (strncmp(word, "mdi:", 4) == 0 || strncmp(word, "mdi-", 4) == 0)
		word += 4;
	*ret = search_map(word);
	return *ret ? 0 : refuse(word, error);
}

int icon_baseline(int size)
{
	return (int)lround(BASELINE * size);
}

/* The glyph is placed as in a square at the origin. */
static cairo_scaled_font_t *scale_icon(uint32_t icon, int size, cairo_glyph_t *ret)
{
	cairo_matrix_t matrix;
	cairo_glyph_t *glyphs = ret;
	char text[4];
	int count = 1;

	cairo_matrix_init_scale(&matrix, size, size);
	cairo_scaled_font_t *font = fonts_scale_face(icons.face, &matrix, false);
	*ret = (cairo_glyph_t){0};
	cairo_scaled_font_text_to_glyphs(font, 0, icon_baseline(size), text,
					 (int)text_put(text, icon), &glyphs, &count, NULL, NULL,
					 NULL);
	return font;
}

struct rect icon_ink(uint32_t icon, int size)
{
	cairo_glyph_t glyph;
	cairo_text_extents_t box;

	CLEANUP(cairo_scaled_font_destroy)
	cairo_scaled_font_t *font = scale_icon(icon, size, &glyph);
	cairo_scaled_font_glyph_extents(font, &glyph, 1, &box);
	return (struct rect){(int)lround(box.x_bearing), (int)lround(glyph.y + box.y_bearing),
			     (int)lround(box.width), (int)lround(box.height)};
}

int icon_draw(struct painter *painter, uint32_t icon, int x, int y, int size, struct color color,
	      int stroke_width, struct color stroke_color)
{
	struct rect box = {x, y, size, size};
	bool has_rim = stroke_width > 0 && stroke_color.alpha > 0;
	cairo_t *cr = painter->cr;
	cairo_glyph_t glyph;

	if (size <= 0)
		return 0;
	if ((size + 2 * stroke_width) * painter_scale(painter) > DRAW_FONT_SIZE_MAX)
		return error_set(painter->error, -E2BIG,
				 "the icon is larger than the limit of %d pixels",
				 DRAW_FONT_SIZE_MAX);

	CLEANUP(cairo_scaled_font_destroy)
	cairo_scaled_font_t *font = scale_icon(icon, size, &glyph);
	if (!has_rim || !painter_is_ink(painter, color))
		color = painter_ink(painter, color, box);
	glyph.x += x;
	glyph.y += y;
	cairo_set_scaled_font(cr, font);
	if (has_rim) {
		painter_use(painter, stroke_color);
		cairo_glyph_path(cr, &glyph, 1);
		cairo_set_line_width(cr, 2 * stroke_width);
		cairo_stroke(cr);
	}
	painter_use(painter, color);
	cairo_show_glyphs(cr, &glyph, 1);
	return 0;
}
