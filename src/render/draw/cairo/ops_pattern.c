/* Sources and masks. JSON has no variables, so a command that takes a pattern means the last one
 * made, unless it names another. */
#include "render/draw/cairo/ops.h"

#include <string.h>

#include "render/image/image.h"

static const cairo_user_data_key_t group_key;
static const cairo_user_data_key_t canvas_key;

void pattern_mark_as_group(cairo_pattern_t *pattern)
{
	cairo_pattern_set_user_data(pattern, &group_key, pattern, NULL);
}

/* A source can be moved and repeated at will, so all of it has the hint of its greater part. */
static int picture_hint(cairo_pattern_t *pattern)
{
	cairo_surface_t *surface = NULL;
	size_t area = 0;

	cairo_pattern_get_surface(pattern, &surface);
	const struct canvas *canvas = cairo_surface_get_user_data(surface, &canvas_key);
	for (int i = 0; canvas && i < canvas->photo_count; i++)
		area += (size_t)canvas->photos[i].width * (size_t)canvas->photos[i].height;
	return canvas && area > canvas_pixels(canvas) / 2 ? HINT_PHOTO : HINT_NONE;
}

int pattern_source_hint(const struct painter *painter)
{
	cairo_pattern_t *source = cairo_get_source(painter->cr);

	if (cairo_get_operator(painter->cr) == CAIRO_OPERATOR_CLEAR)
		return HINT_CRISP;
	switch (cairo_pattern_get_type(source)) {
	case CAIRO_PATTERN_TYPE_SOLID:
		return painter_is_ink(painter, painter_color(painter)) ? HINT_CRISP : HINT_TONE;
	case CAIRO_PATTERN_TYPE_SURFACE:
		return cairo_pattern_get_user_data(source, &group_key) ? HINT_OF_GROUP
								       : picture_hint(source);
	default:
		return HINT_TONE;
	}
}

static struct named_pattern *find_named(struct painter *painter, const char *name)
{
	for (size_t i = 0; i < painter->named_count; i++)
		if (name_equal(painter->named[i].name, name))
			return &painter->named[i];
	return NULL;
}

int pattern_keep(struct painter *painter, cairo_pattern_t *pattern, const struct args *args)
{
	char scratch[JSON_SCRATCH_SIZE];

	cairo_pattern_destroy(painter->pattern);
	painter->pattern = pattern;
	painter->pattern_is_unused = true;

	const char *name = arg_text(args, "pattern", scratch);
	if (!name)
		return 0;
	struct named_pattern *slot = find_named(painter, name);
	if (strlen(name) >= sizeof(slot->name))
		return error_set(painter->error, -E2BIG,
				 "pattern: the name is longer than the limit of %zu bytes",
				 sizeof(slot->name) - 1);
	if (!slot && painter->named_count == DRAW_PATTERNS_MAX)
		return error_set(painter->error, -E2BIG,
				 "pattern: more names than the limit of %d; use one again",
				 DRAW_PATTERNS_MAX);
	if (!slot)
		slot = &painter->named[painter->named_count++];
	memcpy(slot->name, name, strlen(name) + 1);
	cairo_pattern_destroy(slot->pattern);
	slot->pattern = cairo_pattern_reference(pattern);
	return 0;
}

/* The pattern that `name` means. NULL, with -EINVAL in the error, if there is none. */
static cairo_pattern_t *find_pattern(struct painter *painter, const cJSON *name)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(name, scratch);
	const struct named_pattern *named = text ? find_named(painter, text) : NULL;
	if (named)
		return named->pattern;
	if (!name && painter->pattern)
		return painter->pattern;
	if (text)
		error_format(painter->error, -EINVAL, "no pattern is named \"%.60s\"", text);
	else
		error_format(painter->error, -EINVAL,
			     "there is no pattern yet; make one first, as with "
			     "\"pattern_create_linear\" or \"pop_group\"");
	return NULL;
}

static int pattern_status(struct painter *painter, cairo_pattern_t *pattern)
{
	cairo_status_t status = cairo_pattern_status(pattern);

	if (status == CAIRO_STATUS_SUCCESS)
		return 0;
	return error_set(painter->error, -EINVAL, "%s", cairo_status_to_string(status));
}

static void free_canvas(void *canvas)
{
	canvas_free(canvas);
}

cairo_surface_t *surface_from_canvas(struct painter *painter, struct canvas *canvas)
{
	cairo_surface_t *surface = cairo_image_surface_create_for_data(
		(unsigned char *)canvas->pixels, CAIRO_FORMAT_ARGB32, canvas->width, canvas->height,
		canvas->width * 4);

	painter->canvas->lossy |= canvas->lossy;
	if (cairo_surface_set_user_data(surface, &canvas_key, canvas, free_canvas) !=
	    CAIRO_STATUS_SUCCESS)
		canvas_free(canvas);
	return surface;
}

static int load_surface(struct painter *painter, const cJSON *value, cairo_surface_t **ret)
{
	struct canvas *canvas = NULL;

	int r = image_load(value, painter->context, &canvas);
	if (r < 0)
		return r;
	*ret = surface_from_canvas(painter, canvas);
	if (cairo_surface_status(*ret) != CAIRO_STATUS_SUCCESS)
		return error_set(painter->error, -E2BIG,
				 "the picture is beyond cairo's limit of 32767 pixels a side");
	return 0;
}

static int add_stop(struct painter *painter, cairo_pattern_t *pattern, double offset,
		    struct color color)
{
	int count = 0;

	if (cairo_pattern_get_color_stop_count(pattern, &count) != CAIRO_STATUS_SUCCESS)
		return error_set(painter->error, -EINVAL, "only a gradient has colour stops");
	if (count == DRAW_STOPS_MAX)
		return error_set(painter->error, -E2BIG, "more colour stops than the limit of %d",
				 count);
	cairo_pattern_add_color_stop_rgba(pattern, offset, color.red, color.green, color.blue,
					  color.alpha);
	return 0;
}

/* [offset, colour], [offset, red, green, blue] with or without alpha, or a bare colour. */
static int read_stop(struct painter *painter, const cJSON *stop, double *offset, struct color *ret)
{
	const struct palette *palette = painter->context->palette;
	struct error *error = painter->error;

	if (!cJSON_IsArray(stop))
		return color_from_json(stop, palette, ret, error);

	int r = json_number(stop->child, offset, error);
	if (r < 0)
		return r;
	cJSON *rest = stop->child->next;
	return color_from_json(rest && !rest->next ? rest
						   : &(cJSON){.type = cJSON_Array, .child = rest},
			       palette, ret, error);
}

static int keep_gradient(struct painter *painter, cairo_pattern_t *pattern, const struct args *args)
{
	const cJSON *stops = arg_value(args, "stops");
	int count = cJSON_GetArraySize(stops);
	int index = 0;

	int r = pattern_keep(painter, pattern, args);
	for (const cJSON *stop = stops ? stops->child : NULL; stop && r >= 0; stop = stop->next) {
		double offset = (double)index / MAX(count - 1, 1);
		struct color color;

		r = read_stop(painter, stop, &offset, &color);
		if (r < 0)
			return error_prefix(painter->error, r, "stops[%d]", index);
		r = add_stop(painter, pattern, offset, color);
		index++;
	}
	return r;
}

int op_pattern_create_linear(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	return keep_gradient(painter, cairo_pattern_create_linear(n[0], n[1], n[2], n[3]), args);
}

int op_pattern_create_radial(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	return keep_gradient(painter,
			     cairo_pattern_create_radial(n[0], n[1], n[2], n[3], n[4], n[5]), args);
}

static int use_as_source(struct painter *painter, cairo_pattern_t *pattern)
{
	if (pattern == painter->pattern)
		painter->pattern_is_unused = false;
	cairo_set_source(painter->cr, pattern);
	return 0;
}

int op_linear_gradient(struct painter *painter, const struct args *args)
{
	int r = op_pattern_create_linear(painter, args);

	return r < 0 ? r : use_as_source(painter, painter->pattern);
}

int op_radial_gradient(struct painter *painter, const struct args *args)
{
	int r = op_pattern_create_radial(painter, args);

	return r < 0 ? r : use_as_source(painter, painter->pattern);
}

/* cairo clamps them in silence, which makes most colours of 0 to 255 white. */
static void warn_of_bytes(struct painter *painter, const double rgb[3])
{
	if (fmax(rgb[0], fmax(rgb[1], rgb[2])) >= 2)
		painter_warn(
			painter,
			"colours run from 0 to 1, and more counts as 1; for %g, %g, %g out of 255 "
			"write %.2g, %.2g, %.2g",
			rgb[0], rgb[1], rgb[2], rgb[0] / 255, rgb[1] / 255, rgb[2] / 255);
}

int op_pattern_create_rgb(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	warn_of_bytes(painter, n);
	return pattern_keep(painter, cairo_pattern_create_rgb(n[0], n[1], n[2]), args);
}

int op_pattern_create_rgba(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	warn_of_bytes(painter, n);
	return pattern_keep(painter, cairo_pattern_create_rgba(n[0], n[1], n[2], n[3]), args);
}

int op_pattern_create_for_surface(struct painter *painter, const struct args *args)
{
	CLEANUP(cairo_surface_destroy) cairo_surface_t *surface = NULL;

	int r = load_surface(painter, args->values[0], &surface);
	return r < 0 ? r : pattern_keep(painter, cairo_pattern_create_for_surface(surface), args);
}

static int add_stop_from_args(struct painter *painter, const struct args *args, double alpha)
{
	const double *n = args->numbers;

	cairo_pattern_t *pattern = find_pattern(painter, arg_value(args, "pattern"));
	if (!pattern)
		return -EINVAL;
	warn_of_bytes(painter, n + 1);
	return add_stop(painter, pattern, n[0], (struct color){n[1], n[2], n[3], alpha});
}

int op_pattern_add_color_stop_rgb(struct painter *painter, const struct args *args)
{
	return add_stop_from_args(painter, args, 1);
}

int op_pattern_add_color_stop_rgba(struct painter *painter, const struct args *args)
{
	return add_stop_from_args(painter, args, args->numbers[4]);
}

int op_pattern_set_extend(struct painter *painter, const struct args *args)
{
	cairo_pattern_t *pattern = find_pattern(painter, arg_value(args, "pattern"));
	if (!pattern)
		return -EINVAL;
	cairo_pattern_set_extend(pattern, (cairo_extend_t)args->numbers[0]);
	return 0;
}

int op_pattern_set_filter(struct painter *painter, const struct args *args)
{
	cairo_pattern_t *pattern = find_pattern(painter, arg_value(args, "pattern"));
	if (!pattern)
		return -EINVAL;
	cairo_pattern_set_filter(pattern, (cairo_filter_t)args->numbers[0]);
	return 0;
}

int op_pattern_set_matrix(struct painter *painter, const struct args *args)
{
	cairo_matrix_t matrix = args_matrix(args);

	cairo_pattern_t *pattern = find_pattern(painter, arg_value(args, "pattern"));
	if (!pattern)
		return -EINVAL;
	cairo_pattern_set_matrix(pattern, &matrix);
	return pattern_status(painter, pattern);
}

int op_set_source_rgb(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	warn_of_bytes(painter, n);
	cairo_set_source_rgb(painter->cr, n[0], n[1], n[2]);
	return 0;
}

int op_set_source_rgba(struct painter *painter, const struct args *args)
{
	const double *n = args->numbers;

	warn_of_bytes(painter, n);
	cairo_set_source_rgba(painter->cr, n[0], n[1], n[2], n[3]);
	return 0;
}

int op_set_source(struct painter *painter, const struct args *args)
{
	const cJSON *source = args->values[0];
	struct color color;

	cairo_pattern_t *pattern = find_pattern(painter, source);
	if (pattern)
		return use_as_source(painter, pattern);
	if (!source)
		return -EINVAL;

	*painter->error = (struct error){0};
	int r = color_from_json(source, painter->context->palette, &color, painter->error);
	if (r < 0)
		return painter->named_count > 0
			       ? error_prefix(painter->error, r, "no pattern has that name")
			       : r;
	cairo_set_source_rgba(painter->cr, color.red, color.green, color.blue, color.alpha);
	return 0;
}

int op_set_source_surface(struct painter *painter, const struct args *args)
{
	CLEANUP(cairo_surface_destroy) cairo_surface_t *surface = NULL;

	int r = painter_check_point(painter, args->numbers[1], args->numbers[2]);
	if (r >= 0)
		r = load_surface(painter, args->values[0], &surface);
	if (r < 0)
		return r;
	cairo_set_source_surface(painter->cr, surface, args->numbers[1], args->numbers[2]);

	/* So that pattern_set_filter and the like reach it, as through cairo_get_source(). */
	cairo_pattern_destroy(painter->pattern);
	painter->pattern = cairo_pattern_reference(cairo_get_source(painter->cr));
	painter->pattern_is_unused = false;
	return 0;
}

static int prepare_mask(struct painter *painter, bool is_gradient)
{
	int hint = pattern_source_hint(painter);

	if (hint == HINT_CRISP)
		hint = is_gradient ? HINT_TONE : HINT_NONE;
	marks_use(&painter->marks, hint == HINT_OF_GROUP ? HINT_TONE : hint);
	return painter_spend(painter, 4);
}

int op_mask(struct painter *painter, const struct args *args)
{
	cairo_pattern_t *pattern = find_pattern(painter, args->values[0]);
	if (!pattern)
		return -EINVAL;
	if (pattern == painter->pattern)
		painter->pattern_is_unused = false;

	int r = prepare_mask(painter,
			     cairo_pattern_get_type(pattern) != CAIRO_PATTERN_TYPE_SURFACE);
	if (r >= 0)
		cairo_mask(painter->cr, pattern);
	return r;
}

int op_mask_surface(struct painter *painter, const struct args *args)
{
	CLEANUP(cairo_surface_destroy) cairo_surface_t *surface = NULL;

	int r = painter_check_point(painter, args->numbers[1], args->numbers[2]);
	if (r >= 0)
		r = load_surface(painter, args->values[0], &surface);
	if (r >= 0)
		r = prepare_mask(painter, false);
	if (r >= 0)
		cairo_mask_surface(painter->cr, surface, args->numbers[1], args->numbers[2]);
	return r;
}
