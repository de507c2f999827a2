/* A spidev device: mode 0, MSB first, eight bits to a word. */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct spi_options {
	uint32_t hz;
	bool half_duplex; /* reads come back on the data-out wire */
	bool own_select;  /* a GPIO line is the chip select, so the kernel's should rest */
};

/* Start with {.fd = -1}. */
struct spi {
	int fd;
	uint32_t hz;
	uint8_t found_mode;
	size_t message_max; /* bytes */
};

/* The errors are those of spidev_open(). */
int spi_open(struct spi *spi, const char *path, struct spi_options options, struct error *error);
/* Puts the mode back, since the kernel keeps it for the next user. */
void spi_close(struct spi *spi);

/* Opens and closes it, and changes nothing. */
int spi_check(const char *path, struct error *error);
size_t spi_bufsiz(void);

/* One message each, of at most `message_max` bytes. A negative errno on failure. With
 * `keep_selected`, the kernel's chip select stays low until the end of the next message. */
int spi_send(const struct spi *spi, const uint8_t *data, size_t length, uint32_t hz,
	     bool keep_selected);
int spi_receive(const struct spi *spi, void *data, size_t length, uint32_t hz);
