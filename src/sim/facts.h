/* The physical facts of a panel: all that the simulator takes from a profile. It never sees the
 * profile's commands, register values or waveforms. */
#pragma once

#include "sim/chips.h"

struct profile;

struct panel_facts {
	enum chip_id chip;
	int ram_width, ram_height; /* pixels; the width is a multiple of 8 */
	int width, height;
	int x_offset; /* bytes of RAM before the first column of the glass */
	bool flip_x, flip_y;
	bool has_red;
	bool invert_black, invert_red;
	bool otp_waveform, otp_partial_waveform;
	bool readable;
	uint32_t write_hz_max;
	uint64_t full_us, partial_us;
};

/* A negative `x_offset` takes the profile's. */
struct panel_facts facts_from_profile(const struct profile *profile, int x_offset);
