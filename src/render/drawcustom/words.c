/* text and multiline. */
#include "render/drawcustom/elements.h"

#include <stdio.h>
#include <string.h>

#include "render/draw/commands/command.h"
#include "render/drawcustom/lines.h"

#define DEFAULT_SIZE 20
#define TAG_SIZE 16

static const char *const aligns[] = {"left", "center", "right"};

struct words {
	struct face face;
	struct point at;
	struct anchor anchor; /* zero for the top left */
	int align;
	struct color color;
	bool parse_colors;
	int spacing;
	int stroke_width;
	struct color stroke_color;
};

static void add_run(cJSON *runs, const char *text, size_t length, struct color color)
{
	CLEANUP(free) char *copy = strndup(text, length);
	cJSON *run = copy && runs && length > 0 ? cJSON_CreateObject() : NULL;

	cJSON_AddStringToObject(run, "text", copy);
	layout_add_color(run, "color", color);
	cJSON_AddItemToArray(runs, run);
}

/* "[red]hot[/red]" to runs. A tag that is not closed, or names no colour, is text. */
static cJSON *colored_runs(const struct layout *layout, const char *text)
{
	cJSON *runs = cJSON_CreateArray();
	const char *last_close = NULL;

	for (const char *at = text; (at = strstr(at, "[/")); at++)
		last_close = at;
	for (const char *open = text;
	     (open = strchr(open, '[')) && last_close && open < last_close;) {
		char name[TAG_SIZE];
		char close[TAG_SIZE + 3];
		struct color color;

		size_t length = strcspn(open + 1, "[]");
		snprintf(name, sizeof(name), "%.*s", (int)MIN(length, sizeof(name) - 1), open + 1);
		snprintf(close, sizeof(close), "[/%s]", name);
		const char *inside = open + 1 + length + 1;
		const char *end = inside[-1] == ']' && layout_color_named(layout, name, &color)
					  ? strstr(inside, close)
					  : NULL;
		if (!end) {
			open++;
			continue;
		}
		add_run(runs, text, (size_t)(open - text), COLOR_BLACK);
		add_run(runs, inside, (size_t)(end - inside), color);
		open = text = end + strlen(close);
	}
	add_run(runs, text, strlen(text), COLOR_BLACK);
	return runs;
}

/* Takes over `text`, a string or runs, and measures it. The caller places and runs the command. */
static cJSON *text_command(struct layout *layout, const struct words *words, cJSON *text,
			   struct text_extent *ret)
{
	cJSON *command = face_command(&words->face);
	struct text_measure measure = {0};

	if (!cJSON_AddItemToObject(command, "text", text))
		cJSON_Delete(text);
	cJSON_AddNumberToObject(
		command, "line_height",
		MAX(words->face.ascent + 2 * words->stroke_width + words->spacing, 1));
	cJSON_AddStringToObject(command, "align", aligns[words->align]);
	layout_add_color(command, "color", words->color);
	cJSON_AddNumberToObject(command, "stroke_width", words->stroke_width);
	layout_add_color(command, "stroke_color", words->stroke_color);
	if (layout->status >= 0)
		layout->status = MIN(command_measure_text(layout->painter, command, &measure), 0);

	/* Pillow's box of the ink reaches at least to the baseline. */
	*ret = measure.extent;
	ret->ascent = words->face.ascent;
	ret->descent = words->face.descent;
	ret->ink_top = MAX(ret->ink_top, 0);
	ret->ink_bottom = MAX(ret->ink_bottom, 0);
	return command;
}

static void run_at(struct layout *layout, cJSON *command, int x, int y)
{
	cJSON_AddNumberToObject(command, "x", x);
	cJSON_AddNumberToObject(command, "y", y);
	layout_run(layout, command);
}

/* The runs, as a list of them for each line that has any. */
static cJSON *split_runs(const cJSON *runs)
{
	cJSON *lines = cJSON_CreateArray();
	cJSON *line = NULL;

	for (const cJSON *run = runs ? runs->child : NULL; run && lines; run = run->next) {
		for (char *rest = cJSON_GetStringValue(json_member(run, "text")); rest;) {
			const char *part = strsep(&rest, "\n");

			if (part[0] && !line)
				cJSON_AddItemToArray(lines, line = cJSON_CreateArray());
			cJSON *piece = part[0] && line ? cJSON_CreateObject() : NULL;
			cJSON_AddStringToObject(piece, "text", part);
			if (piece)
				cJSON_AddItemToObject(
					piece, "color",
					cJSON_Duplicate(json_member(run, "color"), true));
			cJSON_AddItemToArray(line, piece);
			line = rest ? NULL : line;
		}
	}
	return lines;
}

/* With colours the format places each line alone, by its top. `align` acts as a second anchor, and
 * the vertical anchor counts only for several lines. */
static int draw_colored(struct layout *layout, const struct words *words, const char *text)
{
	CLEANUP(cJSON_Delete) cJSON *runs = colored_runs(layout, text);
	CLEANUP(cJSON_Delete) cJSON *lines = split_runs(runs);
	const struct text_extent sample = face_measure(layout, &words->face, "Ay");
	double pitch = sample.ink_top + sample.ink_bottom + words->spacing;
	double height = cJSON_GetArraySize(lines) * pitch - words->spacing;
	int halves = words->align + (words->anchor.horizontal == 'm') +
		     2 * (words->anchor.horizontal == 'r');
	double top = words->at.y;
	int bottom = (int)top;

	if (strchr(text, '\n') && words->anchor.vertical == 'm')
		top -= floor(height / 2);
	else if (strchr(text, '\n') && words->anchor.vertical == 'b')
		top -= height;
	while (lines && lines->child && layout->status >= 0 && fabs(top) < DRAW_LENGTH_MAX) {
		struct text_extent extent;
		cJSON *command =
			text_command(layout, words, cJSON_DetachItemFromArray(lines, 0), &extent);

		run_at(layout, command, (int)(words->at.x - halves * (extent.width / 2.0)),
		       (int)top + extent.ink_top);
		bottom = (int)top + extent.ink_top + extent.ink_bottom;
		top += pitch;
	}
	return bottom;
}

/* Returns the bottom of the ink. */
static int draw_words(struct layout *layout, const struct words *words, const char *text)
{
	struct text_extent extent;
	int x = (int)words->at.x;
	int y = (int)words->at.y;

	if (layout->status < 0 || !text[0])
		return y;
	if (words->parse_colors)
		return draw_colored(layout, words, text);

	cJSON *command = text_command(layout, words, cJSON_CreateString(text), &extent);
	const struct anchor top_left = {'l', extent.lines > 1 ? 'a' : 't'};
	anchor_apply(words->anchor.horizontal ? words->anchor : top_left, &extent, &x, &y);
	run_at(layout, command, x, y);
	return y + extent.span + extent.ink_bottom;
}

void words_label(struct layout *layout, const char *text, struct point at, int size,
		 const char *anchor, struct color color)
{
	const struct words words = {.face = face_choose(layout, size),
				    .at = at,
				    .anchor = {anchor[0], anchor[1]},
				    .color = color};

	draw_words(layout, &words, text);
}

static struct words read_words(struct layout *layout, const char *default_anchor)
{
	char scratch[JSON_SCRATCH_SIZE];
	int below = layout->cursor + layout_int(layout, "y_padding", 10);
	int size = layout_length(layout, "size", AXIS_Y, DEFAULT_SIZE);

	if (size < 1)
		layout_fail(layout, -EINVAL, "size: it must be 1 or more");

	struct words words = {
		.face = face_choose(layout, MAX(size, 1)),
		.at = {layout_length(layout, "x", AXIS_X, 0),
		       layout_length(layout, "y", AXIS_Y,
				     layout_length(layout, "start_y", AXIS_Y, below))},
		.align = layout_choice(layout, "align", NAMES(aligns)),
		.color = layout_pen(layout, "color"),
		.parse_colors = layout_bool(layout, "parse_colors", false),
		.stroke_width = layout_int(layout, "stroke_width", 0),
		.stroke_color = layout_color(layout, "stroke_fill", COLOR_WHITE),
	};
	const char *given = layout_text(layout, "anchor", scratch);
	struct error error = {0};

	if ((given[0] || default_anchor) &&
	    anchor_parse(given[0] ? given : default_anchor, &words.anchor, &error) < 0)
		layout_fail(layout, -EINVAL, "%s", error.message);
	return words;
}

void element_text(struct layout *layout)
{
	struct words words = read_words(layout, NULL);
	CLEANUP(free) char *text = layout_shown(layout, "value");
	CLEANUP(free) char *fitted = NULL;

	int width = layout_value(layout, "max_width")
			    ? layout_length(layout, "max_width", AXIS_X, 0)
			    : 0;
	words.spacing = layout_int(layout, "spacing", 5);
	if (text && width > 0)
		fitted = layout_bool(layout, "truncate", false)
				 ? lines_truncate(layout, &words.face, text, width)
				 : lines_wrap(layout, &words.face, text, width);
	if (text)
		layout->cursor = draw_words(layout, &words, fitted ? fitted : text);
}

static void drop_line_breaks(char *text)
{
	char *end = text;

	for (; *text; text++)
		if (*text != '\n' && *text != '\r')
			*end++ = *text;
	*end = '\0';
}

void element_multiline(struct layout *layout)
{
	struct words words = read_words(layout, "lm");
	char scratch[JSON_SCRATCH_SIZE];
	const char *delimiter = layout_text(layout, "delimiter", scratch);
	int step = layout_length(layout, "offset_y", AXIS_Y, 0);
	CLEANUP(free) char *text = layout_shown(layout, "value");

	if (!delimiter[0])
		layout_fail(layout, -EINVAL, "delimiter: it is empty; use a character such as |");
	if (text && !strchr(delimiter, '\n'))
		drop_line_breaks(text);

	for (char *line = text; line && layout->status >= 0 && words.at.y < DRAW_LENGTH_MAX &&
				words.at.y > -DRAW_LENGTH_MAX;) {
		char *end = strstr(line, delimiter);
		if (end)
			*end = '\0';
		draw_words(layout, &words, line);
		words.at.y += step;
		line = end ? end + strlen(delimiter) : NULL;
	}
	layout->cursor = (int)words.at.y;
}
