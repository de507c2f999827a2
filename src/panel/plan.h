/* What is to go over the wires, worked out beforehand as a list of steps. Pure. */
#pragma once

#include "config/profile_sequence.h"
#include "panel/panel.h"

/* Waveshare's HATs before revision 2.3 cut the panel's power if RES# is low for longer. */
#define RESET_PULSE_LIMIT_US (4 * USEC_PER_MSEC)

enum controller_state {
	CONTROLLER_UNKNOWN,
	CONTROLLER_ASLEEP,
	CONTROLLER_AWAKE,
};

enum step_kind {
	STEP_LINE,
	STEP_PULSE, /* of RES#, by the bus's own clock */
	STEP_DELAY,
	STEP_SELECT,
	STEP_WRITE,
	STEP_WAIT,
	STEP_READ,
};

/* What the controller is busy with. */
enum wait_kind {
	WAIT_NONE,
	WAIT_RESET,
	WAIT_SOFT_RESET,
	WAIT_COMMAND,
	WAIT_CHECK,
	WAIT_POWER,   /* switching the high voltage, which may be as it should be already */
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

struct readback {
	struct panel_readings readings;
	bool blocked; /* the last READ_CHIP_ID brought no answer */
};

/* What the commands so far have done to the controller. {0} after a reset. */
struct chip_state {
	bool high_voltage, asleep;
	bool has_update;
	uint8_t update; /* what the next activation runs, where a register holds that */
};

struct step {
	enum step_kind kind;
	bool needs_reads;    /* passed over where the wiring turns out to block them */
	enum wait_kind wait; /* that a write begins, or that a wait is for */
	union {
		struct {
			enum bus_line line;
			bool level;
		};
		uint64_t duration_us; /* of a wait: after this long it ends with no fault, unless 0
				       */
		unsigned chips;
		struct {
			uint8_t command;
			uint8_t bytes[COMMAND_SHORT_MAX];
			const uint8_t *data; /* in place of `bytes`, unless NULL */
			size_t length;
		};
		enum reading reading;
	};
};

struct plan {
	/* The caller sets these. */
	const struct profile *profile;
	const struct family *family;
	struct panel_settings settings;
	bool readback, can_pulse;

	enum controller_state state; /* before the first step */
	bool resets;
	struct chip_state chip;
	enum wait_kind pending;

	struct step *steps;
	size_t count, most_steps;
	uint8_t *frames; /* packed, one after another */
	size_t frames_used, frames_size;
};

/* Makes room for the longest plan, so that none can fail. 0 or -ENOMEM. */
int plan_init(struct plan *plan);
void plan_clear(struct plan *plan);

void plan_refresh(struct plan *plan, enum controller_state state,
		  const struct panel_refresh *refresh);
void plan_measure(struct plan *plan, enum controller_state state);
void plan_sleep(struct plan *plan, enum controller_state state);

/* For the families. Each adds steps. */
#define PLAN_ADD(plan, ...) plan_add(plan, &(struct step){__VA_ARGS__})
void plan_add(struct plan *plan, const struct step *step);
void plan_reset(struct plan *plan);
/* Data of more than COMMAND_SHORT_MAX bytes must last as long as the plan. */
void plan_send(struct plan *plan, uint8_t command, const uint8_t *data, size_t length);
void plan_send_frame(struct plan *plan, uint8_t command, const struct frame_coding *coding,
		     const struct frame *frame);
/* For whatever the last command began. */
void plan_wait(struct plan *plan);
/* `refresh` is NULL for a sequence with no frame or border. */
void plan_sequence(struct plan *plan, const struct sequence *sequence,
		   const struct panel_refresh *refresh);
uint8_t plan_border(const struct plan *plan, enum waveform_kind kind);
