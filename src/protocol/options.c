#include "protocol/options.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

const char *const command_names[COMMAND_COUNT] = {
	[COMMAND_SHOW] = "show",	 [COMMAND_PREVIEW] = "preview",
	[COMMAND_SNAPSHOT] = "snapshot", [COMMAND_CLEAR] = "clear",
	[COMMAND_REFRESH] = "refresh",	 [COMMAND_SLEEP] = "sleep",
	[COMMAND_STORE] = "store",	 [COMMAND_STATUS] = "status",
	[COMMAND_WATCH] = "watch",	 [COMMAND_TEMPERATURE] = "temperature",
	[COMMAND_PAGE] = "page",
};

const char *const content_names[CONTENT_COUNT] = {
	[CONTENT_IMAGE] = "image",
	[CONTENT_DRAW] = "draw",
	[CONTENT_TEXT] = "text",
	[CONTENT_CARD] = "card",
	[CONTENT_QR] = "qr",
	[CONTENT_DRAWCUSTOM] = "drawcustom",
	[CONTENT_TEST_PATTERN] = "test_pattern",
	[CONTENT_TABLE] = "table",
	[CONTENT_CHART] = "chart",
	[CONTENT_MARKDOWN] = "markdown",
	[CONTENT_LAYOUT] = "layout",
};

/* Each in the order of its enum. */
const char *const fit_names[FIT_COUNT] = {"contain", "cover", "stretch", "none"};
const char *const dither_names[DITHER_COUNT] = {"auto",	    "none",    "floyd-steinberg",
						"atkinson", "ordered", "blue-noise"};
static const char *const kind_names[] = {"auto", "photo", "screen"};
static const char *const align_names[] = {"auto", "left", "center", "right"};
static const char *const wish_names[] = {"auto", "full", "partial", "fast"};
static const char *const format_names[] = {"png", "rows"};

#define FIELD(field)                                                                               \
	.offset = offsetof(struct options, field), .size = sizeof((struct options){0}.field)
#define CHOICES(array) .choices = {array, ARRAY_SIZE(array), sizeof((array)[0])}

/* clang-format off */
const struct option_spec option_specs[] = {
	{"fit", OPTION_CHOICE, "HOW", "how a picture fills the space",
	 CHOICES(fit_names), FIELD(fit)},
	{"dither", OPTION_CHOICE, "METHOD", "how tones become inks",
	 CHOICES(dither_names), FIELD(dither)},
	{"kind", OPTION_CHOICE, "KIND", "what a picture is, if the guess is wrong",
	 CHOICES(kind_names), FIELD(kind)},
	{"rotate", OPTION_ROTATION, "DEGREES", "turn the content clockwise: 0, 90, 180 or 270",
	 FIELD(rotate)},
	{"invert", OPTION_BOOL, NULL, "swap black and white", FIELD(invert)},
	{"threshold", OPTION_NUMBER, "0..1", "where black ends; above 0.5 is darker",
	 .low = 0, .high = 1, FIELD(threshold)},
	{"red", OPTION_BOOL, NULL, "use the red ink", FIELD(red)},
	{"greys", OPTION_BOOL, NULL, "use four greys, where the panel has them", FIELD(greys)},
	{"title", OPTION_STRING, "TEXT", "a heading above the content", FIELD(title)},
	{"footer", OPTION_STRING, "TEXT", "a small line below it", FIELD(footer)},
	{"alert", OPTION_BOOL, NULL, "set the title on a band of red", FIELD(alert)},
	{"mono", OPTION_BOOL, NULL, "text: fixed width, keeping lines and columns", FIELD(mono)},
	{"markup", OPTION_BOOL, NULL, "text: read it as Pango markup", FIELD(markup)},
	{"align", OPTION_CHOICE, "SIDE", "text: how lines are aligned",
	 CHOICES(align_names), FIELD(align)},
	{"size", OPTION_NUMBER, "PIXELS", "text: a fixed size instead of the largest that fits",
	 .low = 0, .high = 2000, FIELD(size)},
	{"font", OPTION_STRING, "NAME", "text: the font, such as \"DejaVu Serif Bold\"", FIELD(font)},
	{"color", OPTION_STRING, "COLOR", "text: its colour, by name or as #rrggbb", FIELD(color)},
	{"refresh", OPTION_CHOICE, "KIND", "the refresh wished for",
	 CHOICES(wish_names), FIELD(refresh)},
	{"wait", OPTION_WAIT, NULL, "reply only when it is on the glass", FIELD(wait)},
	{"urgent", OPTION_BOOL, NULL, "pass quiet hours and the rate limit", FIELD(urgent)},
	{"layer", OPTION_STRING, "NAME", "the layer to post to or clear", FIELD(layer)},
	{"page", OPTION_STRING, "NAME", "the page to post to or clear; pages take turns", FIELD(page)},
	{"region", OPTION_REGION, "X,Y,W,H", "the layer's part of the panel, in pixels or %",
	 FIELD(region)},
	{"z", OPTION_INT, "N", "stacking order; higher lies on top",
	 .low = -1000000, .high = 1000000, FIELD(z)},
	{"ttl", OPTION_DURATION, "TIME", "remove the layer after this long", FIELD(ttl_us)},
	{"stale_after", OPTION_DURATION, "TIME", "mark the layer if no post comes for this long",
	 FIELD(stale_after_us)},
	{"format", OPTION_CHOICE, "FORMAT", "the form of a snapshot or preview",
	 CHOICES(format_names), FIELD(format)},
	{"celsius", OPTION_NUMBER, "DEGREES", "the reading, for the temperature command",
	 .low = -80, .high = 125, FIELD(celsius)},
	{"client", OPTION_STRING, "NAME", "the sender's name in status and the log", FIELD(client)},
};
/* clang-format on */

const struct names option_names = {option_specs, ARRAY_SIZE(option_specs), sizeof(option_specs[0])};

_Static_assert(ARRAY_SIZE(option_specs) <= 64, "options.given has a bit for each");
_Static_assert(sizeof(enum fit) == sizeof(int), "choices are stored as int");

struct options options_default(void)
{
	return (struct options){.threshold = 0.5, .red = true};
}

static int set_number(double *field, const struct option_spec *spec, const cJSON *value,
		      struct error *error)
{
	int r = json_number(value, field, error);

	if (r >= 0 && (*field < spec->low || *field > spec->high))
		return error_set(error, -EINVAL, "%g is not from %g to %g", *field, spec->low,
				 spec->high);
	return r;
}

static int set_rotation(int *field, const cJSON *value, struct error *error)
{
	double degrees = 0;
	int whole = 0;

	int r = json_number(value, &degrees, error);
	if (r < 0)
		return r;
	if (number_to_int(degrees, -360, 360, &whole, NULL) < 0 || whole % 90 != 0)
		return error_set(error, -EINVAL, "%g is not a quarter turn; use 0, 90, 180 or 270",
				 degrees);
	*field = (whole + 360) % 360;
	return 0;
}

static int set_string(char *field, size_t size, const cJSON *value, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	if (strlen(text) >= size)
		return error_set(error, -EINVAL, "longer than the limit of %zu bytes", size - 1);
	text_copy_line(field, size, text);
	text = text_trim(field);
	memmove(field, text, strlen(text) + 1);
	return 0;
}

static int set_wait(enum wait *field, const cJSON *value, struct error *error)
{
	bool wait = false;

	if (cJSON_IsString(value) && name_equal(value->valuestring, "auto"))
		*field = WAIT_AUTO;
	else if (json_bool(value, &wait, NULL) >= 0)
		*field = wait ? WAIT_YES : WAIT_NO;
	else
		return error_set(error, -EINVAL, "expected true, false or \"auto\"");
	return 0;
}

static int set_field(void *field, const struct option_spec *spec, const cJSON *value,
		     struct error *error)
{
	switch (spec->type) {
	case OPTION_BOOL:
		return json_bool(value, field, error);
	case OPTION_CHOICE: {
		int index = json_choice(value, spec->choices, "one of its values", error);
		if (index >= 0)
			memcpy(field, &index, sizeof(index));
		return index;
	}
	case OPTION_NUMBER:
		return set_number(field, spec, value, error);
	case OPTION_INT:
		return json_int(value, (int)spec->low, (int)spec->high, field, error);
	case OPTION_ROTATION:
		return set_rotation(field, value, error);
	case OPTION_DURATION:
		return json_duration(value, field, error);
	case OPTION_STRING:
		return set_string(field, spec->size, value, error);
	case OPTION_REGION:
		return region_parse(value, field, error);
	case OPTION_WAIT:
		return set_wait(field, value, error);
	}
	return -EINVAL;
}

int options_set(struct options *options, const struct option_spec *spec, const cJSON *value,
		struct error *error)
{
	if (cJSON_IsNull(value) || (cJSON_IsString(value) && name_equal(value->valuestring, "")))
		return 0;

	int r = set_field((char *)options + spec->offset, spec, value, error);
	if (r < 0)
		return error_prefix(error, r, "%s", spec->name);
	options->given |= UINT64_C(1) << (spec - option_specs);
	return 0;
}

bool options_given(const struct options *options, const char *name)
{
	int index = names_find(option_names, name);

	return index >= 0 && (options->given >> index & 1) != 0;
}
