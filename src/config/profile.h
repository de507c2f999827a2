/* A panel as data: its size, inks, limits, timings and register values. epaperd-panel(5) describes
 * the file. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "picture/frame.h"

#define PROFILE_FORMAT 1
#define PROFILE_NAME_SIZE 64
#define PROFILE_TEXT_SIZE 200
#define PROFILE_ALIASES_MAX 8
#define SEQUENCE_SIZE 1024

enum controller {
	CONTROLLER_IL3829, /* or SSD1608: like the IL3895, with sixteen-bit Y addresses */
	CONTROLLER_IL3895,
	CONTROLLER_SSD1675,
	CONTROLLER_SSD1675_LIKE, /* the DEE panel's: bit 08 of 0x22 is an initial display */
	CONTROLLER_SSD1680,
	CONTROLLER_SSD1681,
	CONTROLLER_SSD1683,
	CONTROLLER_COUNT,
};

/* As a profile spells it, such as "SSD1681". */
const char *controller_name(enum controller controller);

enum profile_sensor {
	SENSOR_NONE,	 /* the waveform takes no notice of the temperature */
	SENSOR_HOST,	 /* the host writes it to 0x1A */
	SENSOR_INTERNAL, /* the controller measures it, and bus.readback can read it */
};

/* Commands in the order of sending: a command byte, a length byte, that much data, and so on. */
struct sequence {
	uint16_t size;
	uint8_t bytes[SEQUENCE_SIZE];
};

/* How the glass is wired to the controller. With TB=0 in command 0x01 and neither flip, the top
 * left pixel of the picture is the highest bit of byte `x_offset` in RAM row 0. A flip mirrors the
 * picture within its own width or height. */
struct profile_glass {
	int ram_width; /* the controller's RAM, in pixels: a multiple of 8 */
	int ram_height;
	int x_offset; /* bytes of RAM before the first visible column */
	bool flip_x, flip_y;
	bool otp_waveform;	   /* the OTP holds a waveform for a full refresh */
	bool otp_partial_waveform; /* and one for display mode 2 */
	/* The glass shows the opposite of the datasheets' "1 is white" or "1 is red". */
	bool invert_black, invert_red;
};

/* One kind of refresh. */
struct profile_refresh {
	uint64_t typical_us; /* how long BUSY is high at room temperature */
	uint64_t timeout_us;
	double charge_mas;
	/* The rest is the driver's business. */
	struct sequence commands;
	uint8_t load;	/* the argument of 0x22 for a run before the commands, or 0 for none */
	uint8_t update; /* and for the refresh itself */
};

#define BORDER_AS_FULL (-1)

/* Arguments of 0x3C. */
struct profile_border {
	uint8_t full[INK_COUNT];
	int partial; /* or BORDER_AS_FULL */
};

/* Plain data: it needs no freeing. */
struct profile {
	char path[PATH_MAX];
	char model[PROFILE_NAME_SIZE]; /* the file's name, without its ending */
	char title[PROFILE_TEXT_SIZE];
	char aliases[PROFILE_ALIASES_MAX][PROFILE_NAME_SIZE];
	size_t alias_count;
	char checked_against[PROFILE_TEXT_SIZE];
	enum controller controller;

	int width, height; /* with panel.rotate = 0 */
	struct palette palette;
	struct profile_glass glass;

	bool has_partial;
	bool full_after_reset; /* the first refresh after a reset or deep sleep must be full */
	struct profile_refresh full, partial;
	struct sequence setup; /* before either kind of refresh */
	struct profile_border border;
	uint64_t reset_wait_us; /* from the end of a reset until BUSY can be trusted */

	int max_speed_hz, default_speed_hz; /* of SPI writes */
	bool readable;			    /* the controller answers reads */

	enum profile_sensor sensor;
	double min_celsius, max_celsius;
	double partial_min_celsius;

	/* Defaults of [policy]. */
	int max_partials;
	int ghost_limit;
	uint64_t sleep_after_us;

	int rated_refreshes;
	double sleep_current_ua; /* in deep sleep */
	double awake_current_ua; /* out of reset, with analog off */
};

/* `name` is a model, an alias, or the path of a file: anything with a '/' or ending in ".conf".
 * Profiles in ~/.config/epaperd/panels and /etc/epaperd/panels come before the installed ones. An
 * unknown name is -EINVAL, with the nearest right spelling; a wrong file is -EINVAL, with its name
 * and line. */
int profile_load(const char *name, struct profile *ret, struct error *error);

/* The same for one file, and for what it holds. */
int profile_read(const char *path, struct profile *ret, struct error *error);
int profile_parse(const char *path, const void *data, size_t length, struct profile *ret,
		  struct error *error);

/* Calls `visit` for each profile that has a name, in the order of the models. For a file that does
 * not load, `profile` is NULL and `problem` says why. */
typedef void profile_visitor(const struct profile *profile, const struct error *problem,
			     void *context);
int profile_list(profile_visitor *visit, void *context, struct error *error);
