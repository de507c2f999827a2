#include "sim/model.h"

#include <math.h>
#include <string.h>

#include "sim/breach.h"
#include "sim/family.h"

#define HARD_RESET_US USEC_PER_MSEC
#define ALL_CHIPS ((1U << PANEL_CHIPS_MAX) - 1)

struct model *model_new(const struct panel_facts *facts, struct sim_logger logger)
{
	const struct sim_family *family = facts->type->family;
	CLEANUP(model_free) struct model *model = calloc(1, sizeof(*model));

	if (!model)
		return NULL;
	model->facts = *facts;
	model->logger = logger;
	model->selected = ALL_CHIPS;
	model->report.border = SIM_BORDER_UNDRIVEN;
	model->report.vcom_register = -1;
	model->report.waveform_celsius = NAN;
	for (unsigned i = 0; i < facts->chip_count; i++) {
		struct sim_chip *chip = model->chips[i] = calloc(1, family->chip_size);

		if (!chip)
			return NULL;
		chip->model = model;
		chip->type = facts->type;
		chip->index = i;
		if (family->init(chip) < 0)
			return NULL;
	}
	model->glass = frame_new(facts->width, facts->height);
	return model->glass ? TAKE_PTR(model) : NULL;
}

void model_free(struct model *model)
{
	if (!model)
		return;
	for (size_t i = 0; i < PANEL_CHIPS_MAX && model->chips[i]; i++) {
		ram_clear(&model->chips[i]->ram);
		free(model->chips[i]);
	}
	frame_free(model->glass);
	free(model);
}

void model_advance(struct model *model, uint64_t now_us)
{
	model->now_us = MAX(model->now_us, now_us);
	for (unsigned i = 0; i < model->facts.chip_count; i++)
		if (model->chips[i]->work.what && model->now_us >= model->chips[i]->work.end_us)
			chip_finish_work(model->chips[i]);
}

uint64_t model_work_end_us(const struct model *model)
{
	uint64_t end_us = 0;

	for (unsigned i = 0; i < model->facts.chip_count; i++)
		end_us = MAX(end_us, model->chips[i]->work.end_us);
	return end_us;
}

static void end_commands(struct model *model, bool host_is_to_blame)
{
	for (unsigned i = 0; i < model->facts.chip_count; i++) {
		struct sim_chip *chip = model->chips[i];
		const struct chip_command *command = TAKE_PTR(chip->command);

		if (host_is_to_blame && command && chip->count < command->data_min)
			model_breach(model, BREACH_DATA,
				     "0x%02X (%s) got %zu bytes of the %u it needs", command->code,
				     command->name, chip->count, command->data_min);
		chip->count = 0;
		chip->refused = false;
	}
	model->listening = ALL_CHIPS;
	model->command_breaches = 0;
}

/* `cause` is NULL where the host is not to blame. */
static void follow_lines(struct model *model, const char *cause)
{
	bool powered = model->power_line && !model->faults.unplugged;
	enum model_power power = !powered	     ? MODEL_OFF
				 : model->reset_line ? MODEL_AWAKE
						     : MODEL_RESET;

	if (power == model->by_lines)
		return;
	end_commands(model, cause);
	for (unsigned i = 0; i < model->facts.chip_count; i++) {
		struct sim_chip *chip = model->chips[i];

		chip_reset(chip, cause);
		if (model->by_lines == MODEL_OFF)
			ram_scramble(&chip->ram);
		if (power == MODEL_AWAKE)
			chip_start_work(chip, "the reset", HARD_RESET_US);
	}
	model->by_lines = power;
}

void model_set_power(struct model *model, bool level)
{
	model->power_line = level;
	follow_lines(model, "a power cut");
}

void model_set_reset(struct model *model, bool level)
{
	model->report.resets += model->reset_line && !level;
	model->reset_line = level;
	follow_lines(model, "a reset");
}

void model_set_faults(struct model *model, const struct sim_faults *faults)
{
	model->faults = *faults;
	follow_lines(model, NULL);
}

unsigned model_select_count(const struct model *model)
{
	return model->facts.type->shares_select ? 1 : model->facts.chip_count;
}

void model_select(struct model *model, unsigned selects)
{
	model->selected = model->facts.type->shares_select && selects & 1 ? ALL_CHIPS : selects;
}

static void check_clock(struct model *model, uint32_t hz, uint32_t limit_hz, const char *what)
{
	if (hz > limit_hz && model_power(model) == MODEL_AWAKE)
		model_breach(model, BREACH_CLOCK, "a %s at %g MHz, above the limit of %g MHz", what,
			     hz / 1e6, limit_hz / 1e6);
}

/* False if the chip does not take it. */
static bool begin_command(struct sim_chip *chip, uint8_t code)
{
	const struct chip_command *command = chip_find_command(chip->type, code);
	struct model *model = chip->model;

	if (model->by_lines != MODEL_AWAKE || chip->in_deep_sleep) {
		model_breach(model, BREACH_ASLEEP, "command 0x%02X %s", code,
			     chip->in_deep_sleep ? "in deep sleep, which only a reset ends"
			     : model->by_lines == MODEL_OFF ? "without power"
							    : "while RES# is low");
		return false;
	}
	/* It is carried out all the same: the vendors' drivers count on that. */
	if (chip->work.what && !(command && command->flags & COMMAND_WHILE_BUSY))
		model_breach(model, BREACH_BUSY, "command 0x%02X while busy with %s", code,
			     chip->work.what);

	if (!command) {
		model_breach(model, BREACH_COMMAND, "the %s has no command 0x%02X",
			     chip->type->name, code);
		return false;
	}
	if (command->flags & COMMAND_OTP) {
		model_breach(model, BREACH_OTP, "0x%02X (%s) changes the OTP for good", code,
			     command->name);
		return false;
	}
	chip->command = command;
	return chip->type->family->begin(chip);
}

static struct sim_chip *listener(struct model *model, unsigned index)
{
	return model->selected & model->listening & 1U << index ? model->chips[index] : NULL;
}

void model_command(struct model *model, uint8_t code, uint32_t hz)
{
	if (model->faults.unplugged)
		return;
	end_commands(model, true);
	check_clock(model, hz, model->facts.write_hz_max, "write");
	if (model->facts.chip_count > 1 && model->facts.type->shares_select)
		model->listening = model->facts.type->family->route(model, &code);
	for (unsigned i = 0; i < model->facts.chip_count; i++) {
		struct sim_chip *chip = listener(model, i);

		if (chip && !begin_command(chip, code)) {
			chip->command = NULL;
			chip->refused = true;
		}
	}
}

static void take_parameter(struct sim_chip *chip, uint8_t byte)
{
	const struct chip_command *command = chip->command;
	unsigned room = command->flags & COMMAND_READS ? 0 : command->data_max;
	size_t index = chip->count++;

	if (index >= room) {
		model_breach(chip->model, BREACH_DATA, "0x%02X (%s) got more than its %u bytes",
			     command->code, command->name, room);
		return;
	}
	if (index < CHIP_VALUES_MAX)
		chip->values[command->code][index] = byte;
	chip->written[command->code] = true;
	chip->type->family->take(chip, index, byte);
}

static void take_data(struct sim_chip *chip, const uint8_t *data, size_t length)
{
	const struct chip_command *command = chip->command;

	if (!command) {
		if (length && !chip->refused)
			model_breach(chip->model, BREACH_DATA, "data with no command before it");
	} else if ((command->flags & (COMMAND_STREAM | COMMAND_READS)) == COMMAND_STREAM) {
		chip->type->family->stream(chip, data, length);
		chip->count += length;
	} else {
		for (size_t i = 0; i < length; i++)
			take_parameter(chip, data[i]);
	}
}

void model_write(struct model *model, const uint8_t *data, size_t length, uint32_t hz)
{
	if (model->faults.unplugged)
		return;
	check_clock(model, hz, model->facts.write_hz_max, "write");
	for (unsigned i = 0; i < model->facts.chip_count; i++)
		if (listener(model, i))
			take_data(model->chips[i], data, length);
}

static void give_data(struct sim_chip *chip, uint8_t *data, size_t length)
{
	const struct chip_command *command = chip->command;

	if (!(command->flags & COMMAND_READS && chip->model->facts.readable)) {
		model_breach(chip->model, BREACH_DATA,
			     "0x%02X (%s) gives nothing to read on this panel", command->code,
			     command->name);
		return;
	}
	for (size_t i = 0; i < length; i++) {
		size_t index = chip->count++;

		if (command->flags & COMMAND_STREAM || index < command->data_max)
			data[i] = chip->type->family->give(chip, index);
		else
			model_breach(chip->model, BREACH_DATA, "0x%02X (%s) has only %u bytes",
				     command->code, command->name, command->data_max);
	}
}

void model_read(struct model *model, uint8_t *data, size_t length, uint32_t hz)
{
	struct sim_chip *chip = listener(model, 0) ?: listener(model, 1);

	memset(data, 0, length);
	check_clock(model, hz, CHIP_READ_HZ_MAX, "read");
	if (chip && chip->command)
		give_data(chip, data, length);
	if (model->faults.reads_low || model->faults.reads_high)
		memset(data, model->faults.reads_high ? 0xff : 0x00, length);
}

enum model_power model_power(const struct model *model)
{
	for (unsigned i = 0; i < model->facts.chip_count; i++)
		if (!model->chips[i]->in_deep_sleep)
			return model->by_lines;
	return MODEL_DEEP_SLEEP;
}

bool model_busy(const struct model *model)
{
	enum model_power power = model_power(model);

	if (model->faults.busy_stuck || power == MODEL_RESET || model_work_end_us(model))
		return true;
	return power == MODEL_DEEP_SLEEP && model->facts.type->family->busy_level &&
	       !model->faults.idle_in_sleep;
}

bool model_busy_pin(const struct model *model)
{
	return model_busy(model) == model->facts.type->family->busy_level;
}

void model_get_report(const struct model *model, struct sim_report *ret)
{
	*ret = model->report;
	ret->asleep = model_power(model) != MODEL_AWAKE;
	for (unsigned i = 0; i < model->facts.chip_count; i++) {
		const struct sim_chip *chip = model->chips[i];

		ret->high_voltage |= chip->analog_on;
		ret->refreshing |= chip->work.drives_glass;
		ret->full_refreshes = MAX(ret->full_refreshes, chip->full_refreshes);
		ret->partial_refreshes = MAX(ret->partial_refreshes, chip->partial_refreshes);
	}
}
