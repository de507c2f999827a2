/* What is to go over the wires, worked out beforehand as a list of steps. Pure. */
#pragma once

#include "panel/panel.h"

#define PLAN_STEPS_MAX 64

/* How long a controller needs once it has power. */
#define POWER_UP_US (20 * USEC_PER_MSEC)
/* Waveshare's HATs before revision 2.3 cut the panel's power if RES# is low for much longer. */
#define RESET_PULSE_US (2 * USEC_PER_MSEC)

enum controller_state {
	CONTROLLER_UNKNOWN,
	CONTROLLER_ASLEEP,
	CONTROLLER_AWAKE,
};

enum step_kind {
	STEP_LINE,
	STEP_DELAY,
	STEP_WRITE,
	STEP_SEQUENCE,
	STEP_WAIT,
	STEP_READ,
};

/* What BUSY is high for. */
enum wait_kind {
	WAIT_RESET,
	WAIT_SOFT_RESET,
	WAIT_CHECK,
	WAIT_PREPARE, /* an activation that leaves the glass alone */
	WAIT_REFRESH,
};

enum reading {
	READ_CHIP_ID,
	READ_USER_ID,
	READ_TEMPERATURE,
	READ_VOLTAGES,
	READ_BREAK,
	READ_PRESENCE, /* a cable that came loose also ends a refresh, as far as BUSY tells */
};

struct step {
	enum step_kind kind;
	bool needs_reads; /* passed over where the wiring turns out to block them */
	union {
		struct {
			enum bus_line line;
			bool level;
		};
		uint64_t delay_us;
		struct {
			uint8_t command;
			uint8_t bytes[4];
			const uint8_t *plane; /* in place of `bytes`, unless NULL */
			size_t length;
		};
		const struct sequence *sequence;
		enum wait_kind wait;
		enum reading reading;
	};
};

struct plan {
	/* The caller sets these. */
	const struct profile *profile;
	struct panel_settings settings;
	bool readback;

	bool resets;
	size_t count;
	struct step steps[PLAN_STEPS_MAX];
};

/* `planes` has room for two of plane_size(), and must last as long as the plan. */
void plan_refresh(struct plan *plan, enum controller_state state,
		  const struct panel_refresh *refresh, uint8_t *planes);
void plan_measure(struct plan *plan, enum controller_state state);
void plan_sleep(struct plan *plan, enum controller_state state);
