#include "sim/breach.h"
#include "sim/ssd16xx/ssd16xx.h"

enum { STATUS_BROKEN = 0x08, STATUS_LOW_VOLTAGE = 0x10, STATUS_HV_NOT_READY = 0x20 };

#define FOR_SLAVE 0x80

static struct ssd *to_ssd(struct sim_chip *chip)
{
	return (struct ssd *)chip;
}

static int init(struct sim_chip *chip)
{
	const struct panel_facts *facts = &chip->model->facts;

	to_ssd(chip)->type = (const struct ssd_type *)chip->type;
	return ram_init(&chip->ram, (unsigned)facts->ram_width / 8, (unsigned)facts->ram_height, 2);
}

static void reset(struct sim_chip *chip)
{
	ssd_reset(to_ssd(chip));
}

/* In a cascade each chip has its own RAM and addresses, and both obey the rest. */
static unsigned route(UNUSED const struct model *model, uint8_t *code)
{
	unsigned chips = *code & FOR_SLAVE ? 2 : 1;

	*code &= (uint8_t)~FOR_SLAVE;
	switch (*code) {
	case 0x11:
	case 0x24:
	case 0x26:
	case 0x44:
	case 0x45:
	case 0x4e:
	case 0x4f:
		return chips;
	default:
		return chips | 2;
	}
}

static void detect(struct sim_chip *chip, uint8_t flag, bool found)
{
	uint8_t *status = chip->values[0x2f];

	*status = (uint8_t)(found ? *status | flag : *status & ~flag);
	chip_start_work(chip, "a detection", CHIP_STEP_US);
}

static bool has_its_stages(struct sim_chip *chip)
{
	const struct chip_command *command = chip->command;
	bool lacks_clock = command->flags & COMMAND_NEEDS_CLOCK && !chip->clock_on;

	if (!lacks_clock && !(command->flags & COMMAND_NEEDS_ANALOG && !chip->analog_on))
		return true;
	model_breach(chip->model, BREACH_SEQUENCE, "0x%02X (%s) with the %s off", command->code,
		     command->name, lacks_clock ? "clock" : "analog stage");
	return false;
}

static bool begin(struct sim_chip *chip)
{
	const struct sim_faults *faults = &chip->model->faults;
	const struct chip_command *command = chip->command;

	if (!has_its_stages(chip))
		return false;
	switch (command->code) {
	case 0x12:
		chip_reset(chip, "a software reset");
		if (to_ssd(chip)->type->busy_in_soft_reset)
			chip_start_work(chip, "the software reset", CHIP_STEP_US);
		break;
	case 0x14:
		detect(chip, STATUS_HV_NOT_READY, faults->hv_not_ready);
		break;
	case 0x15:
		detect(chip, STATUS_LOW_VOLTAGE, faults->low_voltage);
		break;
	case 0x20:
		ssd_activate(to_ssd(chip));
		break;
	case 0x23:
		detect(chip, STATUS_BROKEN, faults->broken_panel);
		break;
	case 0x28:
		chip_start_work(chip, command->name,
				(chip->values[0x29][0] % 16U + 1) * USEC_PER_SEC);
		break;
	case 0x31:
		ssd_load_waveform(to_ssd(chip), false);
		chip_start_work(chip, command->name, CHIP_STEP_US);
		break;
	case 0x1c:
	case 0x34:
		chip_start_work(chip, command->name, CHIP_STEP_US);
		break;
	default:
		break;
	}
	return true;
}

static void take(struct sim_chip *chip, size_t index, uint8_t byte)
{
	uint8_t code = chip->command->code;

	ssd_take_register(to_ssd(chip), index, byte);
	if (code == 0x10 && byte & 1) {
		chip_enter_deep_sleep(chip);
	} else if (code == 0x46 || code == 0x47) {
		ssd_fill_ram(to_ssd(chip), code == 0x46 ? RAM_SECOND : RAM_NEW, byte);
		chip_start_work(chip, chip->command->name, CHIP_STEP_US);
	}
}

static void stream(struct sim_chip *chip, const uint8_t *data, size_t length)
{
	ssd_write_ram(to_ssd(chip), chip->command->code == 0x24 ? RAM_NEW : RAM_SECOND, data,
		      length);
}

static uint8_t give(struct sim_chip *chip, size_t index)
{
	return ssd_give_register(to_ssd(chip), index);
}

const struct sim_family sim_ssd16xx = {
	.types = &ssd_types,
	.commands = ssd_commands,
	.busy_level = true,
	.chip_size = sizeof(struct ssd),
	.init = init,
	.reset = reset,
	.route = route,
	.begin = begin,
	.take = take,
	.stream = stream,
	.give = give,
};
