/* The EEPROM in which an Inky tells what it is. */
#pragma once

#include "base/util.h"

struct eeprom {
	int width, height;
	uint8_t variant;
};

/* Reads it on a Raspberry Pi, and touches no other machine's bus. -ENOENT if I2C is off, -EACCES,
 * or -ENODEV where there is no Inky's EEPROM. */
int eeprom_read(struct eeprom *ret);
