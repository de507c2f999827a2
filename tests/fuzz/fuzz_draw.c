/* Drawing commands, drawcustom payloads, cards and text. Input that is JSON is drawn as it is. Any
 * other input picks commands from the table and awkward values for their parameters, so that none
 * is wasted on a syntax error. */
#include <math.h>
#include <string.h>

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

static enum content content_of(const cJSON *value)
{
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
	const struct palette palette = palette_standard(size % 2 ? "" : "r");
	struct render_context context = {&options, &palette, size % 2 == 0, -1, &warnings, &error};

	if (json_parse(data, size, &value, NULL) < 0)
		value = make_drawing((struct input){data, size});
	enum content content = content_of(value);
	options.mono = size % 3 == 0;
	options.markup = size % 4 == 0;

	CLEANUP(canvas_free)
	struct canvas *canvas = canvas_new(sides[size % 5], sides[size / 5 % 5], CANVAS_WHITE);
	if (canvas && draw_content(content, value, canvas, &context) < 0 && !error.message[0])
		abort();
	return 0;
}
