#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>

#include "standin/kernel.h"

#define EEPROM_ADDRESS 0x50

/* The EEPROM has addresses of two bytes. Any such chip stores only what a STOP follows. */
int i2c_ioctl(struct kernel *kernel, uint32_t number, const void *argument, size_t size,
	      struct buffer *out)
{
	struct eeprom *eeprom = &kernel->eeprom;
	const uint8_t *at = argument, *end = at + size;
	int count = 0;

	if (number != I2C_RDWR)
		return -ENOTTY;
	for (struct i2c_msg message; at + sizeof(message) <= end; count++) {
		memcpy(&message, at, sizeof(message));
		at += sizeof(message);
		if (message.addr != EEPROM_ADDRESS || !eeprom->present)
			return -EREMOTEIO;
		if (message.flags & I2C_M_RD) {
			for (size_t i = 0; i < message.len; i++)
				buffer_append(out, &eeprom->bytes[eeprom->at++ % EEPROM_SIZE], 1);
			continue;
		}
		if (message.len >= 2)
			eeprom->at = at[0] * 256U + at[1];
		at += message.len;
		eeprom->writes += at >= end && message.len > 1;
	}
	return count;
}
