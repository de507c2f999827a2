/* icon, icon_sequence, qrcode and dlimg. */
#include "render/drawcustom/elements.h"

#include <string.h>
#include <strings.h>

#include "render/draw/icons/icons.h"
#include "render/draw/widgets/qr.h"
#include "render/draw/widgets/widgets.h"
#include "render/drawcustom/python_value.h"

/* {"op": name, "x": x, "y": y} */
static cJSON *command_at(const char *name, int x, int y)
{
	cJSON *command = layout_command(name);

	cJSON_AddNumberToObject(command, "x", x);
	cJSON_AddNumberToObject(command, "y", y);
	return command;
}

/* To Pillow an icon is a letter, whose box reaches at least to the baseline. Returns the bottom of
 * that box. */
static int draw_icon(struct layout *layout, const char *name, int x, int y, int size)
{
	char scratch[JSON_SCRATCH_SIZE];
	const char *given = layout_text(layout, "anchor", scratch);
	struct error error = {0};
	struct anchor anchor = {'l', 'a'};
	uint32_t icon = 0;

	int r = icon_find(name, &icon, &error);
	if (r >= 0 && given[0])
		r = anchor_parse(given, &anchor, &error);
	if (r >= 0 && (size < 1 || size > DRAW_FONT_SIZE_MAX))
		r = error_set(&error, -EINVAL, "size: %d is not from 1 to %d", size,
			      DRAW_FONT_SIZE_MAX);
	if (r < 0) {
		layout_fail(layout, r, "%s", error.message);
		return y;
	}

	int baseline = icon_baseline(size);
	struct rect ink = icon_ink(icon, size);
	const struct text_extent extent = {.width = size,
					   .ascent = (7 * size + 7) / 8,
					   .descent = (size + 7) / 8,
					   .ink_top = MAX(baseline - ink.y, 0),
					   .ink_bottom = MAX(ink.y + ink.height - baseline, 0)};
	anchor_apply(anchor, &extent, &x, &y);

	cJSON *command = command_at("icon", x, y - baseline);
	cJSON_AddStringToObject(command, "name", name);
	cJSON_AddNumberToObject(command, "size", size);
	cJSON_AddStringToObject(command, "anchor", "la");
	layout_add_color(command, "color",
			 layout_pen(layout, python_is_true(layout_value(layout, "color"))
						    ? "color"
						    : "fill"));
	cJSON_AddNumberToObject(command, "stroke_width", layout_int(layout, "stroke_width", 0));
	layout_add_color(command, "stroke_color", layout_color(layout, "stroke_fill", COLOR_WHITE));
	layout_run(layout, command);
	return y + extent.ink_bottom;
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

	if (!icons || !cJSON_IsArray(icons)) {
		layout_fail(layout, -EINVAL, "icons: expected a list of names, got %s",
			    json_type_name(icons));
		return;
	}
	for (const cJSON *item = icons->child; item && layout->status >= 0; item = item->next) {
		const char *name = cJSON_IsString(item) ? item->valuestring : "";
		struct error error = {0};
		uint32_t icon = 0;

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
	struct painter *painter = layout->painter;
	CLEANUP(free) char *data = layout_shown(layout, "data");
	const struct rect box = {layout_length(layout, "x", AXIS_X, 0),
				 layout_length(layout, "y", AXIS_Y, 0), DRAW_LENGTH_MAX,
				 DRAW_LENGTH_MAX};
	const struct qr_style style = {.level = QR_HIGH,
				       .module = layout_int(layout, "boxsize", 2),
				       .border = layout_int(layout, "border", 1),
				       .color = layout_color(layout, "color", COLOR_BLACK),
				       .background = layout_color(layout, "bgcolor", COLOR_WHITE),
				       .may_be_empty = true};

	if (style.module < 1 || style.border < 0)
		layout_fail(layout, -EINVAL, "boxsize must be 1 or more, and border 0 or more");
	if (!data || layout->status < 0)
		return;
	painter_begin_widget(painter);
	layout->status = qr_draw(painter, data, box, style);
	painter_end_widget(painter);
	layout->cursor = box.y + painter->extent.height;
	if (layout->status >= 0 && (box.x + painter->extent.width > painter->canvas->width ||
				    layout->cursor > painter->canvas->height))
		painter_warn(painter, "the QR code is %d pixels a side, and runs off the edge",
			     painter->extent.width);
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

	/* Such as "unavailable", where a template had none to give. */
	if (!strpbrk(url, "./:"))
		layout_fail(layout, -EINVAL, "url: \"%.40s\" is no picture", url);
	if (strncasecmp(url + strspn(url, " \t\r\n"), "data:", 5) != 0)
		layout_refuse(
			layout, -EINVAL,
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
