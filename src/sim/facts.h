/* The physical facts of a panel: all that the simulator takes from a profile. It never sees the
 * profile's commands, register values or waveforms. */
#pragma once

#include "base/error.h"
#include "picture/palette.h"
#include "sim/chips.h"
#include "sim/report.h"

#define PANEL_CHIPS_MAX 2

struct profile;

struct panel_facts {
	const struct chip_type *type;
	unsigned chip_count; /* they share the columns equally */
	int width, height;   /* of the picture */
	struct palette palette;

	/* How the glass is wired. A column is a source, and a row a gate. */
	int ram_width, ram_height; /* of an SSD16xx, in pixels; the width is a multiple of 8 */
	int first_source;	   /* those before it lead to no pixel */
	bool turned;		   /* the columns and rows hold the picture turned clockwise... */
	bool flip_x, flip_y;	   /* ...and then mirrored */
	/* The opposite of "1 is white" and "1 is red": in the glass of an SSD16xx, and in a UC81xx
	 * until command 0x50 sets the polarity. */
	bool invert_black, invert_red;

	bool otp_waveform, otp_partial_waveform;
	int otp_grey_celsius; /* for which the OTP of an SSD16xx holds the greys, or 0 */
	bool readable;
	uint32_t write_hz_max;
	uint64_t refresh_us[SIM_WAVEFORM_COUNT]; /* 0 for one that the profile does not time */
};

/* A negative `x_offset` takes the profile's. -EINVAL for a controller that is not modelled. */
int facts_from_profile(const struct profile *profile, int x_offset, struct panel_facts *ret,
		       struct error *error);

static inline int facts_columns(const struct panel_facts *facts)
{
	return facts->turned ? facts->height : facts->width;
}

static inline int facts_rows(const struct panel_facts *facts)
{
	return facts->turned ? facts->width : facts->height;
}

static inline int facts_chip_columns(const struct panel_facts *facts)
{
	return facts_columns(facts) / (int)facts->chip_count;
}

static inline bool facts_have_colour(const struct panel_facts *facts)
{
	return palette_accent(&facts->palette) != INK_BLACK;
}
