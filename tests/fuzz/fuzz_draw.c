/* All content but pictures. Input that is JSON is drawn as it is, and input that starts with # as
 * Markdown. Any other input picks commands from the table and awkward values for their parameters,
 * or builds a layout of them, so that none is wasted on a syntax error. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/commands/command.h"

#define COMMANDS_MAX 24

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct input {
	const uint8_t *data;
	size_t size;
};

static unsigned take(struct input *input)
{
	if (input->size == 0)
		return 0;
	input->size--;
	return *input->data++;
}

static cJSON *make_number(struct input *input)
{
	static const double edges[] = {0,     0.5,    -1,  1e-3, 1e-9, 1e-300, 300,   2000,
				       16384, -16384, 1e6, -1e6, 9e6,  1e12,   1e100, INFINITY};
	unsigned byte = take(input);

	return cJSON_CreateNumber(byte < 224 ? byte % 56 : edges[byte % ARRAY_SIZE(edges)]);
}

static cJSON *make_text(struct input *input)
{
	static const char *const words[] = {"a",	"red",	    "gray",	  "none",
					    "50%",	"mdi:home", "mm",	  "rb",
					    "21.5°C",	"שלום ab",  "",		  "1,,3",
					    "a\n\nb c", "<b>x</b>", "\x1b[1mก\t", "unknown"};

	return cJSON_CreateString(words[take(input) % ARRAY_SIZE(words)]);
}

static cJSON *make_list(struct input *input, cJSON *(*make)(struct input *))
{
	cJSON *list = cJSON_CreateArray();

	for (unsigned count = take(input) % 6; count > 0; count--)
		cJSON_AddItemToArray(list, take(input) % 8 == 7 ? cJSON_CreateNull() : make(input));
	return list;
}

static cJSON *make_numbers(struct input *input)
{
	return make_list(input, make_number);
}

static cJSON *make_value(struct input *input, const struct param *param)
{
	static cJSON *(*const makers[])(struct input *) = {make_number, make_text, make_numbers};

	switch (param->type) {
	case PARAM_BOOL:
		return cJSON_CreateBool(take(input) % 2 == 1);
	case PARAM_CHOICE:
		return cJSON_CreateString(
			names_at(param->choices, take(input) % param->choices.count));
	case PARAM_COLOR:
		return cJSON_CreateString(
			(const char *[]){"red", "white", "#888", "none"}[take(input) % 4]);
	case PARAM_TEXT:
		return make_text(input);
	case PARAM_LIST:
		return make_list(input, makers[take(input) % ARRAY_SIZE(makers)]);
	case PARAM_ANY:
		return makers[take(input) % ARRAY_SIZE(makers)](input);
	default:
		return make_number(input);
	}
}

static cJSON *make_drawing(struct input input)
{
	cJSON *drawing = cJSON_CreateArray();

	for (int i = 0; i < COMMANDS_MAX && input.size > 0; i++) {
		const struct draw_command *row =
			&draw_commands[take(&input) % draw_command_names.count];
		struct args args = command_args(row);
		cJSON *command = cJSON_CreateObject();

		cJSON_AddStringToObject(command, "op", row->name);
		for (const struct param *param = args.params;
		     param && param < args.params + args.count; param++)
			if (param->required || take(&input) % 3 == 1)
				cJSON_AddItemToObject(command, param->name,
						      make_value(&input, param));
		cJSON_AddItemToArray(drawing, command);
	}
	return drawing;
}

static cJSON *make_layout(struct input input)
{
	static const char *const kinds[] = {"row",   "column", "text",	"markdown", "card", "table",
					    "chart", "bar",    "gauge", "icon",	    "qr"};
	cJSON *request = cJSON_CreateObject();
	cJSON *lists[COMMANDS_MAX + 1] = {
		cJSON_AddArrayToObject(cJSON_AddObjectToObject(request, "layout"), "column")};
	unsigned count = 1;

	for (int i = 0; i < COMMANDS_MAX && input.size > 0; i++) {
		unsigned kind = take(&input) % ARRAY_SIZE(kinds);
		unsigned extras = take(&input);
		cJSON *node = cJSON_CreateObject();

		cJSON_AddItemToArray(lists[take(&input) % count], node);
		if (kind < 2)
			lists[count++] = cJSON_AddArrayToObject(node, kinds[kind]);
		else
			cJSON_AddItemToObject(node, kinds[kind],
					      kind == 4 || kind == 5
						      ? make_list(&input, make_numbers)
					      : kind >= 6 && kind <= 8 ? make_number(&input)
								       : make_text(&input));
		if (extras & 1)
			cJSON_AddItemToObject(node, "title", make_text(&input));
		if (extras & 2)
			cJSON_AddItemToObject(node, "footer", make_text(&input));
		if (extras & 4)
			cJSON_AddItemToObject(node, "weight", make_number(&input));
		cJSON_AddBoolToObject(node, "alert", extras > 224);
	}
	return request;
}

static cJSON *make_markdown(const uint8_t *data, size_t size)
{
	CLEANUP(free) char *text = NULL;
	cJSON *request = cJSON_CreateObject();

	if (text_decode(data, size, &text) >= 0)
		cJSON_AddStringToObject(request, "markdown", text);
	return request;
}

/* An object that starts with the name of a content is a request. */
static enum content content_of(const cJSON **value_at)
{
	const cJSON *value = *value_at;
	int named = cJSON_IsObject(value) && value->child
			    ? names_find(NAMES(content_names), value->child->string)
			    : -ENOENT;

	if (named >= 0) {
		*value_at = value->child;
		return (enum content)named;
	}
	if (cJSON_IsArray(value))
		return json_member(value->child, "type") && !json_member(value->child, "op")
			       ? CONTENT_DRAWCUSTOM
			       : CONTENT_DRAW;
	return cJSON_IsObject(value) ? CONTENT_CARD : CONTENT_TEXT;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const int sides[] = {1, 9, 24, 61, 122};
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	struct options options = options_default();
	struct warnings warnings = {0};
	struct error error = {0};
	const struct palette palette =
		palette_standard((const char *[]){"", "r", "y", "rybg"}[size / 2 % 4]);
	struct render_context context = {&options, &palette, -1, &warnings, &error};

	if (size > 0 && data[0] == '#')
		value = make_markdown(data, size);
	else if (json_parse(data, size, &value, NULL) < 0)
		value = (size > 0 && data[size - 1] % 4 == 0 ? make_layout : make_drawing)(
			(struct input){data, size});
	const cJSON *shown = value;
	enum content content = content_of(&shown);
	if (size % 7 == 0)
		text_copy_line(options.title, sizeof(options.title), "Title");
	options.mono = size % 3 == 0;
	options.markup = size % 4 == 0;

	CLEANUP(canvas_free)
	struct canvas *canvas = canvas_new(sides[size % 5], sides[size / 5 % 5], CANVAS_WHITE);
	if (canvas && draw_content(content, shown, canvas, &context) < 0 && !error.message[0])
		abort();
	return 0;
}
