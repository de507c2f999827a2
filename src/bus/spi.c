#include "bus/spi.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/spi/spidev.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/io.h"
#include "base/parse.h"
#include "bus/access.h"

#define BUFSIZ_PATH "/sys/module/spidev/parameters/bufsiz"
#define BUFSIZ_DEFAULT 4096
/* The kernel rounds each transfer up to its DMA alignment, at most this, before it compares. */
#define DMA_ALIGNMENT 128

size_t spi_bufsiz(void)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	int size;

	if (io_read_file(BUFSIZ_PATH, 64, &text) < 0 || !text.data ||
	    parse_int(text.data, 2, INT_MAX, &size, NULL) < 0)
		return BUFSIZ_DEFAULT;
	return (size_t)size;
}

/* Returns the descriptor. */
static int open_device(const char *path, uint8_t *ret_mode, struct error *error)
{
	CLEANUP(close) int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return error_prefix(
			error,
			access_explain(path, negative_errno(),
				       "turn SPI on (on a Raspberry Pi: `sudo raspi-config "
				       "nonint do_spi 0`, or dtparam=spi=on in config.txt and "
				       "a reboot), or name another device",
				       error),
			"bus.spi");
	if (ioctl(fd, SPI_IOC_RD_MODE, ret_mode) < 0)
		return error_set(
			error, -EINVAL,
			"bus.spi: %s is not an SPI device; name one such as /dev/spidev0.0", path);
	return TAKE_FD(fd);
}

int spi_check(const char *path, struct error *error)
{
	uint8_t mode;
	CLEANUP(close) int fd = open_device(path, &mode, error);

	return fd < 0 ? fd : 0;
}

static int set_mode(const struct spi *spi, uint8_t mode)
{
	return ioctl(spi->fd, SPI_IOC_WR_MODE, &mode) < 0 ? negative_errno() : 0;
}

int spi_open(struct spi *spi, const char *path, struct spi_options options, struct error *error)
{
	uint8_t mode = SPI_MODE_0 | (options.half_duplex ? SPI_3WIRE : 0);
	size_t bufsiz = spi_bufsiz();
	int r = open_device(path, &spi->found_mode, error);

	if (r < 0)
		return r;
	spi->fd = r;
	spi->hz = options.hz;
	spi->message_max = bufsiz > DMA_ALIGNMENT ? bufsiz - bufsiz % DMA_ALIGNMENT : bufsiz;

	/* Where the kernel's chip select cannot rest, its toggling does this panel no harm. */
	if (options.own_select && set_mode(spi, mode | SPI_NO_CS) == 0)
		return 0;
	r = set_mode(spi, mode);
	if (r == -EINVAL && options.half_duplex)
		return error_set(error, -EINVAL,
				 "bus.readback: the controller of %s cannot read on its data-out "
				 "wire (a Raspberry Pi 5's cannot); set bus.readback = no",
				 path);
	if (r < 0)
		return error_set(error, -EINVAL, "bus.spi: cannot set %s to SPI mode 0: %s", path,
				 strerror(-r));
	return 0;
}

void spi_close(struct spi *spi)
{
	if (spi->fd >= 0)
		set_mode(spi, spi->found_mode);
	close_cleanup(&spi->fd);
}

/* Each transfer names its speed and word size, whatever another user has set on the device. */
static int transfer(const struct spi *spi, struct spi_ioc_transfer *message, size_t length,
		    uint32_t hz)
{
	message->len = (uint32_t)length;
	message->speed_hz = hz;
	message->bits_per_word = 8;
	return ioctl(spi->fd, SPI_IOC_MESSAGE(1), message) < 0 ? negative_errno() : 0;
}

int spi_send(const struct spi *spi, const uint8_t *data, size_t length, uint32_t hz,
	     bool keep_selected)
{
	struct spi_ioc_transfer message = {.tx_buf = (uintptr_t)data, .cs_change = keep_selected};

	return transfer(spi, &message, length, hz);
}

int spi_receive(const struct spi *spi, void *data, size_t length, uint32_t hz)
{
	struct spi_ioc_transfer message = {.rx_buf = (uintptr_t)data};

	return transfer(spi, &message, length, hz);
}
