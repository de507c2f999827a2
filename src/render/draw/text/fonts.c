#include "render/draw/text/fonts.h"

#include <cairo-ft.h>
#include <math.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-font.h>
#include <stdio.h>

#include "render/draw/paint/painter.h"

/* A colour emoji in one ink is a blot. Without those fonts, fallback finds a monochrome one. */
static const char no_color_fonts[] = "<fontconfig><selectfont><rejectfont><pattern>"
				     "<patelt name=\"color\"><bool>true</bool></patelt>"
				     "</pattern></rejectfont></selectfont></fontconfig>";

static struct {
	bool are_loaded;
	PangoContext *context;
	cairo_font_options_t *options;
} fonts;

DEFINE_CLEANUP(FcConfig *, FcConfigDestroy)
DEFINE_CLEANUP(FcPattern *, FcPatternDestroy)

/* FcInitLoadConfig() also parses every file that the system offers and does not use, which is a
 * tenth of the cost of a first job. It is left for a system whose own file is no good. */
static FcConfig *load_config(void)
{
	CLEANUP(FcConfigDestroy) FcConfig *config = FcConfigCreate();

	if (!config || !FcConfigParseAndLoad(config, NULL, FcFalse))
		return FcInitLoadConfig();

	FcStrList *caches = FcConfigGetCacheDirs(config);
	bool has_cache = caches && FcStrListNext(caches);
	if (caches)
		FcStrListDone(caches);
	return has_cache ? TAKE_PTR(config) : FcInitLoadConfig();
}

int fonts_require(struct error *error)
{
	if (fonts.are_loaded)
		return 0;

	CLEANUP(FcConfigDestroy) FcConfig *config = load_config();
	if (!config)
		return error_no_memory(error);
	FcConfigParseAndLoadFromMemory(config, (const FcChar8 *)no_color_fonts, FcFalse);
	FcConfigBuildFonts(config);

	const FcFontSet *set = FcConfigGetFonts(config, FcSetSystem);
	if (!set || set->nfont == 0)
		return error_set(error, -ENOENT,
				 "no font is installed; on Debian: apt install fonts-dejavu-core");
	if (!FcConfigSetCurrent(config))
		return error_no_memory(error);
	fonts.are_loaded = true;
	return 0;
}

PangoContext *fonts_context(void)
{
	if (fonts.context)
		return fonts.context;

	cairo_font_options_t *unhinted = cairo_font_options_create();
	cairo_font_options_set_hint_style(unhinted, CAIRO_HINT_STYLE_NONE);
	cairo_font_options_set_hint_metrics(unhinted, CAIRO_HINT_METRICS_OFF);
	fonts.context = pango_font_map_create_context(pango_cairo_font_map_get_default());
	pango_cairo_context_set_font_options(fonts.context, unhinted);
	pango_cairo_context_set_resolution(fonts.context, 72);
	pango_context_set_round_glyph_positions(fonts.context, FALSE);
	cairo_font_options_destroy(unhinted);
	return fonts.context;
}

PangoFontDescription *fonts_describe(const char *name, bool bold, bool mono)
{
	char families[FONT_NAME_SIZE + sizeof(FONTS_MONO)];
	PangoFontDescription *description = pango_font_description_from_string(name ? name : "");
	const char *family = pango_font_description_get_family(description);

	snprintf(families, sizeof(families), "%.*s%s%s", FONT_NAME_SIZE - 1, family ? family : "",
		 family ? "," : "", mono ? FONTS_MONO : FONTS_SANS);
	if (!family || fonts_lack_family(name))
		pango_font_description_set_family(description, families);
	if (bold)
		pango_font_description_set_weight(description, PANGO_WEIGHT_BOLD);
	pango_font_description_set_absolute_size(description, FONTS_REFERENCE_SIZE * PANGO_SCALE);
	return description;
}

static bool is_installed(const char *family)
{
	static const char *const generic[] = {"sans",	   "sans-serif", "serif",   "mono",
					      "monospace", "cursive",	 "fantasy", "system-ui"};
	const FcFontSet *set = FcConfigGetFonts(NULL, FcSetSystem);
	FcChar8 *name = NULL;

	for (int i = 0; i < set->nfont; i++)
		for (int n = 0;
		     FcPatternGetString(set->fonts[i], FC_FAMILY, n, &name) == FcResultMatch; n++)
			if (name_equal((const char *)name, family))
				return true;
	return names_find(NAMES(generic), family) >= 0;
}

bool fonts_lack_family(const char *name)
{
	CLEANUP(pango_font_description_free)
	PangoFontDescription *description = pango_font_description_from_string(name ? name : "");
	const char *list = pango_font_description_get_family(description);
	bool found = false;

	if (!list)
		return false;
	char **families = g_strsplit(list, ",", 0);
	for (char **family = families; *family && !found; family++)
		found = is_installed(*family);
	g_strfreev(families);
	return !found;
}

/* They start from an image surface's, so that measuring and drawing share one cache of glyphs. */
static cairo_font_options_t *one_bit_options(bool hinted)
{
	if (!fonts.options) {
		CLEANUP(cairo_surface_destroy)
		cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 1, 1);
		fonts.options = cairo_font_options_create();
		cairo_surface_get_font_options(surface, fonts.options);
		cairo_font_options_set_antialias(fonts.options, CAIRO_ANTIALIAS_NONE);
	}
	cairo_font_options_set_hint_style(fonts.options,
					  hinted ? CAIRO_HINT_STYLE_FULL : CAIRO_HINT_STYLE_NONE);
	return fonts.options;
}

cairo_scaled_font_t *fonts_scale_face(cairo_font_face_t *face, const cairo_matrix_t *matrix,
				      bool hinted)
{
	cairo_matrix_t identity;

	cairo_matrix_init_identity(&identity);
	return cairo_scaled_font_create(face, matrix, &identity, one_bit_options(hinted));
}

static void destroy_face(void *face)
{
	cairo_font_face_destroy(face);
}

/* The font's file, without the system's tastes in smoothing, which are meant for a monitor. */
static cairo_font_face_t *plain_face(PangoFont *font)
{
	static const char key[] = "epaperd-face";
	static const char *const tastes[] = {FC_ANTIALIAS, FC_HINTING, FC_HINT_STYLE,
					     FC_AUTOHINT,  FC_RGBA,    FC_LCD_FILTER};

	cairo_font_face_t *face = g_object_get_data(G_OBJECT(font), key);
	if (face)
		return face;

	CLEANUP(FcPatternDestroy)
	FcPattern *pattern = FcPatternDuplicate(pango_fc_font_get_pattern(PANGO_FC_FONT(font)));
	if (!pattern)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(tastes); i++)
		FcPatternDel(pattern, tastes[i]);
	face = cairo_ft_font_face_create_for_pattern(pattern);
	g_object_set_data_full(G_OBJECT(font), key, face, destroy_face);
	return face;
}

cairo_scaled_font_t *fonts_scale(PangoFont *font, double size)
{
	cairo_scaled_font_t *reference = pango_cairo_font_get_scaled_font(PANGO_CAIRO_FONT(font));
	cairo_font_face_t *face = plain_face(font);
	cairo_matrix_t matrix;

	if (!reference || !face)
		return NULL;

	/* Its matrix holds a size from markup, and a slant that the font has no face for. Hints are
	 * made for whole sizes. */
	cairo_scaled_font_get_font_matrix(reference, &matrix);
	double pixels = fmax(round(fabs(matrix.yy) * size / FONTS_REFERENCE_SIZE), 1);
	if (!(pixels <= DRAW_FONT_SIZE_MAX) || matrix.yy == 0)
		return NULL;
	cairo_matrix_scale(&matrix, pixels / fabs(matrix.yy), pixels / fabs(matrix.yy));
	return fonts_scale_face(face, &matrix, true);
}
