#include "render/draw/paint/args.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/rows/readings.h"

struct names args_names(const struct args *args)
{
	return (struct names){args->params, args->count, sizeof(struct param)};
}

void args_store(struct args *args, size_t index, const cJSON *value)
{
	args->values[index] = cJSON_IsNull(value) && !args->params[index].keeps_null ? NULL : value;
}

int args_find(const struct args *args, const char *key)
{
	/* YAML 1.1 reads a bare y as a boolean, and so Home Assistant saves it as "true". */
	if (name_equal(key, "true"))
		key = "y";
	for (size_t i = 0; i < args->count; i++) {
		const struct param *param = &args->params[i];
		if (name_equal(param->name, key) || (param->alias && name_equal(param->alias, key)))
			return (int)i;
	}
	return -ENOENT;
}

static int find_param(const struct args *args, const char *key, struct error *error)
{
	int index = args_find(args, key);
	if (index >= 0)
		return index;
	if (args->count == 0)
		return error_set(error, -EINVAL, "it takes no parameters, but got \"%.60s\"", key);
	return names_lookup(args_names(args), key, "one of its parameters", error);
}

int args_bind_members(struct args *args, const cJSON *object, const cJSON *skip,
		      struct error *error)
{
	for (const cJSON *member = object->child; member; member = member->next) {
		if (member == skip)
			continue;
		int index = find_param(args, member->string, error);
		if (index < 0)
			return index;
		args_store(args, (size_t)index, member);
	}
	return 0;
}

static int too_many(const struct args *args, struct error *error)
{
	struct names names = args_names(args);
	CLEANUP(buffer_clear) struct buffer list = {0};

	if (args->count == 0)
		return error_set(error, -EINVAL, "it takes no arguments");
	for (size_t i = 0; i < names.count; i++)
		if (buffer_printf(&list, "%s%s", i > 0 ? ", " : "", names_at(names, i)) < 0)
			return error_no_memory(error);
	return error_set(error, -EINVAL, "too many arguments; it takes %s", list.data);
}

int args_bind_items(struct args *args, size_t index, const cJSON *item, struct error *error)
{
	args->positional = true;
	for (; item; item = item->next, index++) {
		if (!item->next && cJSON_IsObject(item) && !json_member(item, "fd"))
			return args_bind_members(args, item, NULL, error);
		if (index >= args->count)
			return too_many(args, error);
		args_store(args, index, item);
	}
	return 0;
}

/* A number, or a string of one with "%" or "px" after it. */
static int read_with_unit(const cJSON *value, double *ret, bool *ret_percent, struct error *error)
{
	char copy[64];

	*ret_percent = false;
	if (!cJSON_IsString(value) || strlen(value->valuestring) >= sizeof(copy))
		return json_number(value, ret, error);

	text_copy_line(copy, sizeof(copy), value->valuestring);
	char *text = text_trim(copy);
	size_t length = strlen(text);
	*ret_percent = length > 1 && text[length - 1] == '%';
	if (*ret_percent)
		text[length - 1] = '\0';
	else if (length > 2 && name_equal(text + length - 2, "px"))
		text[length - 2] = '\0';
	return parse_number(text, ret, error);
}

static int check_size(double number, double limit, struct error *error)
{
	if (fabs(number) <= limit)
		return 0;
	return error_set(error, -E2BIG, "%g is beyond the limit of %g", number, limit);
}

static int read_length(const cJSON *value, int whole, double *ret, struct error *error)
{
	bool percent = false;

	int r = read_with_unit(value, ret, &percent, error);
	if (r < 0)
		return r;
	if (percent)
		*ret = *ret * whole / 100;
	return check_size(*ret, DRAW_LENGTH_MAX, error);
}

static int read_choice(const cJSON *value, struct names choices, double *ret, struct error *error)
{
	int index = 0;

	if (json_int(value, 0, (int)choices.count - 1, &index, NULL) < 0)
		index = json_choice(value, choices, "one of its values", error);
	*ret = index;
	return index;
}

static int read_value(const struct param *param, const cJSON *value, struct painter *painter,
		      double *ret)
{
	const struct canvas *canvas = painter->canvas;
	struct error *error = painter->error;
	char scratch[JSON_SCRATCH_SIZE];
	struct color color;
	bool flag = false;
	int r = 0;

	switch (param->type) {
	case PARAM_NUMBER:
		r = json_number(value, ret, error);
		return r < 0 ? r : check_size(*ret, DRAW_NUMBER_MAX, error);
	case PARAM_X:
		return read_length(value, canvas->width, ret, error);
	case PARAM_Y:
		return read_length(value, canvas->height, ret, error);
	case PARAM_AMOUNT:
		return reading_check_bound(&(struct reader){error, painter->context->warnings,
							    .where = painter->where},
					   value, ret);
	case PARAM_BOOL:
		r = json_bool(value, &flag, error);
		*ret = flag;
		return r;
	case PARAM_CHOICE:
		return read_choice(value, param->choices, ret, error);
	case PARAM_TEXT:
		if (json_text(value, scratch) || cJSON_IsNull(value))
			return 0;
		return error_set(error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	case PARAM_COLOR:
		return color_from_json(value, painter->context->palette, &color, error);
	case PARAM_LIST:
		if (cJSON_IsArray(value))
			return 0;
		return error_set(error, -EINVAL, "expected an array, got %s",
				 json_type_name(value));
	case PARAM_ANY:
		break;
	}
	return 0;
}

/* What a template gives for a missing variable. */
static bool is_blank(const struct param *param, const cJSON *value)
{
	return !param->required && cJSON_IsString(value) && name_equal(value->valuestring, "");
}

int args_check(struct args *args, struct painter *painter)
{
	struct error *error = painter->error;

	args->palette = painter->context->palette;
	for (size_t i = 0; i < args->count; i++) {
		const struct param *param = &args->params[i];

		if (args->values[i] && is_blank(param, args->values[i]))
			args->values[i] = NULL;
		if (!args->values[i] && param->required)
			return error_set(error, -EINVAL, "\"%s\" is missing", param->name);
		if (!args->values[i])
			continue;
		int r = read_value(param, args->values[i], painter, &args->numbers[i]);
		if (r < 0)
			return error_prefix(error, r, "%s", param->name);
	}
	return 0;
}

static size_t index_of(const struct args *args, const char *name)
{
	size_t i = 0;

	while (i < args->count && strcmp(args->params[i].name, name) != 0)
		i++;
	assert(i < args->count);
	return i;
}

const cJSON *arg_value(const struct args *args, const char *name)
{
	return args->values[index_of(args, name)];
}

double arg_number(const struct args *args, const char *name, double fallback)
{
	size_t i = index_of(args, name);

	return args->values[i] ? args->numbers[i] : fallback;
}

int arg_int(const struct args *args, const char *name, int fallback)
{
	double number = arg_number(args, name, fallback);

	return (int)floor(CLAMP(number, -DRAW_LENGTH_MAX, DRAW_LENGTH_MAX) + 0.5);
}

bool arg_bool(const struct args *args, const char *name, bool fallback)
{
	return arg_number(args, name, fallback) != 0;
}

struct color arg_color(const struct args *args, const char *name, struct color fallback)
{
	const cJSON *value = arg_value(args, name);

	if (value)
		color_from_json(value, args->palette, &fallback, NULL);
	return fallback;
}

const char *arg_text(const struct args *args, const char *name, char scratch[JSON_SCRATCH_SIZE])
{
	return json_text(arg_value(args, name), scratch);
}

/* Rounds the far edge rather than the size, so that boxes given in per cent meet. */
static int span(const struct args *args, const char *start, const char *size, int whole)
{
	if (!arg_value(args, size))
		return whole - arg_int(args, start, 0);
	double end = arg_number(args, start, 0) + arg_number(args, size, 0);
	return (int)floor(end + 0.5) - arg_int(args, start, 0);
}

struct rect arg_box(const struct args *args, const struct canvas *canvas)
{
	return (struct rect){arg_int(args, "x", 0), arg_int(args, "y", 0),
			     span(args, "x", "width", canvas->width),
			     span(args, "y", "height", canvas->height)};
}
