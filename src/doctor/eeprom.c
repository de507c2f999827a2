#include "doctor/eeprom.h"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/error.h"
#include "protocol/limits.h"

#define BUS "/dev/i2c-1"
#define ADDRESS 0x50
#define COLOUR_MAX 15
#define SIDE_MIN 64

/* The sizes have their low byte first. A date follows. */
enum { AT_WIDTH = 0, AT_HEIGHT = 2, AT_COLOUR = 4, AT_VARIANT = 6, RECORD_SIZE = 7 };

static bool is_raspberry_pi(void)
{
	CLEANUP(close) int fd = open("/proc/device-tree/model", O_RDONLY | O_CLOEXEC);
	char model[64] = {0};

	return fd >= 0 && read(fd, model, sizeof(model) - 1) > 0 && strstr(model, "Raspberry Pi");
}

int eeprom_read(struct eeprom *ret)
{
	uint8_t start[2] = {0}, record[RECORD_SIZE] = {0};
	/* One transfer, with no STOP after the address: someone else's EEPROM with addresses of one
	 * byte would store the second as data. */
	struct i2c_msg messages[] = {
		{.addr = ADDRESS, .len = sizeof(start), .buf = start},
		{.addr = ADDRESS, .flags = I2C_M_RD, .len = sizeof(record), .buf = record},
	};

	if (!is_raspberry_pi())
		return -ENODEV;
	CLEANUP(close) int fd = open(BUS, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return errno == ENOENT || errno == EACCES ? negative_errno() : -ENODEV;
	if (ioctl(fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){messages, ARRAY_SIZE(messages)}) < 0)
		return -ENODEV;

	*ret = (struct eeprom){
		.width = record[AT_WIDTH] + 256 * record[AT_WIDTH + 1],
		.height = record[AT_HEIGHT] + 256 * record[AT_HEIGHT + 1],
		.variant = record[AT_VARIANT],
	};
	bool is_inkys = MIN(ret->width, ret->height) >= SIDE_MIN &&
			MAX(ret->width, ret->height) <= LIMIT_PANEL_SIDE && record[AT_COLOUR] > 0 &&
			record[AT_COLOUR] <= COLOUR_MAX;
	return is_inkys ? 0 : -ENODEV;
}
