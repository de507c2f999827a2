/* The daemon's settings, as epaperd.conf(5) describes them. Plain data: copy it, and free nothing.
 *
 *   config_init(&config);
 *   config_load(&config, path, error);          then, for each flag,
 *   config_override(&config, "bus.speed=1MHz", error);
 *   config_finish(&config, error);
 *
 * A failure is -EINVAL, with a message that names the place, the key and the fix. The one exception
 * is a file that cannot be read, which gives its own errno, such as -ENOENT.
 */
#pragma once

#include <stddef.h>

#include "base/buffer.h"
#include "base/error.h"
#include "picture/frame.h"

/* For a key whose default comes from the panel's profile. The daemon resolves these. */
#define CONFIG_UNSET (-1)
#define CONFIG_UNSET_US UINT64_MAX

#define CONFIG_PATH_SIZE 512
#define CONFIG_NAME_SIZE 64

struct config_panel {
	char model[CONFIG_PATH_SIZE]; /* a name, an alias, or the path of a profile */
	struct mounting mounting;
	char border[CONFIG_NAME_SIZE]; /* the name of an ink */
	int vcom_mv;		       /* negative; 0 for the panel's own */
	int x_offset;		       /* bytes, or CONFIG_UNSET */
};

enum bus_backend { BACKEND_UNSET, BACKEND_SPIDEV, BACKEND_SIM };
enum busy_level { BUSY_HIGH, BUSY_LOW };
enum busy_bias { BIAS_PULL_DOWN, BIAS_PULL_UP, BIAS_NONE, BIAS_AS_IS };

enum pin_kind {
	PIN_NONE,   /* not wired */
	PIN_OFFSET, /* `offset` on `chip`, or on bus.gpiochip if `chip` is empty */
	PIN_NAME,   /* the line called `name`, such as GPIO17 */
};

struct config_pin {
	enum pin_kind kind;
	unsigned offset;
	char chip[CONFIG_NAME_SIZE]; /* a label, a name such as gpiochip0, a number or a path */
	char name[CONFIG_NAME_SIZE];
};

/* After config_finish(), `reset` and `busy` are wired, and so is `dc` with four wires. */
struct config_bus {
	enum bus_backend backend;
	char board[CONFIG_NAME_SIZE];
	char spi[CONFIG_PATH_SIZE];
	int speed_hz; /* if not given, 2 MHz until the profile's default replaces it */
	int wires;    /* 3 or 4 */
	char gpiochip[CONFIG_PATH_SIZE]; /* "auto", a label, a name, a number or a path */
	struct config_pin reset, dc, busy, power, cs, cs2;
	/* No key: the board's chip select, which is driven as a GPIO if the kernel leaves it free.
	 */
	struct config_pin board_cs;
	enum busy_level busy_level;
	enum busy_bias busy_bias;
	bool readback;
};

/* Minutes after local midnight. The end may lie before the start; equal means none. */
struct config_hours {
	int start_minute, end_minute;
};

enum out_of_range { OUT_OF_RANGE_DEFER, OUT_OF_RANGE_WARN };
enum on_stop { ON_STOP_KEEP, ON_STOP_CLEAR };

struct config_policy {
	uint64_t full_interval_us; /* 0 for no limit */
	int full_burst;		   /* likewise */
	uint64_t partial_interval_us;
	int partial_burst;
	bool interactive;
	bool fast;
	int max_fast;		   /* or CONFIG_UNSET */
	int max_partials;	   /* or CONFIG_UNSET; 0 never refreshes partially */
	int ghost_limit;	   /* or CONFIG_UNSET; 0 for no limit */
	uint64_t refresh_every_us; /* 0 for never */
	uint64_t sleep_after_us;   /* or CONFIG_UNSET_US */
	struct config_hours quiet_hours;
	enum out_of_range out_of_range;
	enum on_stop on_stop;
};

struct config_pages {
	uint64_t every_us; /* 0 for never */
};

enum temperature_source {
	TEMPERATURE_AUTO,
	TEMPERATURE_PANEL,
	TEMPERATURE_FIXED,
	TEMPERATURE_FILE,
};

struct config_temperature {
	enum temperature_source source;
	double celsius;		     /* temperature.value */
	char file[CONFIG_PATH_SIZE]; /* empty for none; never empty with TEMPERATURE_FILE */
};

struct config_socket {
	char path[CONFIG_PATH_SIZE]; /* empty for paths_socket() */
	int mode;
	char group[CONFIG_NAME_SIZE]; /* a name or number; empty for "epaper" if that exists */
};

struct config_sim {
	double speed;		    /* 1 is real time, 10 is ten times as fast, 0 is instant */
	char png[CONFIG_PATH_SIZE]; /* empty for none */
	char trace[CONFIG_PATH_SIZE];
};

struct config_render {
	uint64_t timeout_us;
	int memory_mib;
	uint64_t idle_us;
};

struct config {
	struct config_panel panel;
	struct config_bus bus;
	struct config_policy policy;
	struct config_pages pages;
	struct config_temperature temperature;
	struct config_socket socket;
	struct config_sim sim;
	struct config_render render;
	uint64_t given; /* a bit for each key that was set; see config_given() */
};

void config_init(struct config *config);

/* A relative path in the file starts from the file's directory. */
int config_load(struct config *config, const char *path, struct error *error);
/* `name` is for messages. */
int config_parse(struct config *config, const char *name, const void *data, size_t length,
		 struct error *error);

/* `key` is SECTION.KEY. An empty value brings the default back. */
int config_set(struct config *config, const char *key, const char *value, struct error *error);
/* "SECTION.KEY=VALUE" */
int config_override(struct config *config, const char *assignment, struct error *error);

/* Fills in the board's pins where none was given, and checks the keys against each other. */
int config_finish(struct config *config, struct error *error);

/* Whether the file or an override set `key`. */
bool config_given(const struct config *config, const char *key);

/* The first key that starts with `prefix` ("bus.", say, or "") and differs, or NULL. */
const char *config_difference(const struct config *a, const struct config *b, const char *prefix);

/* Appends every key with its value, as a file that reads back the same. 0 or -ENOMEM. */
int config_format(const struct config *config, struct buffer *out);
/* Appends a line for each key: SECTION.KEY, a tab, its default, a tab, its meaning. Likewise. */
int config_list_keys(struct buffer *out);

/* A pin as the file writes it. Returns `out`. */
#define CONFIG_PIN_TEXT_SIZE (CONFIG_NAME_SIZE + 16)
const char *config_format_pin(char out[CONFIG_PIN_TEXT_SIZE], const struct config_pin *pin);
