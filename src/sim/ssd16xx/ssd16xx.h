/* The SSD16xx family, for the files of this folder:
 *
 *   chips.c      the controllers and their commands
 *   family.c     what each command does
 *   registers.c  their values after a reset, and the meaning of their data
 *   counter.c    the address counter that walks a window of the RAM
 *   update.c     the update sequence of commands 0x22 and 0x20
 *   lut.c        the host's waveforms
 *   scan.c       from the RAM, through the gates and sources, to the glass
 */
#pragma once

#include "sim/family.h"
#include "sim/film.h"

#define SSD_LUT_MAX 227

enum ssd_id {
	SSD_IL3820,
	SSD_IL3829,
	SSD_IL3895,
	SSD_DEE, /* the unnamed controller of the DEE 152152A */
	SSD_1608,
	SSD_1675,
	SSD_1677,
	SSD_1680,
	SSD_1681,
	SSD_1683,
};

enum ssd_lut_layout {
	LUT_NIBBLES, /* 20 phases, with 4 bits of time each */
	LUT_PAIRS,   /* 5 groups of 2 phases */
	LUT_7_GROUPS,
	LUT_10_GROUPS,
	LUT_12_GROUPS,
	LUT_TABLES, /* one after another, each with its own times */
};

enum ssd_sensor {
	SSD_SENSOR_NONE,
	SSD_SENSOR_SELECTED, /* once 0x18 has chosen it */
	SSD_SENSOR_ALWAYS,   /* the traces use it without 0x18 */
};

struct ssd_type {
	struct chip_type common;
	enum ssd_lut_layout lut_layout;
	enum ssd_sensor sensor;
	uint16_t x_mask; /* above 0xff, an X address is two bytes and counts pixels */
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

enum ssd_plane {
	RAM_NEW,    /* 0x24 */
	RAM_SECOND, /* 0x26, or the buffer that was last shown */
};

/* X counts bytes, and Y rows. */
struct ssd_axis {
	unsigned at, start, end;
	unsigned mask; /* the width of the counter */
};

struct ssd {
	struct sim_chip chip;
	const struct ssd_type *type;
	struct ssd_axis x, y;
	uint8_t lut[SSD_LUT_MAX];
	enum { LUT_FROM_NOWHERE, LUT_FROM_HOST, LUT_FROM_OTP } lut_source;
	struct drive otp_drive;
	double otp_celsius;
	bool knows_temperature;
};

/* chips.c */
extern const struct names ssd_types;
extern const struct chip_command ssd_commands[];

/* registers.c */
void ssd_reset(struct ssd *ssd);
void ssd_take_register(struct ssd *ssd, size_t index, uint8_t byte);
uint8_t ssd_give_register(struct ssd *ssd, size_t index);
/* The Y value that starts at `data`, and how many bytes one has. */
unsigned ssd_y_value(const struct ssd *ssd, const uint8_t *data);
size_t ssd_y_size(const struct ssd *ssd);
double ssd_celsius(const struct ssd *ssd);
void ssd_set_celsius(struct ssd *ssd, double celsius);

/* counter.c */
/* The byte under the counter, or NULL if that is outside the RAM. Moves the counter on. */
uint8_t *ssd_next_byte(struct ssd *ssd, enum ssd_plane plane);
void ssd_write_ram(struct ssd *ssd, enum ssd_plane plane, const uint8_t *data, size_t length);
/* The chequerboard of commands 0x46 and 0x47. */
void ssd_fill_ram(struct ssd *ssd, enum ssd_plane plane, uint8_t pattern);

/* update.c */
void ssd_activate(struct ssd *ssd);
void ssd_load_waveform(struct ssd *ssd, bool mode_2);

/* lut.c. The sequences are by (bit of the second RAM) * 2 + (bit of RAM 0x24). */
struct drive ssd_run_lut(const struct ssd *ssd);

/* scan.c. Runs `drive` on each pixel whose gate is scanned, and on the border. */
void ssd_scan(struct ssd *ssd, const struct drive *drive);
