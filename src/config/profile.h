/* A panel as data: its size, inks, limits, timings and register values. epaperd-panel(5) describes
 * the file. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "picture/frame.h"

#define PROFILE_FORMAT 2
#define PROFILE_NAME_SIZE 64
#define PROFILE_TEXT_SIZE 200
#define PROFILE_ALIASES_MAX 8
#define PROFILE_VARIANTS_MAX 4
#define PROFILE_SIDE_MAX 2048
#define PROFILE_RESETS_MAX 4
#define SEQUENCE_SIZE 1536

enum profile_sensor {
	SENSOR_NONE,	 /* the waveform takes no notice of the temperature */
	SENSOR_HOST,	 /* the host tells the controller */
	SENSOR_INTERNAL, /* the controller measures it, and bus.readback can read it */
};

/* Instructions in the order of sending, which profile_sequence.h reads. */
struct sequence {
	uint16_t size;
	uint8_t bytes[SEQUENCE_SIZE];
};

/* How the glass is wired to the controller. On an SSD16xx that scans its gates forwards, and with
 * neither flip, the top left pixel of the picture is the highest bit of byte `x_offset` in RAM row
 * 0. A flip mirrors the picture within its own width or height, after any turn. */
struct profile_glass {
	int chips;     /* 1, or 2 side by side */
	int ram_width; /* one controller's RAM, in pixels: a multiple of 8 */
	int ram_height;
	int x_offset; /* bytes of RAM before the first visible column */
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

/* The order in which the pixels of a frame are sent, after glass.turned. */
struct profile_layout {
	int row;  /* pixels in a row on the wire, or 0 for the picture's or a chip's share of it */
	int skip; /* how many of them come before the picture */
	bool flip_x, flip_y;
	bool folded; /* the first row, the last, the second, the last but one, and so on */
};

#define BORDER_NONE (-1)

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
	int border; /* in place of the ink's, or BORDER_NONE */
	/* Unless the profile is written out: */
	int forced_celsius; /* told to the controller in place of the true one, or 0 */
	uint8_t load;	/* what the controller is to run before the commands, or 0 for nothing */
	uint8_t update; /* and for the refresh itself */
};

/* Plain data: it needs no freeing. */
struct profile {
	char path[PATH_MAX];
	uint64_t digest; /* of its keys and values, with those of its bases: to notice an edit */
	char model[PROFILE_NAME_SIZE]; /* the file's name, without its ending */
	char title[PROFILE_TEXT_SIZE];
	char aliases[PROFILE_ALIASES_MAX][PROFILE_NAME_SIZE];
	size_t alias_count;
	char checked_against[PROFILE_TEXT_SIZE];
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
	/* Its sequences hold all that is sent. If not, its family adds the frames and the rest. */
	bool written_out;
	bool two_selects;
	struct profile_layout layout;
	struct sequence setup;	   /* before each waveform's commands */
	struct sequence power_off; /* after them */
	struct sequence sleep;
	int border[PALETTE_MAX]; /* the controller's value for each ink, or BORDER_NONE */

	uint64_t command_delay_us; /* before each command */
	uint64_t power_wait_us;	   /* from power until the first reset */
	uint64_t reset_pulse_us;
	uint64_t reset_wait_us; /* from the end of a reset until BUSY can be trusted */
	int resets;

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
