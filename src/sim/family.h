/* What a family of controllers adds to the model: the meaning of its commands. The lines, the
 * selects, the counting of data bytes and the breaches that all share are in model.c. */
#pragma once

#include "base/names.h"
#include "sim/model.h"

struct sim_family {
	const struct names *types; /* rows that begin with a struct chip_type */
	/* The first row that fits counts, and one with no name ends them. COMMAND_OTP marks those
	 * that must never be sent. */
	const struct chip_command *commands;
	bool busy_level;  /* of the BUSY pin while a chip works */
	size_t chip_size; /* of its own struct, which begins with a struct sim_chip */

	/* Gives the chip its RAM. 0 or -ENOMEM. */
	int (*init)(struct sim_chip *chip);
	/* The rest of a reset, after `values` are zeroed. */
	void (*reset)(struct sim_chip *chip);
	/* Where two chips share a select: a bit for each that takes the command, and in *code what
	 * it means to them. */
	unsigned (*route)(const struct model *model, uint8_t *code);

	/* The byte of chip->command has arrived. False if the chip cannot take it now. */
	bool (*begin)(struct sim_chip *chip);
	/* Its data: a byte that it has room for, and that is already in `values`; or any number of
	 * them for a COMMAND_STREAM. */
	void (*take)(struct sim_chip *chip, size_t index, uint8_t byte);
	void (*stream)(struct sim_chip *chip, const uint8_t *data, size_t length);
	uint8_t (*give)(struct sim_chip *chip, size_t index);
};

extern const struct sim_family sim_ssd16xx, sim_uc81xx;
