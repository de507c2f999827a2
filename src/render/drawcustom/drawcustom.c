#include "render/drawcustom/drawcustom.h"

#include <stdio.h>
#include <string.h>

#include "render/drawcustom/elements.h"
#include "render/drawcustom/python_value.h"
#include "render/drawcustom/service.h"

#define ERRORS_TOLD 4

static void element_plot(struct layout *layout)
{
	layout_refuse(
		layout, -EINVAL,
		"it draws Home Assistant's history, which epaperd cannot reach; send the values "
		"themselves in a \"chart\" drawing command, or as a card's \"sparkline\"");
}

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define BOX "x_start", "y_start", "x_end", "y_end"
#define SHAPE "fill", "outline", "width"
#define STROKE "stroke_width", "stroke_fill"
#define DASHES "dashed", "dash_length", "space_length"
#define WORDS "y", "y_padding", "size", "font", "color", "anchor", "align", "parse_colors", STROKE

/* clang-format off */
static const struct element_type {
	const char *name;
	element_fn *translate;
	const char *const *required;
	const char *const *optional;
} types[] = {
	{"text", element_text, KEYS("x", "value"), KEYS(WORDS, "spacing", "max_width", "truncate")},
	{"multiline", element_multiline, KEYS("x", "value", "delimiter", "offset_y"),
	 KEYS(WORDS, "start_y", "spacing")},
	{"line", element_line, KEYS("x_start", "x_end"),
	 KEYS("y_start", "y_end", "y_padding", "fill", "width", DASHES)},
	{"rectangle", element_rectangle, KEYS(BOX), KEYS(SHAPE, "radius", "corners")},
	{"rectangle_pattern", element_rectangle_pattern,
	 KEYS("x_start", "y_start", "x_size", "y_size", "x_offset", "y_offset", "x_repeat",
	      "y_repeat"), KEYS(SHAPE, "radius", "corners")},
	{"polygon", element_polygon, KEYS("points"), KEYS(SHAPE)},
	{"circle", element_circle, KEYS("x", "y", "radius"), KEYS(SHAPE)},
	{"ellipse", element_ellipse, KEYS(BOX), KEYS(SHAPE)},
	{"arc", element_arc, KEYS("x", "y", "radius", "start_angle", "end_angle"), KEYS(SHAPE)},
	{"icon", element_icon, KEYS("x", "y", "value", "size"),
	 KEYS("color", "fill", "anchor", STROKE)},
	{"icon_sequence", element_icon_sequence, KEYS("x", "y", "icons", "size"),
	 KEYS("direction", "spacing", "color", "fill", "anchor", STROKE)},
	{"qrcode", element_qrcode, KEYS("x", "y", "data"),
	 KEYS("boxsize", "border", "color", "bgcolor")},
	{"dlimg", element_dlimg, KEYS("x", "y", "url", "xsize", "ysize"),
	 KEYS("rotate", "resize_method")},
	{"progress_bar", element_progress_bar, KEYS(BOX, "progress"),
	 KEYS(SHAPE, "direction", "background", "show_percentage", "font", "font_name")},
	{"diagram", element_diagram, KEYS("x", "height"), KEYS("width", "margin", "bars")},
	{"debug_grid", element_debug_grid, KEYS(NULL),
	 KEYS("spacing", "line_color", DASHES, "show_labels", "label_step", "label_color",
	      "label_font_size", "font")},
	{"plot", element_plot, KEYS(NULL), NULL},
};
/* clang-format on */

static struct names key_names(const char *const *keys)
{
	size_t count = 0;

	while (keys[count])
		count++;
	return (struct names){keys, count, sizeof(*keys)};
}

static void check_keys(struct layout *layout, const struct element_type *type)
{
	for (const char *const *key = type->required; *key; key++)
		if (!layout_has(layout, *key))
			layout_refuse(layout, -EINVAL, "\"%s\" is missing", *key);

	for (const cJSON *member = layout->element->child; member && type->optional;
	     member = member->next) {
		const char *key = member->string;
		if (names_find(key_names(KEYS("type", "visible", "true")), key) >= 0 ||
		    names_find(key_names(type->required), key) >= 0 ||
		    names_find(key_names(type->optional), key) >= 0)
			continue;

		const char *nearest = names_nearest(key_names(type->optional), key);
		painter_warn(layout->painter, "\"%.40s\" means nothing to \"%s\"%s%s%s", key,
			     type->name, nearest ? "; did you mean \"" : "", nearest ? nearest : "",
			     nearest ? "\"?" : "");
	}
}

static void run_element(struct layout *layout)
{
	struct error *error = layout->painter->error;

	/* A template's `if` leaves null or "" in the place of an element. */
	if (!python_is_true(layout->element) || !layout_bool(layout, "visible", true))
		return;
	if (!layout_value(layout, "type")) {
		layout_refuse(layout, -EINVAL,
			      "expected an object with a \"type\", such as \"text\"");
		return;
	}
	int index =
		json_choice(layout_value(layout, "type"), NAMES(types), "a type of element", error);
	if (index < 0) {
		layout->status = index;
		layout->is_refused = true;
		return;
	}
	check_keys(layout, &types[index]);
	if (layout->status >= 0)
		types[index].translate(layout);
	if (layout->status < 0)
		error_format_prefix(error, layout->status, "%s", types[index].name);
	layout->cursor = CLAMP(layout->cursor, -DRAW_LENGTH_MAX, DRAW_LENGTH_MAX);
}

/* Whether the drawing can go on after a failed element, whose path and saves are then dropped. */
static bool leave_out(struct layout *layout, int depth)
{
	struct painter *painter = layout->painter;

	if (layout->is_refused || layout->status == -ENOMEM ||
	    cairo_status(painter->cr) != CAIRO_STATUS_SUCCESS ||
	    painter->all_segments > DRAW_ALL_SEGMENTS_MAX)
		return false;
	painter_warn(painter, "left out: %s", painter->error->message);
	layout->status = 0;
	layout_run_word(layout, "new_path", NULL);
	while (painter->depth > depth && layout->status >= 0)
		layout_run_word(layout, "restore", NULL);
	return layout->status >= 0;
}

/* Goes on after a mistake, to tell of several at once. Elements count from 1, as in the original.
 */
static int run_elements(struct layout *layout, const cJSON *payload)
{
	struct painter *painter = layout->painter;
	struct error all = {0};
	int failures = 0;
	int number = 0;
	int depth = painter->depth;

	for (const cJSON *element = payload->child; element; element = element->next) {
		snprintf(painter->where, sizeof(painter->where), "element %d", ++number);
		layout->element = element;
		layout->status = 0;
		layout->is_refused = false;
		int cursor = layout->cursor;
		run_element(layout);
		if (layout->status >= 0)
			continue;
		layout->cursor = cursor;
		if (leave_out(layout, depth))
			continue;
		error_format(&all, failures > 0 ? all.number : layout->status, "%s%s%s: %s",
			     all.message, failures > 0 ? " | " : "", painter->where,
			     painter->error->message);
		if (++failures == ERRORS_TOLD || layout->status != -EINVAL)
			break;
	}
	return failures > 0 ? error_set(painter->error, all.number, "%s", all.message) : 0;
}

static int run_payload(struct painter *painter, const cJSON *service, const cJSON *payload)
{
	struct layout layout = {.painter = painter, .element = service};

	if (!payload || !cJSON_IsArray(payload))
		return error_set(
			painter->error, -EINVAL,
			"expected a list of elements, or an object with one as \"payload\"");
	if (cJSON_GetArraySize(payload) > LIMIT_COMMANDS)
		return error_set(painter->error, -E2BIG, "more than the limit of %d elements",
				 LIMIT_COMMANDS);

	snprintf(painter->where, sizeof(painter->where), "drawcustom");
	layout_run_word(&layout, "set_antialias", "none");
	layout_run_word(&layout, "set_fill_rule", "even_odd");
	LAYOUT_RUN(&layout, "rectangle", 0, 0, painter->canvas->width, painter->canvas->height);
	layout_fill(&layout, layout_color(&layout, "background", COLOR_WHITE));
	return layout.status < 0 ? layout.status : run_elements(&layout, payload);
}

int drawcustom_run(struct painter *painter, const cJSON *value)
{
	CLEANUP(cJSON_Delete) cJSON *parsed = NULL;
	const cJSON *service = drawcustom_service_data(value);
	const cJSON *payload = service ? json_member(service, "payload") : value;
	int r = 0;

	/* A template may give the list as a string. */
	if (payload && cJSON_IsString(payload)) {
		r = json_parse(payload->valuestring, strlen(payload->valuestring), &parsed,
			       painter->error);
		if (r < 0)
			return error_prefix(
				painter->error, r,
				"drawcustom: the payload is text (in Home Assistant, pass "
				"it through `to_json`)");
		payload = parsed;
	}
	r = run_payload(painter, service, payload);
	return r < 0 ? error_prefix(painter->error, r, "drawcustom") : 0;
}
