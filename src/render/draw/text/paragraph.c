/* From users' text to a Pango layout. */
#include "render/draw/text/paragraph_private.h"

#include <math.h>
#include <string.h>

#include "render/draw/paint/args.h"
#include "render/draw/text/hyphenate.h"
#include "render/draw/text/plain_text.h"

#define MARKUP_SIZE_DEFAULT 16
#define MARKUP_SCALE_MAX 16
#define MARKUP_FONTS_MAX 200 /* each costs a search, and Pango caches 256 */
#define RUN_BYTES 48
/* No glyph covers fewer pixels than this, so longer text cannot fit and is not laid out. */
#define GLYPH_PIXELS_MIN 12
#define CHARACTERS_MIN 1000

DEFINE_CLEANUP(PangoAttrList *, pango_attr_list_unref)

static void clear_run(void *run)
{
	cairo_scaled_font_destroy(((struct glyph_run *)run)->font);
}

void paragraph_free(struct paragraph *paragraph)
{
	if (!paragraph)
		return;
	g_clear_object(&paragraph->layout);
	g_clear_object(&paragraph->font);
	g_array_unref(paragraph->runs);
	g_array_unref(paragraph->glyphs);
	g_array_unref(paragraph->lines);
	free(paragraph);
}

const char *paragraph_text(const struct paragraph *paragraph)
{
	return pango_layout_get_text(paragraph->layout);
}

const struct text_extent *paragraph_extent(const struct paragraph *paragraph)
{
	return &paragraph->extent;
}

static size_t usable_length(const struct painter *painter, const char *text)
{
	size_t characters = MAX(canvas_pixels(painter->canvas) / GLYPH_PIXELS_MIN, CHARACTERS_MIN);
	const char *end = text;

	for (; *end && characters > 0 && end - text < DRAW_TEXT_BYTES_MAX; characters--)
		end = g_utf8_next_char(end);
	return (size_t)(end - text);
}

static void add_attribute(PangoAttrList *list, PangoAttribute *attribute, size_t start, size_t end)
{
	attribute->start_index = (guint)start;
	attribute->end_index = (guint)end;
	pango_attr_list_insert(list, attribute);
}

/* At each line break Pango shapes all the rest of a run again. An attribute that changes nothing
 * ends a run every few words, which keeps the cost of long text linear. */
static void shorten_runs(PangoAttrList *attributes, const char *text, size_t length)
{
	size_t start = 0;

	for (const char *c = text; c < text + length; c = g_utf8_next_char(c)) {
		size_t at = (size_t)(c - text);
		size_t least = *c == ' ' ? 1 : g_unichar_iszerowidth(g_utf8_get_char(c)) ? 8 : 3;

		if (at - start >= least * RUN_BYTES) {
			add_attribute(attributes, pango_attr_fallback_new(TRUE), start, at);
			start = at;
		}
	}
}

static int create(struct painter *painter, const char *text, PangoAttrList *attributes,
		  struct font_style style, struct paragraph **ret)
{
	size_t length = usable_length(painter, text);

	int r = fonts_require(painter->error);
	if (r >= 0)
		r = painter_spend(painter, 10.0 * (double)length);
	if (r < 0)
		return r;
	if (style.font && fonts_lack_family(style.font))
		painter_warn(painter, "the font \"%.60s\" is not installed; another stands in",
			     style.font);

	CLEANUP(pango_font_description_free)
	PangoFontDescription *description = fonts_describe(style.font, style.bold, style.mono);
	CLEANUP(paragraph_free) struct paragraph *paragraph = malloc(sizeof(*paragraph));
	if (!paragraph)
		return error_no_memory(painter->error);
	*paragraph = (struct paragraph){
		.layout = pango_layout_new(fonts_context()),
		.font = pango_context_load_font(fonts_context(), description),
		.mono = style.mono,
		.bold = style.bold,
		.is_shortened = text[length] != '\0',
		.em_width = -1,
		.runs = g_array_new(FALSE, FALSE, sizeof(struct glyph_run)),
		.glyphs = g_array_new(FALSE, FALSE, sizeof(struct glyph)),
		.lines = g_array_new(FALSE, FALSE, sizeof(struct line)),
	};
	g_array_set_clear_func(paragraph->runs, clear_run);
	if (!paragraph->font)
		return error_set(
			painter->error, -ENOENT,
			"no font could be loaded; on Debian: apt install fonts-dejavu-core");

	shorten_runs(attributes, text, length);
	pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
	if (style.mono)
		pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0,calt=0"));
	pango_layout_set_font_description(paragraph->layout, description);
	pango_layout_set_text(paragraph->layout, text, (int)length);
	pango_layout_set_attributes(paragraph->layout, attributes);
	*ret = TAKE_PTR(paragraph);
	return 0;
}

static int to_reference(int length, double factor)
{
	double limit = FONTS_REFERENCE_SIZE * PANGO_SCALE * MARKUP_SCALE_MAX;

	return (int)CLAMP(length * factor, -limit, limit);
}

struct rescaling {
	double factor;
	int fonts; /* attributes that name a font or a size */
};

/* Lengths in markup are pixels, but the layout is at the reference size. */
static gboolean rescale_attribute(PangoAttribute *attribute, void *data)
{
	struct rescaling *rescaling = data;
	double factor = rescaling->factor;
	PangoAttrType type = attribute->klass->type;

	rescaling->fonts += type == PANGO_ATTR_SIZE || type == PANGO_ATTR_ABSOLUTE_SIZE ||
			    type == PANGO_ATTR_SCALE || type == PANGO_ATTR_FONT_DESC ||
			    type == PANGO_ATTR_FAMILY;

	if (type == PANGO_ATTR_SIZE || type == PANGO_ATTR_ABSOLUTE_SIZE) {
		PangoAttrSize *size = (PangoAttrSize *)attribute;
		size->size = MAX(to_reference(size->size, factor), PANGO_SCALE);
	} else if (type == PANGO_ATTR_RISE || type == PANGO_ATTR_LETTER_SPACING) {
		PangoAttrInt *length = (PangoAttrInt *)attribute;
		length->value = to_reference(length->value, factor);
	} else if (type == PANGO_ATTR_SCALE) {
		PangoAttrFloat *scale = (PangoAttrFloat *)attribute;
		scale->value = CLAMP(scale->value, 1.0 / MARKUP_SCALE_MAX, MARKUP_SCALE_MAX);
	} else if (type == PANGO_ATTR_FONT_DESC) {
		PangoFontDescription *font = ((PangoAttrFontDesc *)attribute)->desc;
		int size = pango_font_description_get_size(font);
		if (size > 0)
			pango_font_description_set_size(
				font, MAX(to_reference(size, factor), PANGO_SCALE));
	}
	return FALSE;
}

static int create_from_markup(struct painter *painter, const struct buffer *markup,
			      struct font_style style, struct paragraph **ret)
{
	struct rescaling rescaling = {
		.factor = FONTS_REFERENCE_SIZE /
			  (style.markup_size > 0 ? style.markup_size : MARKUP_SIZE_DEFAULT)};
	CLEANUP(pango_attr_list_unref) PangoAttrList *attributes = NULL;
	g_autofree char *text = NULL;
	g_autoptr(GError) problem = NULL;

	if (markup->length > DRAW_TEXT_BYTES_MAX)
		return error_set(painter->error, -E2BIG,
				 "markup: longer than the limit of %d bytes", DRAW_TEXT_BYTES_MAX);
	if (!pango_parse_markup(markup->data, -1, 0, &attributes, &text, NULL, &problem))
		return error_set(painter->error, -EINVAL,
				 "markup: %.400s (a plain < is written &lt; and & is &amp;)",
				 problem ? problem->message : "not valid");
	pango_attr_list_filter(attributes, rescale_attribute, &rescaling);
	if (rescaling.fonts > MARKUP_FONTS_MAX)
		return error_set(painter->error, -E2BIG,
				 "markup: more changes of font or size than the limit of %d",
				 MARKUP_FONTS_MAX);
	return create(painter, text, attributes, style, ret);
}

int paragraph_new(struct painter *painter, const char *text, struct font_style style,
		  struct paragraph **ret)
{
	CLEANUP(buffer_clear) struct buffer plain = {0};

	if (plain_text_append(&plain, text) < 0)
		return error_no_memory(painter->error);
	plain_text_trim(&plain);
	if (style.markup)
		return create_from_markup(painter, &plain, style, ret);

	CLEANUP(pango_attr_list_unref) PangoAttrList *attributes = pango_attr_list_new();
	return create(painter, plain.data, attributes, style, ret);
}

int paragraph_from_spans(struct painter *painter, const char *text, const struct text_span *spans,
			 size_t count, struct paragraph **ret)
{
	CLEANUP(pango_attr_list_unref) PangoAttrList *attributes = pango_attr_list_new();

	for (const struct text_span *span = spans; span < spans + count; span++) {
		PangoAttribute *looks[] = {
			span->looks & LOOK_BOLD ? pango_attr_weight_new(PANGO_WEIGHT_BOLD) : NULL,
			span->looks & LOOK_ITALIC ? pango_attr_style_new(PANGO_STYLE_ITALIC) : NULL,
			span->looks & LOOK_MONO ? pango_attr_family_new(FONTS_MONO) : NULL,
			span->looks & LOOK_STRUCK ? pango_attr_strikethrough_new(TRUE) : NULL,
		};
		for (size_t i = 0; i < ARRAY_SIZE(looks); i++)
			if (looks[i])
				add_attribute(attributes, looks[i], span->start, span->end);
	}
	return create(painter, text, attributes, (struct font_style){0}, ret);
}

bool paragraph_hyphenate(struct paragraph *paragraph, int letters)
{
	g_autoptr(GArray) breaks = hyphenate(paragraph_text(paragraph), letters);

	if (breaks->len == 0 || paragraph->mono)
		return false;

	g_autoptr(GString) text = g_string_new(paragraph_text(paragraph));
	CLEANUP(pango_attr_list_unref)
	PangoAttrList *attributes =
		pango_attr_list_copy(pango_layout_get_attributes(paragraph->layout));
	for (guint i = breaks->len; i-- > 0;) {
		guint at = g_array_index(breaks, guint, i);

		g_string_insert(text, (gssize)at, SOFT_HYPHEN);
		pango_attr_list_update(attributes, (int)at, 0, (int)strlen(SOFT_HYPHEN));
	}
	pango_layout_set_text(paragraph->layout, text->str, -1);
	pango_layout_set_attributes(paragraph->layout, attributes);
	return true;
}

static int append_run(struct painter *painter, const cJSON *run, struct buffer *text,
		      PangoAttrList *attributes)
{
	static const struct param params[] = {NEEDS("text", TEXT, .keeps_null = true),
					      TAKES("color", COLOR, OR("colour")),
					      TAKES("bold", BOOL)};
	struct args args = {.params = params, .count = ARRAY_SIZE(params)};
	char scratch[JSON_SCRATCH_SIZE];
	size_t start = text->length;

	if (!cJSON_IsObject(run))
		args_store(&args, 0, run);
	int r = cJSON_IsObject(run) ? args_bind_members(&args, run, NULL, painter->error) : 0;
	if (r >= 0)
		r = args_check(&args, painter);
	if (r < 0)
		return r;
	const char *words = arg_text(&args, "text", scratch);
	if (plain_text_append(text, words ? words : TEXT_NO_READING) < 0)
		return error_no_memory(painter->error);

	struct color color = arg_color(&args, "color", COLOR_NONE);
	if (color.alpha > 0)
		add_attribute(attributes,
			      pango_attr_foreground_new((guint16)(color.red * 65535),
							(guint16)(color.green * 65535),
							(guint16)(color.blue * 65535)),
			      start, text->length);
	if (arg_bool(&args, "bold", false))
		add_attribute(attributes, pango_attr_weight_new(PANGO_WEIGHT_BOLD), start,
			      text->length);
	return 0;
}

int paragraph_from_json(struct painter *painter, const cJSON *value, struct font_style style,
			struct paragraph **ret)
{
	char scratch[JSON_SCRATCH_SIZE];

	if (json_text(value, scratch))
		return paragraph_new(painter, json_text(value, scratch), style, ret);
	if (cJSON_IsNull(value))
		return paragraph_new(painter, TEXT_NO_READING, style, ret);
	if (!cJSON_IsArray(value))
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));

	CLEANUP(buffer_clear) struct buffer text = {0};
	CLEANUP(pango_attr_list_unref) PangoAttrList *attributes = pango_attr_list_new();
	int index = 0;
	for (const cJSON *run = value->child; run && text.length <= DRAW_TEXT_BYTES_MAX;
	     run = run->next, index++) {
		int r = append_run(painter, run, &text, attributes);
		if (r < 0)
			return error_prefix(painter->error, r, "run %d", index);
	}
	return create(painter, text.data ? text.data : "", attributes, style, ret);
}
