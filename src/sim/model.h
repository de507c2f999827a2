/* A controller and its glass, at the level of wire bytes. Pure: it has no clock and does no I/O.
 *
 *             power             RES# high               0x10
 *   OFF  ---------->  RESET  -------------->  AWAKE  ---------->  DEEP SLEEP
 *  BUSY low         BUSY high   <-- RES# low --+--------------------+  BUSY high
 *                                       BUSY high while it works
 */
#pragma once

#include "sim/facts.h"
#include "sim/ram.h"
#include "sim/report.h"
#include "sim/waveform.h"

enum model_power { MODEL_OFF, MODEL_RESET, MODEL_AWAKE, MODEL_DEEP_SLEEP };

enum lut_source { LUT_FROM_NOWHERE, LUT_FROM_HOST, LUT_FROM_OTP };

/* All that a reset sets back, but for the RAM's window and counters. */
struct model_registers {
	uint8_t values[256][CHIP_PARAMETERS_MAX]; /* the data of each command, as last sent */
	uint8_t lut[CHIP_LUT_MAX];
	enum lut_source lut_source;
	struct waveform otp_waveform;
	double otp_celsius;
	bool temperature_known;
	bool vcom_written;
	bool clock_on, analog_on;
};

/* What keeps BUSY high. */
struct model_work {
	const char *what; /* NULL if nothing does */
	uint64_t end_us;
	bool drives_glass;
	bool ends_analog, ends_clock;
};

/* The command whose data is on the wire. */
struct model_transfer {
	const struct command *command; /* NULL if its data goes nowhere */
	size_t count;
	unsigned breach_kinds; /* each kind is reported once for a command */
};

/* For the files of src/sim; others only read `glass`, `glass_changes` and `work`. */
struct model {
	struct panel_facts facts;
	const struct chip *chip;
	struct sim_faults faults;
	struct sim_logger logger;

	uint64_t now_us;
	bool power_line, reset_line;
	enum model_power power;
	struct model_registers registers;
	struct model_work work;
	struct model_transfer transfer;
	struct ram ram;

	struct frame *glass;
	unsigned glass_changes;
	struct sim_report report;
};

/* Starts without power, with RES# low and white glass. NULL when out of memory. */
struct model *model_new(const struct panel_facts *facts, struct sim_logger logger);
void model_free(struct model *model);
DEFINE_CLEANUP(struct model *, model_free)

/* Time passes only here. */
void model_advance(struct model *model, uint64_t now_us);

void model_set_power(struct model *model, bool level);
void model_set_reset(struct model *model, bool level);
void model_set_faults(struct model *model, const struct sim_faults *faults);

/* `hz` is the clock on the wire. */
void model_command(struct model *model, uint8_t code, uint32_t hz);
void model_write(struct model *model, const uint8_t *data, size_t length, uint32_t hz);
void model_read(struct model *model, uint8_t *data, size_t length, uint32_t hz);

/* The level of the BUSY pin. */
bool model_busy(const struct model *model);
void model_get_report(const struct model *model, struct sim_report *ret);
