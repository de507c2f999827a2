/* What a profile need not say, because it follows from the controller. */
#pragma once

#include "base/names.h"
#include "config/profile.h"

enum command {
	CMD_GATES = 0x01,
	CMD_DEEP_SLEEP = 0x10,
	CMD_ENTRY_MODE = 0x11,
	CMD_SOFT_RESET = 0x12,
	CMD_DETECT_HIGH_VOLTAGE = 0x14,
	CMD_DETECT_SUPPLY = 0x15,
	CMD_SELECT_SENSOR = 0x18,
	CMD_WRITE_TEMPERATURE = 0x1a,
	CMD_READ_TEMPERATURE = 0x1b,
	CMD_ACTIVATE = 0x20,
	CMD_UPDATE = 0x22,
	CMD_DETECT_BREAK = 0x23,
	CMD_RAM_BLACK = 0x24,
	CMD_RAM_RED = 0x26,
	CMD_VCOM = 0x2c,
	CMD_READ_USER_ID = 0x2e,
	CMD_READ_STATUS = 0x2f,
	CMD_WAVEFORM = 0x32,
	CMD_BORDER = 0x3c,
	CMD_X_WINDOW = 0x44,
	CMD_Y_WINDOW = 0x45,
	CMD_X_COUNTER = 0x4e,
	CMD_Y_COUNTER = 0x4f,
};

/* The stages that CMD_UPDATE chooses and CMD_ACTIVATE runs, from the highest bit down. */
enum update_stage {
	UPDATE_CLOCK_ON = 0x80,
	UPDATE_ANALOG_ON = 0x40,
	UPDATE_READ_SENSOR = 0x20,
	UPDATE_LOAD_OTP = 0x10,
	UPDATE_MODE_2 = 0x08, /* an initial display on a controller with one RAM address */
	UPDATE_DISPLAY = 0x04,
	UPDATE_ANALOG_OFF = 0x02,
	UPDATE_CLOCK_OFF = 0x01,
};

enum controller_feature {
	HAS_SOFT_RESET = 1 << 0,     /* its start-up wants CMD_SOFT_RESET */
	HAS_SECOND_RAM = 1 << 1,     /* CMD_RAM_RED, and display mode 2 */
	HAS_SENSOR = 1 << 2,	     /* CMD_SELECT_SENSOR and CMD_READ_TEMPERATURE */
	HAS_STATUS = 1 << 3,	     /* CMD_READ_STATUS */
	HAS_USER_ID = 1 << 4,	     /* CMD_READ_USER_ID */
	HAS_VOLTAGE_CHECKS = 1 << 5, /* CMD_DETECT_HIGH_VOLTAGE and CMD_DETECT_SUPPLY */
	HAS_COOL_DOWN = 1 << 6,	     /* CMD_DETECT_HIGH_VOLTAGE takes a byte */
	HAS_BREAK_CHECK = 1 << 7,    /* CMD_DETECT_BREAK */
	HAS_SHORT_Y = 1 << 8,	     /* a Y address is one byte */
	HAS_WHOLE_DEGREES = 1 << 9,  /* the temperature register is one byte */
	HAS_FINE_VCOM = 1 << 10,     /* CMD_VCOM counts in 20 mV, and not in 25 mV */
	HAS_UNEVEN_VCOM = 1 << 11,   /* some of its values lie one below that rule */
	HAS_X_IN_PIXELS = 1 << 12,   /* an X address counts pixels, and not bytes */
	HAS_MORE_OTP = 1 << 13,	     /* 0x16 and 0x17 program it too */
};

struct chip {
	const char *name;
	int ram_width, ram_height;
	unsigned waveform_bytes;
	uint8_t border[3]; /* white, black and a colour */
	int partial_border;
	unsigned features;
};

#define SSD16XX_CHIP_COUNT 10
extern const struct chip ssd16xx_chips[SSD16XX_CHIP_COUNT];

const struct chip *chip_of(const struct profile *profile);

static inline bool chip_has(const struct profile *profile, enum controller_feature feature)
{
	return chip_of(profile)->features & feature;
}
