#include "render/drawcustom/layout.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/commands/command.h"
#include "render/drawcustom/python_value.h"

void layout_fail(struct layout *layout, int number, const char *format, ...)
{
	char message[sizeof(layout->painter->error->message)];
	va_list arguments;

	if (layout->status < 0)
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	layout->status = error_set(layout->painter->error, number, "%s", message);
}

void *layout_keep(struct layout *layout, void *memory)
{
	if (!memory)
		layout_refuse(layout, -ENOMEM, "out of memory");
	return memory;
}

bool layout_has(const struct layout *layout, const char *key)
{
	return layout_value(layout, key) || cJSON_GetObjectItem(layout->element, key);
}

const cJSON *layout_value(const struct layout *layout, const char *key)
{
	const cJSON *value = json_member(layout->element, key);

	return value || strcmp(key, "y") != 0 ? value : json_member(layout->element, "true");
}

static double number_of(struct layout *layout, const cJSON *value, const char *key, double fallback)
{
	struct error error = {0};
	double number = 0;

	if (json_number(value, &number, &error) >= 0)
		return number;
	painter_warn(layout->painter, "%s: %s; it counts as %g", key, error.message, fallback);
	return fallback;
}

static int whole(struct layout *layout, double number, const char *key)
{
	if (fabs(number) <= DRAW_LENGTH_MAX)
		return (int)number;
	layout_fail(layout, -E2BIG, "%s: %g is beyond the limit of %d", key, number,
		    DRAW_LENGTH_MAX);
	return 0;
}

double layout_number(struct layout *layout, const char *key, double fallback)
{
	return layout_has(layout, key) ? number_of(layout, layout_value(layout, key), key, fallback)
				       : fallback;
}

int layout_int(struct layout *layout, const char *key, int fallback)
{
	return whole(layout, layout_number(layout, key, fallback), key);
}

int layout_length_of(struct layout *layout, const cJSON *value, const char *key, enum axis axis)
{
	const struct canvas *canvas = layout->painter->canvas;
	double percent = 0;
	char copy[32];

	text_copy_line(copy, sizeof(copy),
		       value && cJSON_IsString(value) ? value->valuestring : "");
	char *sign = strchr(text_trim(copy), '%');
	if (sign && !sign[1]) {
		*sign = '\0';
		if (parse_number(copy, &percent, NULL) >= 0)
			return whole(layout,
				     percent / 100 *
					     (axis == AXIS_X ? canvas->width : canvas->height),
				     key);
	}
	return whole(layout, number_of(layout, value, key, 0), key);
}

int layout_length(struct layout *layout, const char *key, enum axis axis, int fallback)
{
	const cJSON *value = layout_value(layout, key);

	return layout_has(layout, key) ? layout_length_of(layout, value, key, axis) : fallback;
}

bool layout_bool(struct layout *layout, const char *key, bool fallback)
{
	return layout_has(layout, key) ? python_is_true(layout_value(layout, key)) : fallback;
}

int layout_choice(struct layout *layout, const char *key, struct names choices)
{
	const cJSON *value = layout_value(layout, key);
	struct error error = {0};

	int index = value ? json_choice(value, choices, "one of its values", &error) : 0;
	if (index < 0)
		painter_warn(layout->painter, "%s: %s", key, error.message);
	return MAX(index, 0);
}

const char *layout_text(struct layout *layout, const char *key, char scratch[JSON_SCRATCH_SIZE])
{
	const cJSON *value = layout_value(layout, key);

	const char *text = json_text(value, scratch);
	if (value && !text)
		layout_fail(layout, -EINVAL, "%s: expected text, got %s", key,
			    json_type_name(value));
	return text ? text : "";
}

char *layout_shown(struct layout *layout, const char *key)
{
	char *text = layout_keep(layout, python_str(layout_value(layout, key)));

	if (text && strlen(text) > DRAW_TEXT_BYTES_MAX) {
		layout_fail(layout, -E2BIG, "%s: it is longer than the limit of %d bytes", key,
			    DRAW_TEXT_BYTES_MAX);
		text[0] = '\0';
	}
	return text;
}

struct box layout_box(struct layout *layout)
{
	int x[] = {layout_length(layout, "x_start", AXIS_X, 0),
		   layout_length(layout, "x_end", AXIS_X, 0)};
	int y[] = {layout_length(layout, "y_start", AXIS_Y, 0),
		   layout_length(layout, "y_end", AXIS_Y, 0)};

	return (struct box){MIN(x[0], x[1]), MIN(y[0], y[1]), MAX(x[0], x[1]), MAX(y[0], y[1])};
}

/* clang-format off */
static const struct {
	const char *name;
	const char *hex; /* NULL for the panel's accent, or half of it */
} colors[] = {
	{"black", "#000"}, {"b", "#000"}, {"white", "#fff"}, {"w", "#fff"},
	{"red", NULL}, {"r", NULL}, {"accent", NULL}, {"a", NULL},
	{"yellow", "#ff0"}, {"y", "#ff0"}, {"green", "#0f0"}, {"g", "#0f0"},
	{"blue", "#00f"}, {"bl", "#00f"},
	{"half_black", "#7f7f7f"}, {"hb", "#7f7f7f"}, {"half_white", "#7f7f7f"}, {"hw", "#7f7f7f"},
	{"gray", "#7f7f7f"}, {"grey", "#7f7f7f"},
	{"half_red", NULL}, {"hr", NULL}, {"half_accent", NULL}, {"ha", NULL},
	{"half_yellow", "#ffff7f"}, {"hy", "#ffff7f"}, {"half_green", "#7fff7f"}, {"hg", "#7fff7f"},
	{"half_blue", "#7f7fff"}, {"hbl", "#7f7fff"},
};
/* clang-format on */

bool layout_color_named(const struct layout *layout, const char *name, struct color *ret)
{
	const struct painter *painter = layout->painter;
	const struct palette *palette = painter->context->palette;
	int index = names_find(NAMES(colors), name);

	if (index >= 0 && colors[index].hex)
		return color_parse(colors[index].hex, ret, NULL) >= 0;
	if (index >= 0) {
		double paper = colors[index].name[0] == 'h' ? 127.0 / 255 : 0;
		struct color ink =
			painter_color_count(painter) > 0 ? painter_accent(painter) : COLOR_RED;

		*ret = (struct color){paper + (1 - paper) * ink.red,
				      paper + (1 - paper) * ink.green,
				      paper + (1 - paper) * ink.blue, 1};
		return true;
	}
	index = palette_find(palette, name);
	if (index >= 0)
		*ret = color_from_rgb(palette->inks[index].pure);
	return index >= 0;
}

struct color layout_color(struct layout *layout, const char *key, struct color fallback)
{
	struct color color = COLOR_WHITE;

	if (!layout_value(layout, key))
		return layout_has(layout, key) ? COLOR_NONE : fallback;

	CLEANUP(free) char *name = layout_shown(layout, key);
	if (!name || layout_color_named(layout, name, &color) ||
	    (strchr(name, '#') && color_parse(name, &color, NULL) >= 0))
		return color;

	const char *nearest = name[0] ? names_nearest(NAMES(colors), name) : NULL;
	painter_warn(layout->painter,
		     "%s: \"%.40s\" is no colour of this format, so it is white; use %s", key, name,
		     nearest ? nearest : "black, white, red, gray or #rrggbb");
	return COLOR_WHITE;
}

struct color layout_pen(struct layout *layout, const char *key)
{
	if (layout_value(layout, key) || !layout_has(layout, key))
		return layout_color(layout, key, COLOR_BLACK);
	painter_warn(layout->painter, "%s: it is null, which is white", key);
	return COLOR_WHITE;
}

cJSON *layout_command(const char *name)
{
	cJSON *command = cJSON_CreateObject();

	cJSON_AddStringToObject(command, "op", name);
	return command;
}

void layout_add_color(cJSON *command, const char *key, struct color color)
{
	const double parts[] = {color.red, color.green, color.blue, color.alpha};

	if (command)
		cJSON_AddItemToObject(command, key,
				      cJSON_CreateDoubleArray(parts, ARRAY_SIZE(parts)));
}

void layout_run(struct layout *layout, cJSON *command)
{
	layout_keep(layout, command);
	if (++layout->commands > LIMIT_COMMANDS)
		layout_refuse(layout, -E2BIG,
			      "the layout comes to more than the limit of %d drawing commands",
			      LIMIT_COMMANDS);
	if (layout->status >= 0)
		layout->status = MIN(command_run(layout->painter, command), 0);
	cJSON_Delete(command);
}

void layout_run_numbers(struct layout *layout, const char *name, const double *numbers,
			size_t count)
{
	cJSON *command = cJSON_CreateStringArray(&name, 1);

	for (size_t i = 0; command && i < count; i++)
		cJSON_AddItemToArray(command, cJSON_CreateNumber(numbers[i]));
	layout_run(layout, command);
}

void layout_run_word(struct layout *layout, const char *name, const char *word)
{
	layout_run(layout, cJSON_CreateStringArray((const char *[]){name, word}, word ? 2 : 1));
}

void layout_fill(struct layout *layout, struct color color)
{
	if (color.alpha > 0)
		LAYOUT_RUN(layout, "set_source_rgba", color.red, color.green, color.blue,
			   color.alpha);
	layout_run_word(layout, color.alpha > 0 ? "fill" : "new_path", NULL);
}
