#include "panel/plan.h"

#include <assert.h>
#include <string.h>

#include "config/profile_controller.h"
#include "config/profile_sequence.h"
#include "panel/registers.h"

#define ENTRY_X_THEN_Y_RISING 0x03
#define INTERNAL_SENSOR 0x80
#define DEEP_SLEEP_MODE_1 0x01
#define SUPPLY_LEVEL_2V3 0x04
#define SEVEN_TRIES_IN_70_MS 0x07
#define UPDATE_CLOCK (UPDATE_CLOCK_ON | UPDATE_CLOCK_OFF)
#define UPDATE_LOADS (UPDATE_READ_SENSOR | UPDATE_LOAD_OTP)

#define ADD(plan, ...) add(plan, &(struct step){__VA_ARGS__})

static void add(struct plan *plan, const struct step *step)
{
	assert(plan->count < PLAN_STEPS_MAX);
	plan->steps[plan->count++] = *step;
}

static void send(struct plan *plan, uint8_t command, const uint8_t *data, size_t length)
{
	struct step step = {STEP_WRITE, .command = command, .length = length};

	if (length)
		memcpy(step.bytes, data, length);
	add(plan, &step);
}

static void send_byte(struct plan *plan, uint8_t command, unsigned byte)
{
	send(plan, command, &(uint8_t){(uint8_t)byte}, 1);
}

static void activate(struct plan *plan, unsigned stages, enum wait_kind wait)
{
	send_byte(plan, CMD_UPDATE, stages);
	send(plan, CMD_ACTIVATE, NULL, 0);
	ADD(plan, STEP_WAIT, .wait = wait);
}

static void mark_needs_reads(struct plan *plan, size_t first)
{
	for (size_t i = first; i < plan->count; i++)
		plan->steps[i].needs_reads = true;
}

static void begin(struct plan *plan)
{
	plan->count = 0;
	plan->resets = false;
}

static void reset(struct plan *plan, enum controller_state state)
{
	plan->resets = true;
	if (state == CONTROLLER_UNKNOWN) {
		ADD(plan, STEP_LINE, .line = BUS_POWER, .level = true);
		ADD(plan, STEP_LINE, .line = BUS_RESET, .level = true);
		ADD(plan, STEP_DELAY, .delay_us = POWER_UP_US);
	}
	ADD(plan, STEP_LINE, .line = BUS_RESET, .level = false);
	ADD(plan, STEP_DELAY, .delay_us = plan->profile->reset_pulse_us);
	ADD(plan, STEP_LINE, .line = BUS_RESET, .level = true);
	ADD(plan, STEP_DELAY, .delay_us = plan->profile->reset_wait_us);
	ADD(plan, STEP_WAIT, .wait = WAIT_RESET);
}

/* Even an awake controller is reset, so that no register lingers from the last refresh. The
 * exception is one that would forget the old frame. */
static void wake(struct plan *plan, enum controller_state state)
{
	if (state != CONTROLLER_AWAKE || !plan->profile->full_after_reset) {
		reset(plan, state);
		if (profile_has(plan->profile, HAS_SOFT_RESET)) {
			send(plan, CMD_SOFT_RESET, NULL, 0);
			ADD(plan, STEP_WAIT, .wait = WAIT_SOFT_RESET);
		}
	}
	if (!plan->readback)
		return;
	ADD(plan, STEP_READ, .reading = READ_CHIP_ID);
	if (profile_has(plan->profile, HAS_USER_ID))
		ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_USER_ID);
}

static int x_offset(const struct plan *plan)
{
	return plan->settings.has_x_offset ? plan->settings.x_offset
					   : plan->profile->glass.x_offset;
}

static void set_geometry(struct plan *plan)
{
	const struct profile *profile = plan->profile;
	uint8_t low = (uint8_t)(profile->height - 1), high = (uint8_t)((profile->height - 1) >> 8);
	bool short_y = profile_has(profile, HAS_SHORT_Y);
	uint8_t columns[] = {(uint8_t)x_offset(plan),
			     (uint8_t)(x_offset(plan) + plane_stride(profile) - 1)};

	if (!sequence_has(&profile->setup, CMD_GATES))
		send(plan, CMD_GATES, (uint8_t[]){low, high, 0}, short_y ? 2 : 3);
	send_byte(plan, CMD_ENTRY_MODE, ENTRY_X_THEN_Y_RISING);
	send(plan, CMD_X_WINDOW, columns, sizeof(columns));
	if (short_y)
		send(plan, CMD_Y_WINDOW, (uint8_t[]){0, low}, 2);
	else
		send(plan, CMD_Y_WINDOW, (uint8_t[]){0, 0, low, high}, 4);
}

static void set_border(struct plan *plan, bool partial)
{
	const struct profile_border *border = &plan->profile->border;

	send_byte(plan, CMD_BORDER,
		  partial && border->partial != BORDER_AS_FULL
			  ? (uint8_t)border->partial
			  : border->full[plan->settings.border]);
}

/* The datasheets list the reading of the sensor only together with a load from the OTP. */
static void measure(struct plan *plan)
{
	size_t first = plan->count;
	unsigned stages = plan->profile->glass.otp_waveform ? UPDATE_LOADS : UPDATE_READ_SENSOR;

	activate(plan, UPDATE_CLOCK | stages, WAIT_PREPARE);
	ADD(plan, STEP_READ, .reading = READ_TEMPERATURE);
	mark_needs_reads(plan, first);
}

static void write_temperature(struct plan *plan, double celsius)
{
	uint8_t bytes[2];

	temperature_encode(celsius, bytes);
	send(plan, CMD_WRITE_TEMPERATURE, bytes,
	     profile_has(plan->profile, HAS_WHOLE_DEGREES) ? 1 : 2);
}

/* Returns the stages that remain for the refresh itself. */
static unsigned set_waveform(struct plan *plan, const struct panel_refresh *refresh,
			     bool own_sensor)
{
	const struct profile *profile = plan->profile;
	const struct profile_waveform *kind = &profile->waveforms[refresh->waveform];
	unsigned allowed = own_sensor ? 0xff : 0xff & ~UPDATE_READ_SENSOR;
	unsigned load = kind->load & allowed, update = kind->update & allowed;
	/* A VCOM among the commands of a partial refresh is part of that waveform. */
	bool sets_vcom = plan->settings.has_vcom && !(refresh->waveform == WAVEFORM_PARTIAL &&
						      sequence_has(&kind->commands, CMD_VCOM));

	/* Loading from the OTP sets VCOM too, so the user's value must come after it. */
	if (sets_vcom && update & UPDATE_LOAD_OTP) {
		load = UPDATE_CLOCK | (update & UPDATE_LOADS);
		if (profile_has(profile, HAS_SECOND_RAM))
			load |= update & UPDATE_MODE_2;
		update &= ~(unsigned)UPDATE_LOADS;
	}
	if (load)
		activate(plan, load, WAIT_PREPARE);
	ADD(plan, STEP_SEQUENCE, .sequence = &kind->commands);
	if (sets_vcom)
		send_byte(plan, CMD_VCOM, vcom_encode(profile, plan->settings.vcom_volts));
	return update;
}

static void write_plane(struct plan *plan, uint8_t command, const uint8_t *plane)
{
	send_byte(plan, CMD_X_COUNTER, (unsigned)x_offset(plan));
	send(plan, CMD_Y_COUNTER, (uint8_t[]){0, 0},
	     profile_has(plan->profile, HAS_SHORT_Y) ? 1 : 2);
	ADD(plan, STEP_WRITE, .command = command, .plane = plane,
	    .length = plane_size(plan->profile));
}

static void write_planes(struct plan *plan, const struct panel_refresh *refresh, uint8_t *planes)
{
	const struct profile *profile = plan->profile;
	uint8_t *second = planes + plane_size(profile);

	plane_pack(profile, refresh->frame, INK_BLACK, planes);
	write_plane(plan, CMD_RAM_BLACK, planes);
	if (!profile_has(profile, HAS_SECOND_RAM))
		return;

	if (palette_has(&profile->palette, "red"))
		plane_pack(profile, refresh->frame, INK_RED, second);
	else if (refresh->waveform == WAVEFORM_PARTIAL)
		plane_pack(profile, refresh->old, INK_BLACK, second);
	else
		second = planes;
	write_plane(plan, CMD_RAM_RED, second);
}

/* These leave the clock or analog on, so the refresh must follow at once and turn them off. */
static void check_health(struct plan *plan)
{
	size_t first = plan->count;

	if (profile_has(plan->profile, HAS_VOLTAGE_CHECKS)) {
		activate(plan, UPDATE_CLOCK_ON | UPDATE_ANALOG_ON, WAIT_PREPARE);
		send(plan, CMD_DETECT_HIGH_VOLTAGE, &(uint8_t){SEVEN_TRIES_IN_70_MS},
		     profile_has(plan->profile, HAS_COOL_DOWN) ? 1 : 0);
		ADD(plan, STEP_WAIT, .wait = WAIT_CHECK);
		send_byte(plan, CMD_DETECT_SUPPLY, SUPPLY_LEVEL_2V3);
		ADD(plan, STEP_WAIT, .wait = WAIT_CHECK);
		ADD(plan, STEP_READ, .reading = READ_VOLTAGES);
	} else if (profile_has(plan->profile, HAS_BREAK_CHECK)) {
		activate(plan, UPDATE_CLOCK_ON, WAIT_CHECK);
		send(plan, CMD_DETECT_BREAK, NULL, 0);
		ADD(plan, STEP_WAIT, .wait = WAIT_CHECK);
		ADD(plan, STEP_READ, .reading = READ_BREAK);
	}
	mark_needs_reads(plan, first);
}

void plan_refresh(struct plan *plan, enum controller_state state,
		  const struct panel_refresh *refresh, uint8_t *planes)
{
	const struct profile *profile = plan->profile;
	const struct profile_waveform *kind = &profile->waveforms[refresh->waveform];
	bool own_sensor = profile->sensor == SENSOR_INTERNAL && !refresh->override_sensor;
	bool measures_itself = (kind->load | kind->update) & UPDATE_READ_SENSOR;

	begin(plan);
	wake(plan, state);
	if (own_sensor)
		send_byte(plan, CMD_SELECT_SENSOR, INTERNAL_SENSOR);
	/* Before the profile's commands, since it may load voltages from the OTP. */
	if (own_sensor && plan->readback && !measures_itself)
		measure(plan);

	ADD(plan, STEP_SEQUENCE, .sequence = &profile->setup);
	set_geometry(plan);
	set_border(plan, refresh->waveform == WAVEFORM_PARTIAL);
	if (!own_sensor && profile->sensor != SENSOR_NONE)
		write_temperature(plan, refresh->celsius);
	unsigned update = set_waveform(plan, refresh, own_sensor);
	write_planes(plan, refresh, planes);

	if (plan->readback)
		check_health(plan);
	activate(plan, update, WAIT_REFRESH);
	if (plan->readback)
		ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_PRESENCE);
	if (own_sensor && plan->readback && measures_itself)
		ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_TEMPERATURE);
}

void plan_measure(struct plan *plan, enum controller_state state)
{
	begin(plan);
	wake(plan, state);
	send_byte(plan, CMD_SELECT_SENSOR, INTERNAL_SENSOR);
	measure(plan);
}

void plan_sleep(struct plan *plan, enum controller_state state)
{
	begin(plan);
	if (state == CONTROLLER_ASLEEP)
		return;
	if (state == CONTROLLER_UNKNOWN)
		reset(plan, state);
	/* BUSY goes high and stays so: there is nothing to wait for. */
	send_byte(plan, CMD_DEEP_SLEEP, DEEP_SLEEP_MODE_1);
}
