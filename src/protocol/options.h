/* The vocabulary of a request: its commands, kinds of content and options. The daemon's parser,
 * epctl's flags and help, the bridges' queries and the check of the man pages all read these
 * tables. */
#pragma once

#include "protocol/json.h"
#include "protocol/limits.h"
#include "protocol/region.h"

enum command {
	COMMAND_SHOW,
	COMMAND_PREVIEW,
	COMMAND_SNAPSHOT,
	COMMAND_CLEAR,
	COMMAND_REFRESH,
	COMMAND_SLEEP,
	COMMAND_STORE,
	COMMAND_STATUS,
	COMMAND_WATCH,
	COMMAND_TEMPERATURE,
	COMMAND_PAGE,
	COMMAND_COUNT,
};
extern const char *const command_names[COMMAND_COUNT];

enum content {
	CONTENT_IMAGE,
	CONTENT_DRAW,
	CONTENT_TEXT,
	CONTENT_CARD,
	CONTENT_QR,
	CONTENT_DRAWCUSTOM,
	CONTENT_TEST_PATTERN,
	CONTENT_TABLE,
	CONTENT_CHART,
	CONTENT_MARKDOWN,
	CONTENT_LAYOUT,
	CONTENT_COUNT,
};
extern const char *const content_names[CONTENT_COUNT];

enum fit { FIT_CONTAIN, FIT_COVER, FIT_STRETCH, FIT_NONE, FIT_COUNT };
extern const char *const fit_names[FIT_COUNT];

enum dither {
	DITHER_AUTO,
	DITHER_NONE,
	DITHER_FLOYD_STEINBERG,
	DITHER_ATKINSON,
	DITHER_ORDERED,
	DITHER_BLUE_NOISE,
	DITHER_COUNT,
};
extern const char *const dither_names[DITHER_COUNT];

enum picture_kind { KIND_AUTO, KIND_PHOTO, KIND_SCREEN };
enum align { ALIGN_AUTO, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };
enum wish { WISH_AUTO, WISH_FULL, WISH_PARTIAL, WISH_FAST };
enum wait { WAIT_AUTO, WAIT_NO, WAIT_YES };
enum format { FORMAT_PNG, FORMAT_ROWS };

/* To the `page` command, the page after the present one. No page has this name. */
#define PAGE_NEXT "next"

/* Plain data: it crosses the worker's socket as it is. */
struct options {
	/* Rendering */
	enum fit fit;
	enum dither dither;
	enum picture_kind kind;
	int rotate; /* 0, 90, 180 or 270 */
	bool invert;
	double threshold; /* 0 to 1; 0.5 is neutral, and more is darker */
	bool red;
	bool greys;

	/* Around any content; empty for none */
	char title[256];
	char footer[256];
	bool alert;

	/* The style of `text` */
	bool mono;
	bool markup;
	enum align align;
	double size;		   /* pixels; 0 for the largest that fits */
	char font[FONT_NAME_SIZE]; /* empty for the default */
	char color[32];		   /* likewise */

	/* Scheduling */
	enum wish refresh;
	enum wait wait;
	bool urgent;

	/* Layers */
	char layer[LAYER_NAME_SIZE]; /* empty if not given */
	char page[LAYER_NAME_SIZE];  /* likewise */
	struct region region;
	int z;
	uint64_t ttl_us;	 /* 0 for none */
	uint64_t stale_after_us; /* 0 for none */

	enum format format;
	double celsius;
	char client[LAYER_NAME_SIZE];

	uint64_t given; /* bit i: option_specs[i] was in the request */
};

enum option_type {
	OPTION_BOOL,
	OPTION_CHOICE,
	OPTION_NUMBER,
	OPTION_INT,
	OPTION_ROTATION,
	OPTION_DURATION,
	OPTION_STRING,
	OPTION_REGION,
	OPTION_WAIT,
};

struct option_spec {
	const char *name; /* the key; as a flag it has '-' for '_' */
	enum option_type type;
	const char *argument; /* what help shows for the value; NULL for a boolean */
	const char *help;
	struct names choices;
	double low, high;
	size_t offset, size; /* of its field in struct options */
};

extern const struct option_spec option_specs[];
extern const struct names option_names; /* over option_specs */

struct options options_default(void);

/* Checks the value and stores it. A null or an empty string, which is what a template gives for a
 * missing variable, leaves the default. -EINVAL has a message that starts with the option's name.
 */
int options_set(struct options *options, const struct option_spec *spec, const cJSON *value,
		struct error *error);

/* Whether the request had the option called `name`. */
bool options_given(const struct options *options, const char *name);
