/* The controllers as their datasheets and the vendor's traces describe them. This is written apart
 * from src/panel, so that the model and the driver cannot share a mistake. */
#pragma once

#include <stddef.h>

#include "base/util.h"

enum chip_id {
	CHIP_IL3829,
	CHIP_IL3895,
	CHIP_DEE, /* the unnamed controller of the DEE 152152A */
	CHIP_SSD1675,
	CHIP_SSD1680,
	CHIP_SSD1681,
	CHIP_SSD1683,
};

#define CHIP_READ_HZ_MAX 2500000
#define CHIP_PARAMETERS_MAX 10
#define CHIP_LUT_MAX 227

enum lut_layout {
	LUT_NIBBLES, /* 20 phases, with 4 bits of time each */
	LUT_PAIRS,   /* 5 groups of 2 phases */
	LUT_7_GROUPS,
	LUT_12_GROUPS,
	LUT_OPAQUE, /* no datasheet at hand */
};

enum chip_sensor {
	CHIP_SENSOR_NONE,
	CHIP_SENSOR_SELECTED, /* once 0x18 has chosen it */
	CHIP_SENSOR_ALWAYS,   /* the traces use it without 0x18 */
};

struct chip {
	const char *name;
	enum chip_id id;
	enum lut_layout lut_layout;
	enum chip_sensor sensor;
	uint16_t x_mask;
	uint16_t y_mask; /* with 0xff, a Y address is one byte */
	/* The window after a reset. 0 stands for the end of the RAM. */
	uint16_t reset_y_end;
	uint8_t reset_x_end;
	uint8_t reset_border;
	uint8_t reset_status;
	/* Two buffers behind 0x24 that swap at each refresh, and the older 0x21 and 0x3C. */
	bool swaps_buffers;
	bool initial_display; /* what bit 08 of 0x22 means, in place of display mode 2 */
	bool busy_in_soft_reset;
	uint8_t ping_pong_byte; /* of command 0x37 */
};

enum command_flags {
	COMMAND_READS = 1 << 0,	 /* its data comes from the controller */
	COMMAND_STREAM = 1 << 1, /* any amount of data */
	COMMAND_OTP = 1 << 2,
	COMMAND_NEEDS_CLOCK = 1 << 3,
	COMMAND_NEEDS_ANALOG = 1 << 4,
};

struct command {
	uint8_t code;
	unsigned chips; /* a bit for each enum chip_id */
	const char *name;
	uint8_t data_min, data_max;
	unsigned flags;
};

const struct chip *chip_get(enum chip_id id);

/* NULL if the chip has no such command. */
const struct command *chip_find_command(const struct chip *chip, uint8_t code);
