/* text and multiline. */
#include "render/drawcustom/elements.h"

#include <stdio.h>
#include <string.h>

#include "render/draw/commands/command.h"
#include "render/drawcustom/face.h"

#define DEFAULT_SIZE 20
#define TAG_SIZE 16

static const char *const aligns[] = {"left", "center", "right"};

struct words {
	struct face face;
	struct point at;
	struct anchor anchor; /* zero for the top left */
	int align;
	struct color color;
	int max_width; /* 0 for none */
	bool truncate;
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
static cJSON *colored_runs(const char *text)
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
		const char *end = inside[-1] == ']' && layout_color_named(name, &color)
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

static cJSON *text_command(const struct words *words, const char *text)
{
	cJSON *command = layout_command("text");

	if (command && words->parse_colors)
		cJSON_AddItemToObject(command, "text", colored_runs(text));
	else
		cJSON_AddStringToObject(command, "text", text);
	if (words->face.font[0])
		cJSON_AddStringToObject(command, "font", words->face.font);
	cJSON_AddNumberToObject(command, "size", words->face.size);
	cJSON_AddNumberToObject(
		command, "line_height",
		MAX(words->face.ascent + 2 * words->stroke_width + words->spacing, 1));
	cJSON_AddStringToObject(command, "anchor", "ls");
	cJSON_AddStringToObject(command, "align", aligns[words->align]);
	if (words->max_width > 0)
		cJSON_AddNumberToObject(command, "width", words->max_width);
	cJSON_AddBoolToObject(command, "wrap", words->max_width > 0 && !words->truncate);
	layout_add_color(command, "color", words->color);
	cJSON_AddNumberToObject(command, "stroke_width", words->stroke_width);
	layout_add_color(command, "stroke_color", words->stroke_color);
	return command;
}

/* Returns the bottom of the ink. */
static int draw_words(struct layout *layout, const struct words *words, const char *text)
{
	struct text_measure measure = {0};
	int x = (int)words->at.x;
	int y = (int)words->at.y;

	if (strnlen(text, DRAW_TEXT_BYTES_MAX + 1) > DRAW_TEXT_BYTES_MAX)
		layout_fail(layout, -E2BIG, "the text is longer than the limit of %d bytes",
			    DRAW_TEXT_BYTES_MAX);
	if (layout->status < 0 || !text[0])
		return y;

	cJSON *command = text_command(words, text);
	layout->status = MIN(command_measure_text(layout->painter, command, &measure), 0);
	struct text_extent *extent = &measure.extent;
	struct anchor anchor = {'l', extent->lines > 1 && !words->parse_colors ? 'a' : 't'};
	if (words->anchor.horizontal)
		anchor = words->anchor;

	/* With colours, the format places a line by its top, and `align` acts as an anchor. */
	if (words->parse_colors && (extent->lines == 1 || !strchr("mb", anchor.vertical)))
		anchor.vertical = 't';
	if (words->parse_colors && anchor.horizontal == 'l')
		anchor.horizontal = "lmr"[words->align];

	extent->ascent = words->face.ascent;
	extent->descent = words->face.descent;
	anchor_apply(anchor, extent, &x, &y);
	cJSON_AddNumberToObject(command, "x", x);
	cJSON_AddNumberToObject(command, "y", y);
	layout_run(layout, command);
	return y + extent->span + MAX(extent->ink_bottom, 0);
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
	struct words words = {
		.face = face_choose(layout, layout_length(layout, "size", AXIS_Y, DEFAULT_SIZE)),
		.at = {layout_length(layout, "x", AXIS_X, 0),
		       layout_length(layout, "y", AXIS_Y,
				     layout_length(layout, "start_y", AXIS_Y, below))},
		.align = layout_choice(layout, "align", NAMES(aligns)),
		.color = layout_color(layout, "color", COLOR_BLACK),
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

/* Copies the text, with each of the characters in `from` replaced by `to`, or dropped if that is
 * NUL. */
static char *replace_characters(struct layout *layout, const char *text, const char *from, char to)
{
	size_t length = 0;

	char *copy = malloc(strlen(text) + 1);
	if (!copy) {
		layout_fail(layout, -ENOMEM, "out of memory");
		return NULL;
	}
	for (; *text; text++)
		if (!strchr(from, *text))
			copy[length++] = *text;
		else if (to && length > 0 && copy[length - 1] != to)
			copy[length++] = to;
	copy[length] = '\0';
	return copy;
}

void element_text(struct layout *layout)
{
	struct words words = read_words(layout, NULL);
	char scratch[JSON_SCRATCH_SIZE];

	words.max_width = layout_length(layout, "max_width", AXIS_X, 0);
	words.truncate = layout_bool(layout, "truncate", false);
	words.spacing = layout_int(layout, "spacing", 5);

	/* Wrapping flows the words anew, across the text's own line breaks. */
	CLEANUP(free)
	char *text =
		replace_characters(layout, layout_text(layout, "value", scratch),
				   words.max_width > 0 && !words.truncate ? " \t\r\n" : "", ' ');
	if (text)
		layout->cursor = draw_words(layout, &words, text);
}

void element_multiline(struct layout *layout)
{
	struct words words = read_words(layout, "lm");
	char scratch[2][JSON_SCRATCH_SIZE];
	const char *delimiter = layout_text(layout, "delimiter", scratch[0]);
	int step = layout_length(layout, "offset_y", AXIS_Y, 0);

	if (!delimiter[0])
		layout_fail(layout, -EINVAL, "delimiter: it is empty; use a character such as |");
	CLEANUP(free)
	char *text = replace_characters(layout, layout_text(layout, "value", scratch[1]),
					strchr(delimiter, '\n') ? "" : "\r\n", '\0');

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
