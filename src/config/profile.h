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
#define PROFILE_VARIANTS_MAX 4
#define PROFILE_SIDE_MAX 2048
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

/* How the glass is wired to the controller. On an SSD16xx with TB=0 in command 0x01 and neither
 * flip, the top left pixel of the picture is the highest bit of byte `x_offset` in RAM row
 * `y_offset`. A flip mirrors the picture within its own width or height, after any turn. */
struct profile_glass {
	int chips;     /* 1, or 2 side by side */
	int ram_width; /* one controller's RAM, in pixels: a multiple of 8 */
	int ram_height;
	int x_offset; /* bytes of RAM before the first visible column */
	int y_offset; /* rows, likewise */
	bool turned;  /* the picture lies in the RAM turned clockwise by 90 degrees */
	bool flip_x, flip_y;
	bool otp_waveform;	   /* the OTP holds a waveform for a full refresh */
	bool otp_partial_waveform; /* and one for display mode 2 */
	/* The glass shows the opposite of the datasheets' "1 is white" or "1 is red". */
	bool invert_black, invert_red;
	/* For black, dark grey, light grey and white in a grey refresh: 2 is the bit in the first
	 * RAM, and 1 that in the second. */
	uint8_t grey_bits[4];
	int grey_celsius; /* the temperature that picks a grey waveform from the OTP, or 0 */
};

enum waveform_kind {
	WAVEFORM_FULL, /* every panel has it */
	WAVEFORM_FAST,
	WAVEFORM_GREY,
	WAVEFORM_PARTIAL,
	WAVEFORM_COUNT,
};

/* As profiles and the protocol spell them. */
extern const char *const waveform_names[WAVEFORM_COUNT];

/* One kind of refresh. */
struct profile_waveform {
	bool present;
	/* It draws the first so many inks of the palette. One that does not flash also needs a
	 * glass that shows no others. */
	unsigned inks;
	bool flashes; /* it drives every pixel, and so needs no old frame */
	bool cleans;  /* it leaves no ghost of earlier pictures */
	double min_celsius;
	uint64_t typical_us; /* how long BUSY shows it at room temperature */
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
	char controller_name[PROFILE_NAME_SIZE]; /* such as "SSD1681" */

	/* For finding one's panel. Panels of one maker, size and set of inks look alike. */
	char maker[PROFILE_NAME_SIZE];	 /* or empty */
	double inches;			 /* the diagonal, or 0 */
	char tell_by[PROFILE_TEXT_SIZE]; /* what sets it apart from its look-alikes, or empty */
	uint8_t eeprom_variants[PROFILE_VARIANTS_MAX]; /* that an Inky's EEPROM gives for it */
	size_t eeprom_variant_count;

	int width, height;	/* with panel.rotate = 0 */
	struct palette palette; /* with the two greys if there is a grey waveform */
	struct profile_glass glass;

	bool full_after_reset; /* the first refresh after a reset or deep sleep must be full */
	struct profile_waveform waveforms[WAVEFORM_COUNT];
	struct sequence setup; /* before either kind of refresh */
	struct profile_border border;
	uint64_t reset_pulse_us;
	uint64_t reset_wait_us; /* from the end of a reset until BUSY can be trusted */

	/* Defaults of [bus]. */
	char board[PROFILE_NAME_SIZE];
	bool busy_low;

	int max_speed_hz, default_speed_hz; /* of SPI writes */
	bool readable;			    /* the controller answers reads */

	enum profile_sensor sensor;
	double min_celsius, max_celsius;

	/* Defaults of [policy]. */
	int max_partials;
	int ghost_limit;
	uint64_t sleep_after_us;
	uint64_t full_interval_us; /* or 0 for the config's own default */
	int max_fast;		   /* fast refreshes between two that clean; likewise */

	int rated_refreshes;
	double sleep_current_ua; /* in deep sleep */
	double awake_current_ua; /* out of reset, with analog off */
};

static inline bool profile_has_waveform(const struct profile *profile, enum waveform_kind kind)
{
	return profile->waveforms[kind].present;
}
