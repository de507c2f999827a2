/* One controller of a panel: what all families have in common, and the work that keeps it busy. */
#pragma once

#include "sim/chips.h"
#include "sim/ram.h"
#include "sim/report.h"

#define CHIP_VALUES_MAX 10
/* For a step whose time no datasheet gives. */
#define CHIP_STEP_US (2 * USEC_PER_MSEC)

struct chip_work {
	const char *what; /* NULL if there is none */
	uint64_t end_us;
	bool drives_glass;
	bool ends_analog, ends_clock, ends_asleep;
};

struct sim_chip {
	struct model *model;
	const struct chip_type *type;
	unsigned index; /* 0 has the first columns */

	uint8_t values[256][CHIP_VALUES_MAX]; /* the data of each command, as last sent */
	bool written[256];		      /* since the last reset */
	bool clock_on;
	bool analog_on; /* its high voltage is across the film */
	bool in_deep_sleep;
	struct chip_work work;
	struct ram ram;
	unsigned full_refreshes, partial_refreshes;

	/* The command whose data is on the wire, or NULL if that goes nowhere. */
	const struct chip_command *command;
	size_t count;
	bool refused; /* it has been reported, so its data need not be */
};

/* Sets the power-on values, and cuts any work short: see chip_abort_work(). The RAM stays. */
void chip_reset(struct sim_chip *chip, const char *cause);
void chip_enter_deep_sleep(struct sim_chip *chip);

/* Keeps the chip busy for at least that long. `what` completes "busy with". */
void chip_start_work(struct sim_chip *chip, const char *what, uint64_t duration_us);
/* Counts the refresh, and is busy for `passes` times its time. The caller drives the glass, which
 * takes its new picture at once. */
void chip_start_refresh(struct sim_chip *chip, enum sim_waveform waveform, unsigned passes);
void chip_finish_work(struct sim_chip *chip);
/* Spoils the glass if it is being driven. With a `cause`, that is a breach. */
void chip_abort_work(struct sim_chip *chip, const char *cause);

/* At its own sensor. */
double chip_celsius(const struct sim_chip *chip);
