/* icon, icon_sequence, qrcode and dlimg. */
#include "render/drawcustom/elements.h"

#include <string.h>
#include <strings.h>

#include "render/draw/icons/icons.h"

/* {"op": name, "x": x, "y": y} */
static cJSON *command_at(const char *name, int x, int y)
{
	cJSON *command = layout_command(name);

	cJSON_AddNumberToObject(command, "x", x);
	cJSON_AddNumberToObject(command, "y", y);
	return command;
}

/* Returns the bottom of its ink. */
static int draw_icon(struct layout *layout, const char *name, int x, int y, int size)
{
	char scratch[JSON_SCRATCH_SIZE];
	const char *anchor = layout_text(layout, "anchor", scratch);
	cJSON *command = command_at("icon", x, y);
	uint32_t icon = 0;

	cJSON_AddStringToObject(command, "name", name);
	cJSON_AddNumberToObject(command, "size", size);
	cJSON_AddStringToObject(command, "anchor", anchor[0] ? anchor : "la");
	layout_add_color(command, "color",
			 layout_color(layout, layout_value(layout, "color") ? "color" : "fill",
				      COLOR_BLACK));
	cJSON_AddNumberToObject(command, "stroke_width", layout_int(layout, "stroke_width", 0));
	layout_add_color(command, "stroke_color", layout_color(layout, "stroke_fill", COLOR_WHITE));
	layout_run(layout, command);
	if (layout->status < 0 || icon_find(name, &icon, NULL) < 0)
		return y;

	struct rect ink = icon_ink(icon, size);
	return layout->painter->extent.y + ink.y + ink.height;
}

void element_icon(struct layout *layout)
{
	char scratch[JSON_SCRATCH_SIZE];

	layout->cursor = draw_icon(layout, layout_text(layout, "value", scratch),
				   layout_length(layout, "x", AXIS_X, 0),
				   layout_length(layout, "y", AXIS_Y, 0),
				   layout_length(layout, "size", AXIS_Y, 0));
}

void element_icon_sequence(struct layout *layout)
{
	static const struct {
		const char *name;
		int x, y;
	} directions[] = {{"right", 1, 0}, {"left", -1, 0}, {"down", 0, 1}, {"up", 0, -1}};
	const cJSON *icons = layout_value(layout, "icons");
	int direction = layout_choice(layout, "direction", NAMES(directions));
	int size = layout_length(layout, "size", AXIS_Y, 0);
	int pitch = size + layout_int(layout, "spacing", size / 4);
	int x = layout_length(layout, "x", AXIS_X, 0);
	int y = layout_length(layout, "y", AXIS_Y, 0);
	int bottom = y;

	if (!cJSON_IsArray(icons))
		layout_fail(layout, -EINVAL, "icons: expected a list of names, got %s",
			    json_type_name(icons));
	for (const cJSON *item = icons->child; item && layout->status >= 0; item = item->next) {
		const char *name = cJSON_IsString(item) ? item->valuestring : "";
		struct error error = {0};
		uint32_t icon = 0;

		/* The format passes over a wrong name here, though not in `icon`. */
		if (icon_find(name, &icon, &error) == -EINVAL) {
			painter_warn(layout->painter, "left out: %s", error.message);
			continue;
		}
		int ink_bottom = draw_icon(layout, name, x, y, size);
		bottom = MAX(bottom, ink_bottom);
		x += directions[direction].x * pitch;
		y += directions[direction].y * pitch;
	}
	layout->cursor = MAX(bottom, y);
}

void element_qrcode(struct layout *layout)
{
	char scratch[JSON_SCRATCH_SIZE];
	int y = layout_length(layout, "y", AXIS_Y, 0);
	cJSON *command = command_at("qr", layout_length(layout, "x", AXIS_X, 0), y);
	int module = layout_int(layout, "boxsize", 2);
	int border = layout_int(layout, "border", 1);

	if (module < 1 || border < 0)
		layout_fail(layout, -EINVAL, "boxsize must be 1 or more, and border 0 or more");
	cJSON_AddStringToObject(command, "text", layout_text(layout, "data", scratch));
	cJSON_AddNumberToObject(command, "module", module);
	cJSON_AddNumberToObject(command, "border", border);
	cJSON_AddStringToObject(command, "level", "h");
	layout_add_color(command, "color", layout_color(layout, "color", COLOR_BLACK));
	layout_add_color(command, "background", layout_color(layout, "bgcolor", COLOR_WHITE));
	layout_run(layout, command);
	layout->cursor = y + layout->painter->extent.height;
}

void element_dlimg(struct layout *layout)
{
	static const struct {
		const char *name;
		const char *fit;
	} methods[] = {{"stretch", "stretch"},
		       {"crop", "none"},
		       {"cover", "cover"},
		       {"contain", "contain"}};
	char scratch[JSON_SCRATCH_SIZE];
	const char *url = layout_text(layout, "url", scratch);
	int y = layout_length(layout, "y", AXIS_Y, 0);
	int height = layout_length(layout, "ysize", AXIS_Y, 0);
	cJSON *command = command_at("image", layout_length(layout, "x", AXIS_X, 0), y);

	if (strncasecmp(url + strspn(url, " \t\r\n"), "data:", 5) != 0)
		layout_fail(layout, -EINVAL,
			    "url: \"%.60s\" would have to be fetched, and epaperd opens no "
			    "address, file "
			    "or entity; embed the picture as a data: URL, or post it to a layer of "
			    "its own",
			    url);
	if (command)
		cJSON_AddItemToObject(command, "image", cJSON_CreateStringReference(url));
	cJSON_AddNumberToObject(command, "width", layout_length(layout, "xsize", AXIS_X, 0));
	cJSON_AddNumberToObject(command, "height", height);
	cJSON_AddNumberToObject(command, "rotate", layout_number(layout, "rotate", 0));
	cJSON_AddStringToObject(
		command, "fit",
		methods[layout_choice(layout, "resize_method", NAMES(methods))].fit);
	layout_run(layout, command);
	layout->cursor = y + height;
}
