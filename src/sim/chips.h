/* The controllers as their datasheets and the vendors' traces describe them. This is written apart
 * from src/panel, so that the model and the driver cannot share a mistake. */
#pragma once

#include <stddef.h>

#include "base/util.h"

#define CHIP_READ_HZ_MAX 2500000

enum chip_command_flags {
	COMMAND_READS = 1 << 0,	 /* its data comes from the controller */
	COMMAND_STREAM = 1 << 1, /* any amount of data */
	COMMAND_OTP = 1 << 2,
	COMMAND_WHILE_BUSY = 1 << 3, /* is meant to be sent then */
	COMMAND_NEEDS_CLOCK = 1 << 4,
	COMMAND_NEEDS_ANALOG = 1 << 5,
};

struct chip_command {
	uint8_t code;
	unsigned types; /* a bit for each chip_type.id of its family */
	const char *name;
	uint8_t data_min, data_max;
	unsigned flags;
};

/* The first member of a family's own description of a controller. */
struct chip_type {
	const char *name; /* as a profile spells it */
	const struct sim_family *family;
	unsigned id;
	bool shares_select; /* two of them are told apart by their commands */
	bool needs_no_dc;   /* with no D/C wire, the first byte after its select is the command */
};

/* NULL past the last one, or for a name that no family knows. */
const struct chip_type *chip_type_at(size_t index);
const struct chip_type *chip_type_find(const char *name);

/* NULL if the controller has no such command. */
const struct chip_command *chip_find_command(const struct chip_type *type, uint8_t code);
