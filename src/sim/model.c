#include "sim/model.h"

#include <math.h>
#include <string.h>

#include "sim/breach.h"
#include "sim/registers.h"
#include "sim/update.h"

#define HARD_RESET_US USEC_PER_MSEC

enum { STATUS_BROKEN = 0x08, STATUS_LOW_VOLTAGE = 0x10, STATUS_HV_NOT_READY = 0x20 };

struct model *model_new(const struct panel_facts *facts, struct sim_logger logger)
{
	CLEANUP(model_free) struct model *model = calloc(1, sizeof(*model));

	if (!model)
		return NULL;
	model->facts = *facts;
	model->chip = chip_get(facts->chip);
	model->logger = logger;
	model->report.vcom_register = -1;
	model->report.waveform_celsius = NAN;
	model->glass = frame_new(facts->width, facts->height);
	if (!model->glass || ram_init(&model->ram, facts->ram_width, facts->ram_height) < 0)
		return NULL;
	return TAKE_PTR(model);
}

void model_free(struct model *model)
{
	if (!model)
		return;
	ram_clear(&model->ram);
	frame_free(model->glass);
	free(model);
}

void model_advance(struct model *model, uint64_t now_us)
{
	model->now_us = MAX(model->now_us, now_us);
	if (model->work.what && model->now_us >= model->work.end_us)
		update_finish_work(model);
}

static void end_transfer(struct model *model)
{
	const struct command *command = model->transfer.command;

	if (command && model->transfer.count < command->data_min)
		model_breach(model, BREACH_DATA, "0x%02X (%s) got %zu bytes of the %u it needs",
			     command->code, command->name, model->transfer.count,
			     command->data_min);
	model->transfer = (struct model_transfer){0};
}

/* `cause` is NULL where the host is not to blame. */
static void follow_lines(struct model *model, const char *cause)
{
	bool powered = model->power_line && !model->faults.unplugged;
	enum model_power power = !powered	     ? MODEL_OFF
				 : model->reset_line ? MODEL_AWAKE
						     : MODEL_RESET;

	if (power == model->power || (power == MODEL_AWAKE && model->power == MODEL_DEEP_SLEEP))
		return;
	if (!cause)
		model->transfer.command = NULL;
	end_transfer(model);
	update_abort_work(model, cause);
	registers_reset(model);
	if (model->power == MODEL_OFF)
		ram_scramble(&model->ram);
	if (power == MODEL_AWAKE)
		update_start_work(model, "the reset", HARD_RESET_US);
	model->power = power;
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

static void detect(struct model *model, uint8_t flag, bool found)
{
	uint8_t *status = model->registers.values[0x2f];

	*status = (uint8_t)(found ? *status | flag : *status & ~flag);
	update_start_work(model, "a detection", UPDATE_STEP_US);
}

/* The commands that act as their own byte arrives. */
static void act(struct model *model, const struct command *command)
{
	switch (command->code) {
	case 0x12:
		update_abort_work(model, "a software reset");
		registers_reset(model);
		if (model->chip->busy_in_soft_reset)
			update_start_work(model, "the software reset", UPDATE_STEP_US);
		break;
	case 0x14:
		detect(model, STATUS_HV_NOT_READY, model->faults.hv_not_ready);
		break;
	case 0x15:
		detect(model, STATUS_LOW_VOLTAGE, model->faults.low_voltage);
		break;
	case 0x20:
		update_activate(model);
		break;
	case 0x23:
		detect(model, STATUS_BROKEN, model->faults.broken_panel);
		break;
	case 0x28:
		update_start_work(model, command->name,
				  (model->registers.values[0x29][0] % 16U + 1) * USEC_PER_SEC);
		break;
	case 0x31:
		update_load_waveform(model, false);
		update_start_work(model, command->name, UPDATE_STEP_US);
		break;
	case 0x1c:
	case 0x34:
		update_start_work(model, command->name, UPDATE_STEP_US);
		break;
	default:
		break;
	}
}

static void check_clock(struct model *model, uint32_t hz, uint32_t limit_hz, const char *what)
{
	if (hz > limit_hz && model->power == MODEL_AWAKE)
		model_breach(model, BREACH_CLOCK, "a %s at %g MHz, above the limit of %g MHz", what,
			     hz / 1e6, limit_hz / 1e6);
}

void model_command(struct model *model, uint8_t code, uint32_t hz)
{
	static const char *const states[] = {
		[MODEL_OFF] = "without power",
		[MODEL_RESET] = "while RES# is low",
		[MODEL_DEEP_SLEEP] = "in deep sleep, which only a reset ends",
	};
	const struct command *command = chip_find_command(model->chip, code);

	if (model->faults.unplugged)
		return;
	end_transfer(model);
	if (model->power != MODEL_AWAKE) {
		model_breach(model, BREACH_ASLEEP, "command 0x%02X %s", code, states[model->power]);
		return;
	}
	check_clock(model, hz, model->facts.write_hz_max, "write");
	/* It is carried out all the same: the vendor's drivers count on that. */
	if (model->work.what)
		model_breach(model, BREACH_BUSY, "command 0x%02X while busy with %s", code,
			     model->work.what);

	if (!command) {
		model_breach(model, BREACH_COMMAND, "the %s has no command 0x%02X",
			     model->chip->name, code);
	} else if (command->flags & COMMAND_OTP) {
		model_breach(model, BREACH_OTP, "0x%02X (%s) changes the OTP for good", code,
			     command->name);
	} else if (command->flags & COMMAND_NEEDS_CLOCK && !model->registers.clock_on) {
		model_breach(model, BREACH_SEQUENCE, "0x%02X (%s) with the clock off", code,
			     command->name);
	} else if (command->flags & COMMAND_NEEDS_ANALOG && !model->registers.analog_on) {
		model_breach(model, BREACH_SEQUENCE, "0x%02X (%s) with the analog stage off", code,
			     command->name);
	} else {
		model->transfer.command = command;
		act(model, command);
	}
}

/* None of the datasheets promises that the RAM outlives this. */
static void enter_deep_sleep(struct model *model)
{
	update_abort_work(model, "deep sleep");
	if (model->registers.analog_on)
		model_breach(model, BREACH_HIGH_VOLTAGE,
			     "deep sleep with high voltage left on the film");
	ram_scramble(&model->ram);
	model->power = MODEL_DEEP_SLEEP;
}

static void write_ram(struct model *model, enum ram_plane plane, const uint8_t *data, size_t length)
{
	struct ram *ram = &model->ram;

	for (size_t done = 0; done < length; done++) {
		done += ram_write(ram, plane, data + done, length - done);
		if (done == length)
			break;
		model_breach(model, BREACH_RAM,
			     "a write to byte %u of row %u, outside the RAM of %u x %u", ram->x.at,
			     ram->y.at, ram->stride, ram->rows);
		ram_next(ram, plane);
	}
}

static void write_parameter(struct model *model, const struct command *command, uint8_t byte)
{
	size_t index = model->transfer.count++;

	if (command->flags & COMMAND_READS || index >= command->data_max) {
		model_breach(model, BREACH_DATA, "0x%02X (%s) got more than its %u bytes",
			     command->code, command->name,
			     command->flags & COMMAND_READS ? 0 : command->data_max);
		return;
	}
	registers_write(model, command->code, index, byte);
	if (command->code == 0x10 && byte & 1) {
		enter_deep_sleep(model);
	} else if (command->code == 0x46 || command->code == 0x47) {
		ram_fill(&model->ram, command->code == 0x46 ? RAM_SECOND : RAM_NEW, byte);
		update_start_work(model, command->name, UPDATE_STEP_US);
	}
}

void model_write(struct model *model, const uint8_t *data, size_t length, uint32_t hz)
{
	const struct command *command = model->transfer.command;

	check_clock(model, hz, model->facts.write_hz_max, "write");
	if (!command) {
		/* Unless its command was refused, and has been reported. */
		if (length && !model->transfer.breach_kinds && !model->faults.unplugged)
			model_breach(model, BREACH_DATA, "data with no command before it");
	} else if (command->code == 0x24 || command->code == 0x26) {
		write_ram(model, command->code == 0x24 ? RAM_NEW : RAM_SECOND, data, length);
	} else {
		for (size_t i = 0; i < length; i++)
			write_parameter(model, command, data[i]);
	}
}

void model_read(struct model *model, uint8_t *data, size_t length, uint32_t hz)
{
	const struct command *command = model->transfer.command;

	memset(data, 0, length);
	check_clock(model, hz, CHIP_READ_HZ_MAX, "read");
	if (command && !(command->flags & COMMAND_READS && model->facts.readable)) {
		model_breach(model, BREACH_DATA, "0x%02X (%s) gives nothing to read on this panel",
			     command->code, command->name);
	} else if (command) {
		for (size_t i = 0; i < length; i++) {
			size_t index = model->transfer.count++;

			if (command->flags & COMMAND_STREAM || index < command->data_max)
				data[i] = registers_read(model, command->code, index);
			else
				model_breach(model, BREACH_DATA, "0x%02X (%s) has only %u bytes",
					     command->code, command->name, command->data_max);
		}
	}
	if (model->faults.reads_low || model->faults.reads_high)
		memset(data, model->faults.reads_high ? 0xff : 0x00, length);
}

bool model_busy(const struct model *model)
{
	return model->faults.busy_stuck || model->power == MODEL_RESET ||
	       model->power == MODEL_DEEP_SLEEP || model->work.what;
}

void model_get_report(const struct model *model, struct sim_report *ret)
{
	*ret = model->report;
	ret->asleep = model->power != MODEL_AWAKE;
	ret->high_voltage = model->registers.analog_on;
}
