#include "sim/update.h"

#include <math.h>

#include "sim/breach.h"
#include "sim/glass.h"
#include "sim/registers.h"

/* The bits of command 0x22, in the order in which they run. */
enum {
	STEP_CLOCK_ON = 0x80,
	STEP_ANALOG_ON = 0x40,
	STEP_TEMPERATURE = 0x20,
	STEP_LOAD = 0x10,
	STEP_MODE_2 = 0x08, /* or an initial display */
	STEP_DISPLAY = 0x04,
	STEP_ANALOG_OFF = 0x02,
	STEP_CLOCK_OFF = 0x01,
};

/* The booster's three phases of soft start, at their power-on setting. */
#define ANALOG_US (90 * USEC_PER_MSEC)
#define ROOM_CELSIUS 23.0
/* No OTP has a waveform beyond these. */
#define WAVEFORM_CELSIUS_MIN (-40.0)
#define WAVEFORM_CELSIUS_MAX 127.0

void update_start_work(struct model *model, const char *what, uint64_t duration_us)
{
	if (model->work.what && model->work.end_us >= model->now_us + duration_us)
		return;
	model->work.what = what;
	model->work.end_us = model->now_us + duration_us;
}

void update_finish_work(struct model *model)
{
	model->registers.analog_on &= !model->work.ends_analog;
	model->registers.clock_on &= !model->work.ends_clock;
	model->work = (struct model_work){0};
}

void update_abort_work(struct model *model, const char *cause)
{
	if (model->work.drives_glass) {
		glass_spoil(model);
		if (cause)
			model_breach(model, BREACH_INTERRUPTED, "%s in the middle of a refresh",
				     cause);
	}
	model->work = (struct model_work){0};
}

/* No module has an external sensor fitted, so reading that one gives nothing of use. */
static void measure(struct model *model)
{
	struct model_registers *registers = &model->registers;
	enum chip_sensor sensor = model->chip->sensor;

	if (sensor == CHIP_SENSOR_ALWAYS ||
	    (sensor == CHIP_SENSOR_SELECTED && registers->values[0x18][0] == 0x80)) {
		registers_set_celsius(registers, model->faults.has_celsius ? model->faults.celsius
									   : ROOM_CELSIUS);
	} else {
		registers_set_celsius(registers, WAVEFORM_CELSIUS_MAX);
		registers->temperature_known = false;
	}
}

void update_load_waveform(struct model *model, bool mode_2)
{
	const struct panel_facts *facts = &model->facts;
	struct model_registers *registers = &model->registers;
	double celsius = registers_celsius(registers);
	/* Three-colour glass has its one waveform in both modes. */
	bool partial = mode_2 && !facts->has_red;

	registers->lut_source = LUT_FROM_NOWHERE;
	if (!(partial ? facts->otp_partial_waveform : facts->otp_waveform)) {
		model_breach(model, BREACH_WAVEFORM, "the OTP holds no waveform%s to load",
			     partial ? " for display mode 2" : "");
	} else if (!registers->temperature_known) {
		model_breach(model, BREACH_WAVEFORM,
			     "a waveform is loaded with no temperature from 0x1A or a sensor");
	} else if (celsius < WAVEFORM_CELSIUS_MIN || celsius > WAVEFORM_CELSIUS_MAX) {
		model_breach(model, BREACH_WAVEFORM, "the OTP holds no waveform for %.1f °C",
			     celsius);
	} else {
		registers->lut_source = LUT_FROM_OTP;
		registers->otp_waveform =
			partial ? waveform_partial() : waveform_full(facts->has_red);
		registers->otp_celsius = celsius;
	}
}

static struct waveform present_waveform(const struct model *model, bool mode_2)
{
	const struct model_registers *registers = &model->registers;
	bool has_red = model->facts.has_red;

	if (registers->lut_source == LUT_FROM_NOWHERE)
		return (struct waveform){{INK_KEPT, INK_KEPT, INK_KEPT, INK_KEPT}};
	if (registers->lut_source == LUT_FROM_OTP)
		return registers->otp_waveform;
	if (model->chip->lut_layout == LUT_OPAQUE)
		return mode_2 ? waveform_partial() : waveform_full(has_red);
	return waveform_from_lut(model->chip->lut_layout, registers->lut, has_red);
}

static bool swaps_rams(const struct model *model, bool mode_2)
{
	const struct model_registers *registers = &model->registers;

	if (model->chip->swaps_buffers)
		return true;
	return mode_2 && !model->facts.has_red &&
	       (registers->lut_source == LUT_FROM_OTP ||
		registers->values[0x37][model->chip->ping_pong_byte] & 0x40);
}

/* Returns how long it takes, or 0 if it cannot be done. */
static uint64_t display(struct model *model, unsigned steps, bool mode_2)
{
	static const struct waveform to_white = {{INK_WHITE, INK_WHITE, INK_WHITE, INK_WHITE}};
	const struct model_registers *registers = &model->registers;
	struct waveform waveform = present_waveform(model, mode_2);
	bool full = waveform_count_moves(&waveform) == ARRAY_SIZE(waveform.inks);
	uint64_t pass_us = MAX(full ? model->facts.full_us : model->facts.partial_us, 1);
	uint64_t duration_us = 0;

	if (!registers->analog_on) {
		model_breach(model, BREACH_SEQUENCE, "0x22=%02X displays with the analog stage off",
			     steps);
		return 0;
	}
	if (waveform_count_moves(&waveform) == 0) {
		model_breach(model, BREACH_WAVEFORM, "a refresh with no waveform (0x22=%02X)",
			     steps);
		return 0;
	}
	if (model->faults.hv_not_ready)
		return pass_us;

	if (steps & STEP_MODE_2 && model->chip->initial_display) {
		glass_drive(model, &to_white);
		duration_us += pass_us;
	}
	if (steps & STEP_DISPLAY) {
		glass_drive(model, &waveform);
		duration_us += pass_us;
		if (swaps_rams(model, mode_2))
			ram_swap(&model->ram);
	}
	model->work.drives_glass = true;
	*(full ? &model->report.full_refreshes : &model->report.partial_refreshes) += 1;
	model->report.vcom_register = registers->vcom_written ? registers->values[0x2c][0] : -1;
	model->report.waveform_celsius =
		registers->lut_source == LUT_FROM_OTP ? registers->otp_celsius : NAN;
	return duration_us;
}

void update_activate(struct model *model)
{
	struct model_registers *registers = &model->registers;
	unsigned steps = registers->values[0x22][0];
	bool initial = steps & STEP_MODE_2 && model->chip->initial_display;
	bool mode_2 = steps & STEP_MODE_2 && !initial;
	bool starts_analog = steps & STEP_ANALOG_ON && !registers->analog_on;
	uint64_t refresh_us = 0;

	update_abort_work(model, "another 0x20");
	registers->clock_on |= (steps & STEP_CLOCK_ON) != 0;
	if (!registers->clock_on && steps & ~(unsigned)(STEP_ANALOG_OFF | STEP_CLOCK_OFF)) {
		model_breach(model, BREACH_SEQUENCE, "0x22=%02X runs with the clock off", steps);
		return;
	}
	registers->analog_on |= starts_analog;
	if (steps & STEP_TEMPERATURE)
		measure(model);
	if (steps & STEP_LOAD)
		update_load_waveform(model, mode_2);
	if (steps & STEP_DISPLAY || initial)
		refresh_us = display(model, steps, mode_2);

	/* A panel's refresh time is that of the whole sequence. */
	if (refresh_us)
		update_start_work(model, "a refresh",
				  refresh_us / (model->faults.short_refresh ? 20 : 1));
	else
		update_start_work(model, "an update sequence",
				  starts_analog ? ANALOG_US : UPDATE_STEP_US);
	model->work.ends_analog = steps & STEP_ANALOG_OFF;
	model->work.ends_clock = steps & STEP_CLOCK_OFF;
}
