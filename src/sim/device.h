/* The model in the real world: on the monotonic clock, with its glass in a PNG file and its wires
 * in a trace. The simulator's bus and the tests' stand-in for the kernel both drive one. */
#pragma once

#include "base/error.h"
#include "bus/bus.h"
#include "config/config.h"
#include "sim/model.h"
#include "sim/trace.h"

struct device {
	struct model *model;
	struct config_sim config;
	struct trace trace;
	uint64_t start_us;     /* of the monotonic clock */
	uint64_t wire_free_us; /* likewise */
	uint64_t traced_us;    /* in the panel's time */
	bool owes_wait;	       /* it has been busy since the trace's last "wait" */
	unsigned selects, traced_selects;
	unsigned saved_changes;
	bool holds_refresh; /* for tests: time stands still while the glass is driven */
	bool glass_from_png;
	bool png_failed;
};

/* Call device_clear() afterwards, even if this fails. */
int device_init(struct device *device, const struct panel_facts *facts,
		const struct config_sim *config, struct sim_logger logger, struct error *error);
void device_clear(struct device *device);

/* Sleeps for as long as that many bits take on the wire. */
void device_spend_wire_time(struct device *device, size_t bits, uint32_t hz);

/* Brings the model up to the present. Only here and in device_look() can its work end. */
void device_advance(struct device *device);
/* When device_advance() is next due, on the monotonic clock, or USEC_NEVER. */
uint64_t device_deadline_us(const struct device *device);

/* The host reads BUSY. At speed 0 this is what ends the panel's work, so that a host which does
 * not wait is caught even then. */
bool device_look(struct device *device);

void device_set_line(struct device *device, enum bus_line line, bool level);
/* As model_select(). */
void device_select(struct device *device, unsigned selects);
void device_command(struct device *device, uint8_t code, uint32_t hz);
void device_write(struct device *device, const uint8_t *data, size_t length, uint32_t hz);
void device_read(struct device *device, uint8_t *data, size_t length, uint32_t hz);

/* Brings both files up to date. With `end_of_command`, no more data follows the last command. */
void device_save(struct device *device, bool end_of_command);
