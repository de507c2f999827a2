#include <math.h>
#include <string.h>

#include "sim/breach.h"
#include "sim/glass.h"
#include "sim/uc81xx/uc81xx.h"

/* Estimates, within what the vendors' drivers allow where they do not wait for BUSY. */
#define POWER_ON_US (60 * USEC_PER_MSEC)
#define POWER_OFF_US (30 * USEC_PER_MSEC)

#define CHECK_CODE 0xa5
#define AUTO_THEN_SLEEP 0xa7

enum { STATUS_IDLE = 0x01, STATUS_POWER_OFF = 0x02, STATUS_POWER_ON = 0x04 };

static struct uc *to_uc(struct sim_chip *chip)
{
	return (struct uc *)chip;
}

/* The RAM of the real chips is larger, and the rest of it leads nowhere. */
static int init(struct sim_chip *chip)
{
	const struct panel_facts *facts = &chip->model->facts;
	const struct uc_type *type = to_uc(chip)->type = (const struct uc_type *)chip->type;
	unsigned sources =
		MIN((unsigned)(facts->first_source + facts_chip_columns(facts)), GLASS_SOURCES_MAX);

	return ram_init(&chip->ram, (sources + 7) / 8 * type->bits, (unsigned)facts_rows(facts),
			type->codes ? 1 : 2);
}

static void reset(struct sim_chip *chip)
{
	struct uc *uc = to_uc(chip);

	chip->values[0x00][0] = 0x0f;
	memset(uc->luts, 0, sizeof(uc->luts));
	uc->resolution_size = 0;
	uc->in_partial_mode = uc->planes_swapped = uc->fast_loaded = false;
}

/* Command 0xA2 picks the left chip with 02, the right one with 01, and both with 00. */
static unsigned route(const struct model *model,
		      uint8_t *code) /* NOLINT(readability-non-const-parameter) */
{
	static const unsigned chips[] = {3, 2, 1, 3};

	return *code == 0xa2 ? 3 : chips[model->chips[0]->values[0xa2][0] & 3];
}

static void refresh(struct sim_chip *chip)
{
	struct model *model = chip->model;

	chip_abort_work(chip, "another refresh");
	if (!chip->analog_on) {
		model_breach(model, BREACH_SEQUENCE,
			     "a refresh with the power off: 0x04 comes first");
		return;
	}
	if (to_uc(chip)->type->codes)
		uc_refresh_packed(to_uc(chip));
	else
		uc_refresh_planes(to_uc(chip));
	model->report.vcom_register = chip->written[0x82] ? chip->values[0x82][0] : -1;
}

static bool begin(struct sim_chip *chip)
{
	const struct chip_command *command = chip->command;

	switch (command->code) {
	case 0x02:
		chip_abort_work(chip, "power off");
		chip_start_work(chip, command->name, chip->analog_on ? POWER_OFF_US : CHIP_STEP_US);
		chip->work.ends_analog = true;
		break;
	case 0x04:
		chip_start_work(chip, command->name, chip->analog_on ? CHIP_STEP_US : POWER_ON_US);
		chip->analog_on = true;
		chip->work.ends_analog = false;
		break;
	case 0x12:
		if (command->data_min == 0)
			refresh(chip);
		break;
	case 0x40:
	case 0x51:
		chip_start_work(chip, command->name, CHIP_STEP_US);
		break;
	case 0x91:
	case 0x92:
		to_uc(chip)->in_partial_mode = command->code == 0x91;
		break;
	case 0xa5:
		if (command->data_min > 0)
			break;
		to_uc(chip)->fast_loaded = chip->values[0xe0][0] & 0x02 && chip->written[0xe6];
		chip_start_work(chip, command->name, CHIP_STEP_US);
		break;
	default:
		break;
	}
	return true;
}

/* Power on, a refresh and power off in one. */
static void run_auto_sequence(struct sim_chip *chip, bool then_sleep)
{
	chip->analog_on = true;
	refresh(chip);
	chip_start_work(chip, chip->command->name, CHIP_STEP_US);
	chip->work.ends_analog = true;
	chip->work.ends_asleep = then_sleep;
}

static void take(struct sim_chip *chip, size_t index, uint8_t byte)
{
	const struct chip_command *command = chip->command;
	uint8_t code = command->code;

	if (code >= UC_LUT_FIRST && code < UC_LUT_FIRST + UC_LUT_COUNT)
		to_uc(chip)->luts[code - UC_LUT_FIRST][index] = byte;
	else if (code == 0x61)
		to_uc(chip)->resolution_size = index + 1;
	else if (code == 0x12 && command->data_min > 0)
		refresh(chip);
	else if (code == 0x07 && byte == CHECK_CODE)
		chip_enter_deep_sleep(chip);
	else if (code == 0x17 && (byte == CHECK_CODE || byte == AUTO_THEN_SLEEP))
		run_auto_sequence(chip, byte == AUTO_THEN_SLEEP);
	else if (code == 0x07 || code == 0x17)
		model_breach(chip->model, BREACH_DATA,
			     "0x%02X (%s) ignores %02X, which is not its check code", code,
			     command->name, byte);
}

static void stream(struct sim_chip *chip, const uint8_t *data, size_t length)
{
	struct uc *uc = to_uc(chip);

	uc_write_plane(uc,
		       (chip->command->code == 0x13) != uc->planes_swapped ? PLANE_13 : PLANE_10,
		       data, length);
}

static uint8_t give(struct sim_chip *chip, size_t index)
{
	switch (chip->command->code) {
	case 0x40:
		return index == 0 ? (uint8_t)lround(floor(CLAMP(chip_celsius(chip), -128, 127)))
				  : 0;
	case 0x51:
		return !chip->model->faults.low_voltage;
	case 0x71:
		return (chip->work.what ? 0 : STATUS_IDLE) |
		       (chip->analog_on ? STATUS_POWER_ON : STATUS_POWER_OFF);
	default:
		return 0;
	}
}

const struct sim_family sim_uc81xx = {
	.types = &uc_types,
	.commands = uc_commands,
	.busy_level = false,
	.chip_size = sizeof(struct uc),
	.init = init,
	.reset = reset,
	.route = route,
	.begin = begin,
	.take = take,
	.stream = stream,
	.give = give,
};
