/* The program that plays the kernel, and the board behind it:
 *
 *   kernel.c      the socket, and the descriptors that its clients hold
 *   control.c     the test's orders on standard input, and the report
 *   gpio.c        the GPIO character device; gpio_abi.c has both versions of its ioctls
 *   spi.c         spidev
 *   i2c.c         i2c-dev, and the EEPROM of an Inky
 *   wires.c       from levels and bits to the simulated panel
 */
#pragma once

#include <linux/gpio.h>

#include "base/buffer.h"
#include "protocol/json.h"
#include "sim/device.h"

#define CHIPS_MAX 8
#define CHIP_LINES_MAX 64
#define FILES_MAX 64
#define EEPROM_SIZE 256

struct line {
	char name[GPIO_MAX_NAME_SIZE];
	unsigned offset;
	bool held;
	char consumer[GPIO_MAX_NAME_SIZE];
	uint64_t flags; /* GPIO_V2_LINE_FLAG_* */
	bool value;	/* as an output */
	bool pulled_up;
};

struct gpiochip {
	char name[GPIO_MAX_NAME_SIZE], label[GPIO_MAX_NAME_SIZE];
	unsigned line_count;
	struct line lines[CHIP_LINES_MAX];
};

enum file_kind {
	FILE_UNUSED,
	FILE_SPI,
	FILE_I2C,
	FILE_CHIP,
	FILE_V1_HANDLE,
	FILE_V1_EVENT,
	FILE_V2_LINES,
};

/* A descriptor of a client's. */
struct file {
	enum file_kind kind;
	int fd;
	uint64_t id;
	struct gpiochip *chip;
	struct line *lines[GPIO_V2_LINES_MAX];
	unsigned line_count;
	uint32_t event_count;
};

struct spi_state {
	uint32_t bufsiz;
	uint32_t mode, modes_allowed;
	uint32_t hz;
	bool selected; /* the kernel's chip select is low */
	unsigned messages, largest_message;
};

struct eeprom {
	uint8_t bytes[EEPROM_SIZE];
	bool present;
	unsigned at;
	unsigned writes; /* that a chip with one-byte addresses would have stored */
};

struct wires {
	struct line *reset, *dc, *busy, *power; /* NULL where not wired */
	struct line *selects[PANEL_CHIPS_MAX];	/* the first is the kernel's own if NULL */
	bool nine_bits;
	bool busy_inverted;
	bool busy_level;       /* as last reported */
	unsigned selected;     /* a bit for each */
	bool command_in_frame; /* since the chip select fell */
	unsigned shift, shift_bits;
};

struct kernel {
	const char *root;
	struct gpiochip chips[CHIPS_MAX];
	unsigned chip_count;
	bool lines_float; /* a released line turns into an input */
	struct file files[FILES_MAX];
	struct spi_state spi;
	struct eeprom eeprom;
	struct wires wires;
	struct device device;
};

/* control.c */
int control_set_up(struct kernel *kernel, const cJSON *setup, struct error *error);
void control_obey(struct kernel *kernel, const cJSON *order);
/* One line of JSON. */
void control_report(const struct kernel *kernel, FILE *out);

/* gpio.c. Those that return int give 0 or a negative errno. */
struct line_config {
	uint64_t flags;
	bool value;
};
struct gpiochip *gpio_find_chip(struct kernel *kernel, const char *name);
int gpio_claim(struct file *file, const struct file *chip, const uint32_t *offsets, unsigned count,
	       const char *consumer, const struct line_config *configs);
int gpio_configure(struct file *file, const struct line_config *configs);
void gpio_release(struct kernel *kernel, struct file *file);
void gpio_send_edge(struct kernel *kernel, const struct line *line, bool rising);

/* gpio_abi.c. An ioctl that makes a descriptor fills in `made`. */
int gpio_ioctl(struct kernel *kernel, struct file *file, uint32_t number, void *argument,
	       struct file *made);

/* spi.c. The reply's payload goes into `out`. */
int spi_ioctl(struct kernel *kernel, uint32_t number, const void *argument, struct buffer *out);

/* i2c.c. Likewise. */
int i2c_ioctl(struct kernel *kernel, uint32_t number, const void *argument, size_t size,
	      struct buffer *out);

/* wires.c */
/* Carries the lines' levels to the panel, and BUSY back. Call it after any change. */
void wires_settle(struct kernel *kernel);
bool wires_read_line(struct kernel *kernel, const struct line *line);
/* With no `out`, the host has let go of the data wire and reads into `in`. */
void wires_transfer(struct kernel *kernel, const uint8_t *out, uint8_t *in, size_t length,
		    uint32_t hz);
