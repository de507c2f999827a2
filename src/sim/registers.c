#include "sim/registers.h"

#include <math.h>
#include <string.h>

size_t registers_y_size(const struct chip *chip)
{
	return chip->y_mask > 0xff ? 2 : 1;
}

unsigned registers_y_value(const struct chip *chip, const uint8_t *data)
{
	return (data[0] + data[1] * 256U) & chip->y_mask;
}

static void put_y_value(const struct chip *chip, uint8_t *data, unsigned value)
{
	data[0] = (uint8_t)value;
	if (registers_y_size(chip) == 2)
		data[1] = (uint8_t)(value >> 8);
}

static void load_window(struct model *model)
{
	const struct chip *chip = model->chip;
	const uint8_t *x = model->registers.values[0x44], *y = model->registers.values[0x45];

	model->ram.x.start = x[0] & chip->x_mask;
	model->ram.x.end = x[1] & chip->x_mask;
	model->ram.y.start = registers_y_value(chip, y);
	model->ram.y.end = registers_y_value(chip, y + registers_y_size(chip));
}

void registers_reset(struct model *model)
{
	const struct chip *chip = model->chip;
	struct model_registers *registers = &model->registers;
	struct ram *ram = &model->ram;

	memset(registers, 0, sizeof(*registers));
	put_y_value(chip, registers->values[0x01], ram->rows - 1);
	registers->values[0x18][0] = 0x48;
	registers->values[0x1a][0] = 0x7f;
	registers->values[0x1a][1] = 0xf0;
	registers->values[0x22][0] = 0xff;
	registers->values[0x29][0] = 0x09;
	registers->values[0x2f][0] = chip->reset_status;
	registers->values[0x3c][0] = chip->reset_border;
	registers->values[0x44][1] = chip->reset_x_end ?: (uint8_t)(ram->stride - 1);
	put_y_value(chip, registers->values[0x45] + registers_y_size(chip),
		    chip->reset_y_end ?: ram->rows - 1);

	ram->x = (struct ram_axis){.mask = chip->x_mask};
	ram->y = (struct ram_axis){.mask = chip->y_mask};
	ram->entry_mode = 0x03;
	load_window(model);
}

void registers_write(struct model *model, uint8_t code, size_t index, uint8_t byte)
{
	struct model_registers *registers = &model->registers;

	if (code == 0x32) {
		registers->lut[index] = byte;
		/* Half a table is no waveform. */
		registers->lut_source = index + 1 == model->transfer.command->data_max
						? LUT_FROM_HOST
						: LUT_FROM_NOWHERE;
		return;
	}

	registers->values[code][index] = byte;
	switch (code) {
	case 0x11:
		model->ram.entry_mode = byte;
		break;
	case 0x1a:
		registers->temperature_known = true;
		if (index == 0)
			registers->values[code][1] = 0;
		break;
	case 0x2c:
		registers->vcom_written = true;
		break;
	case 0x44:
	case 0x45:
		load_window(model);
		break;
	case 0x4e:
		model->ram.x.at = byte & model->chip->x_mask;
		break;
	case 0x4f:
		model->ram.y.at = registers_y_value(model->chip, registers->values[code]);
		break;
	default:
		break;
	}
}

uint8_t registers_read(struct model *model, uint8_t code, size_t index)
{
	const struct model_registers *registers = &model->registers;
	const uint8_t *byte;

	switch (code) {
	case 0x0a:
		return registers->values[0x09][index];
	case 0x1b:
		return registers->values[0x1a][index];
	case 0x27: /* the first byte is a dummy */
		byte = index ? ram_next(&model->ram, registers->values[0x41][0] & 1) : NULL;
		return byte ? *byte : 0;
	case 0x2d:
		return index == 1 ? registers->values[0x2c][0]
				  : registers->values[0x37][index ? index - 1 : 0];
	case 0x2e:
		return model->faults.user_id[index];
	case 0x2f:
		return registers->values[0x2f][0] | (model->work.what ? 0x04 : 0);
	default:
		return 0;
	}
}

double registers_celsius(const struct model_registers *registers)
{
	const uint8_t *data = registers->values[0x1a];
	int sixteenths = data[0] << 4 | data[1] >> 4;

	return (sixteenths < 0x800 ? sixteenths : sixteenths - 0x1000) / 16.0;
}

void registers_set_celsius(struct model_registers *registers, double celsius)
{
	unsigned sixteenths = (unsigned)lround(CLAMP(celsius, -128, 127) * 16);

	registers->values[0x1a][0] = (uint8_t)(sixteenths >> 4);
	registers->values[0x1a][1] = (uint8_t)(sixteenths << 4);
	registers->temperature_known = true;
}
