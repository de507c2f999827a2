#include <linux/spi/spidev.h>
#include <string.h>

#include "standin/kernel.h"

/* The kernel rounds each transfer up to this before it compares with bufsiz, as on arm64. */
#define DMA_ALIGNMENT 128U

static int check_message(const struct spi_state *spi, const struct spi_ioc_transfer *transfers,
			 size_t count)
{
	uint32_t sent = 0, received = 0;

	for (size_t i = 0; i < count; i++) {
		const struct spi_ioc_transfer *transfer = &transfers[i];
		uint32_t aligned =
			(transfer->len + DMA_ALIGNMENT - 1) / DMA_ALIGNMENT * DMA_ALIGNMENT;

		sent += transfer->tx_buf ? aligned : 0;
		received += transfer->rx_buf ? aligned : 0;
		if (sent > spi->bufsiz || received > spi->bufsiz)
			return -EMSGSIZE;
		if ((transfer->bits_per_word != 0 && transfer->bits_per_word != 8) ||
		    (spi->mode & SPI_3WIRE && transfer->tx_buf && transfer->rx_buf))
			return -EINVAL;
	}
	return 0;
}

static void select_chip(struct kernel *kernel, bool selected)
{
	kernel->spi.selected = selected && !(kernel->spi.mode & SPI_NO_CS);
	wires_settle(kernel);
}

static int run_message(struct kernel *kernel, const struct spi_ioc_transfer *transfers,
		       size_t count, struct buffer *out)
{
	struct spi_state *spi = &kernel->spi;
	const uint8_t *to_send = (const uint8_t *)(transfers + count);
	int r = check_message(spi, transfers, count);
	unsigned total = 0;

	if (r < 0 || kernel->device.model->faults.spi_error)
		return r < 0 ? r : -EIO;
	for (size_t i = 0; i < count; i++) {
		const struct spi_ioc_transfer *transfer = &transfers[i];
		/* What goes out with nothing to send, and what an unwired MISO reads. */
		CLEANUP(free) uint8_t *zeros = calloc(1, transfer->len + 1);
		bool turned = spi->mode & SPI_3WIRE && transfer->rx_buf;
		const uint8_t *bytes = transfer->tx_buf ? to_send : zeros;

		if (!zeros)
			return -ENOMEM;
		select_chip(kernel, true);
		wires_transfer(kernel, turned ? NULL : bytes, zeros, transfer->len,
			       transfer->speed_hz ?: spi->hz);
		if (transfer->rx_buf && buffer_append(out, zeros, transfer->len) < 0)
			return -ENOMEM;
		to_send += transfer->tx_buf ? transfer->len : 0;
		total += transfer->len;
		/* cs_change does the opposite of the usual: after the last transfer it keeps the
		 * chip selected, and after any other it deselects. */
		select_chip(kernel, (i + 1 == count) == (transfer->cs_change != 0));
	}
	spi->messages++;
	spi->largest_message = MAX(spi->largest_message, total);
	return (int)total;
}

/* The kernel deselects the chip whenever it changes a setting. */
static int set_mode(struct kernel *kernel, uint32_t mode)
{
	if (mode & ~kernel->spi.modes_allowed)
		return -EINVAL;
	kernel->spi.mode = mode;
	select_chip(kernel, false);
	return 0;
}

int spi_ioctl(struct kernel *kernel, uint32_t number, const void *argument, struct buffer *out)
{
	struct spi_state *spi = &kernel->spi;
	const uint8_t *byte = argument;
	const uint32_t *word = argument;

	switch (number) {
	case SPI_IOC_RD_MODE:
		return buffer_append(out, &(uint8_t){(uint8_t)spi->mode}, 1);
	case SPI_IOC_RD_MODE32:
		return buffer_append(out, &spi->mode, sizeof(spi->mode));
	case SPI_IOC_RD_BITS_PER_WORD:
		return buffer_append(out, &(uint8_t){8}, 1);
	case SPI_IOC_RD_MAX_SPEED_HZ:
		return buffer_append(out, &spi->hz, sizeof(spi->hz));
	case SPI_IOC_WR_MODE:
		return set_mode(kernel, *byte);
	case SPI_IOC_WR_MODE32:
		return set_mode(kernel, *word);
	case SPI_IOC_WR_BITS_PER_WORD:
		return *byte == 0 || *byte == 8 ? set_mode(kernel, spi->mode) : -EINVAL;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		spi->hz = *word ?: spi->hz;
		return *word ? set_mode(kernel, spi->mode) : -EINVAL;
	default:
		break;
	}
	if (_IOC_TYPE(number) != SPI_IOC_MAGIC || _IOC_NR(number) != 0 ||
	    _IOC_DIR(number) != _IOC_WRITE)
		return -ENOTTY;
	if (_IOC_SIZE(number) % sizeof(struct spi_ioc_transfer))
		return -EINVAL;
	return run_message(kernel, argument, _IOC_SIZE(number) / sizeof(struct spi_ioc_transfer),
			   out);
}
