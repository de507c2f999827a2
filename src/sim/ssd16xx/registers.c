#include <math.h>

#include "sim/ssd16xx/ssd16xx.h"

size_t ssd_y_size(const struct ssd *ssd)
{
	return ssd->type->y_mask > 0xff ? 2 : 1;
}

unsigned ssd_y_value(const struct ssd *ssd, const uint8_t *data)
{
	return (data[0] + data[1] * 256U) & ssd->type->y_mask;
}

static size_t x_size(const struct ssd *ssd)
{
	return ssd->type->x_mask > 0xff ? 2 : 1;
}

/* In bytes of RAM. */
static unsigned x_value(const struct ssd *ssd, const uint8_t *data)
{
	return (x_size(ssd) == 2 ? (data[0] + data[1] * 256U) / 8 : data[0]) & ssd->x.mask;
}

static void put_value(uint8_t *data, size_t size, unsigned value)
{
	data[0] = (uint8_t)value;
	if (size == 2)
		data[1] = (uint8_t)(value >> 8);
}

static void load_window(struct ssd *ssd)
{
	const uint8_t *x = ssd->chip.values[0x44], *y = ssd->chip.values[0x45];

	ssd->x.start = x_value(ssd, x);
	ssd->x.end = x_value(ssd, x + x_size(ssd));
	ssd->y.start = ssd_y_value(ssd, y);
	ssd->y.end = ssd_y_value(ssd, y + ssd_y_size(ssd));
}

void ssd_reset(struct ssd *ssd)
{
	const struct ssd_type *type = ssd->type;
	const struct ram *ram = &ssd->chip.ram;
	uint8_t(*values)[CHIP_VALUES_MAX] = ssd->chip.values;
	unsigned x_end = type->reset_x_end ?: ram->stride - 1;

	put_value(values[0x01], ssd_y_size(ssd), ram->rows - 1);
	values[0x11][0] = 0x03;
	values[0x18][0] = 0x48;
	values[0x1a][0] = 0x7f;
	values[0x1a][1] = 0xf0;
	values[0x22][0] = 0xff;
	values[0x29][0] = 0x09;
	values[0x2f][0] = type->reset_status;
	values[0x3c][0] = type->reset_border;
	put_value(values[0x44] + x_size(ssd), x_size(ssd), x_size(ssd) == 2 ? 8 * x_end : x_end);
	put_value(values[0x45] + ssd_y_size(ssd), ssd_y_size(ssd),
		  type->reset_y_end ?: ram->rows - 1);

	ssd->x = (struct ssd_axis){.mask = x_size(ssd) == 2 ? type->x_mask / 8U : type->x_mask};
	/* A profile may give a chip's name to its larger sibling. */
	while (ssd->x.mask < ram->stride - 1)
		ssd->x.mask = 2 * ssd->x.mask + 1;
	ssd->y = (struct ssd_axis){.mask = type->y_mask};
	load_window(ssd);
	ssd->lut_source = LUT_FROM_NOWHERE;
	ssd->knows_temperature = false;
}

void ssd_take_register(struct ssd *ssd, size_t index, uint8_t byte)
{
	const struct chip_command *command = ssd->chip.command;
	uint8_t *data = ssd->chip.values[command->code];

	switch (command->code) {
	case 0x1a:
		ssd->knows_temperature = true;
		if (index == 0)
			data[1] = 0;
		break;
	case 0x32:
		ssd->lut[index] = byte;
		/* Half a table is no waveform. */
		ssd->lut_source = index + 1 == command->data_max ? LUT_FROM_HOST : LUT_FROM_NOWHERE;
		break;
	case 0x44:
	case 0x45:
		load_window(ssd);
		break;
	case 0x4e:
		ssd->x.at = x_value(ssd, data);
		break;
	case 0x4f:
		ssd->y.at = ssd_y_value(ssd, data);
		break;
	default:
		break;
	}
}

uint8_t ssd_give_register(struct ssd *ssd, size_t index)
{
	const struct sim_chip *chip = &ssd->chip;
	const uint8_t *byte;

	switch (chip->command->code) {
	case 0x0a:
		return chip->values[0x09][index];
	case 0x1b:
		return chip->values[0x1a][index];
	case 0x27: /* the first byte is a dummy */
		byte = index ? ssd_next_byte(ssd, chip->values[0x41][0] & 1) : NULL;
		return byte ? *byte : 0;
	case 0x2d:
		return index == 1 ? chip->values[0x2c][0]
				  : chip->values[0x37][index ? index - 1 : 0];
	case 0x2e:
		return chip->model->faults.user_id[index];
	case 0x2f:
		return chip->values[0x2f][0] | (chip->work.what ? 0x04 : 0);
	default:
		return 0;
	}
}

double ssd_celsius(const struct ssd *ssd)
{
	const uint8_t *data = ssd->chip.values[0x1a];
	int sixteenths = data[0] << 4 | data[1] >> 4;

	return (sixteenths < 0x800 ? sixteenths : sixteenths - 0x1000) / 16.0;
}

void ssd_set_celsius(struct ssd *ssd, double celsius)
{
	unsigned sixteenths = (unsigned)lround(CLAMP(celsius, -128, 127) * 16);

	ssd->chip.values[0x1a][0] = (uint8_t)(sixteenths >> 4);
	ssd->chip.values[0x1a][1] = (uint8_t)(sixteenths << 4);
}
