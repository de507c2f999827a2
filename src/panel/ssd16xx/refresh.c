#include "panel/ssd16xx/refresh.h"

#include "panel/ssd16xx/chips.h"
#include "panel/ssd16xx/registers.h"

#define ENTRY_X_THEN_Y_RISING 0x03
#define INTERNAL_SENSOR 0x80
#define SUPPLY_LEVEL_2V3 0x04
#define SEVEN_TRIES_IN_70_MS 0x07
#define UPDATE_CLOCK (UPDATE_CLOCK_ON | UPDATE_CLOCK_OFF)
#define UPDATE_LOADS (UPDATE_READ_SENSOR | UPDATE_LOAD_OTP)

static void send_byte(struct plan *plan, uint8_t command, unsigned byte)
{
	plan_send(plan, command, &(uint8_t){(uint8_t)byte}, 1);
}

static void activate(struct plan *plan, unsigned stages)
{
	send_byte(plan, CMD_UPDATE, stages);
	plan_send(plan, CMD_ACTIVATE, NULL, 0);
	plan_wait(plan);
}

static void mark_needs_reads(struct plan *plan, size_t first)
{
	for (size_t i = first; i < plan->count; i++)
		plan->steps[i].needs_reads = true;
}

/* Even an awake controller is reset, so that no register lingers from the last refresh. The
 * exception is one that would forget the old frame. */
static void wake(struct plan *plan)
{
	if (plan->state != CONTROLLER_AWAKE || !plan->profile->full_after_reset) {
		plan_reset(plan);
		if (chip_has(plan->profile, HAS_SOFT_RESET)) {
			plan_send(plan, CMD_SOFT_RESET, NULL, 0);
			plan_wait(plan);
		}
	}
	if (!plan->readback)
		return;
	PLAN_ADD(plan, STEP_READ, .reading = READ_CHIP_ID);
	if (chip_has(plan->profile, HAS_USER_ID))
		PLAN_ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_USER_ID);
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
	bool short_y = chip_has(profile, HAS_SHORT_Y);
	uint8_t columns[] = {(uint8_t)x_offset(plan),
			     (uint8_t)(x_offset(plan) + plane_stride(profile) - 1)};

	if (!sequence_has(&profile->setup, CMD_GATES))
		plan_send(plan, CMD_GATES, (uint8_t[]){low, high, 0}, short_y ? 2 : 3);
	send_byte(plan, CMD_ENTRY_MODE, ENTRY_X_THEN_Y_RISING);
	plan_send(plan, CMD_X_WINDOW, columns, sizeof(columns));
	if (short_y)
		plan_send(plan, CMD_Y_WINDOW, (uint8_t[]){0, low}, 2);
	else
		plan_send(plan, CMD_Y_WINDOW, (uint8_t[]){0, 0, low, high}, 4);
}

/* The datasheets list the reading of the sensor only together with a load from the OTP. */
static void measure(struct plan *plan)
{
	size_t first = plan->count;
	unsigned stages = plan->profile->glass.otp_waveform ? UPDATE_LOADS : UPDATE_READ_SENSOR;

	activate(plan, UPDATE_CLOCK | stages);
	PLAN_ADD(plan, STEP_READ, .reading = READ_TEMPERATURE);
	mark_needs_reads(plan, first);
}

static void write_temperature(struct plan *plan, double celsius)
{
	uint8_t bytes[2];

	temperature_encode(celsius, bytes);
	plan_send(plan, CMD_WRITE_TEMPERATURE, bytes,
		  chip_has(plan->profile, HAS_WHOLE_DEGREES) ? 1 : 2);
}

/* Returns the stages that remain for the refresh itself. */
static unsigned set_waveform(struct plan *plan, const struct panel_refresh *refresh,
			     bool own_sensor)
{
	const struct profile *profile = plan->profile;
	const struct profile_waveform *kind = &profile->waveforms[refresh->waveform];
	unsigned allowed = own_sensor ? 0xff : 0xff & ~UPDATE_READ_SENSOR;
	unsigned load = kind->load & allowed, update = kind->update & allowed;
	/* A VCOM among the commands of any but the full refresh is part of that waveform. */
	bool sets_vcom = plan->settings.has_vcom && !(refresh->waveform != WAVEFORM_FULL &&
						      sequence_has(&kind->commands, CMD_VCOM));

	/* Loading from the OTP sets VCOM too, so the user's value must come after it. */
	if (sets_vcom && update & UPDATE_LOAD_OTP) {
		load = UPDATE_CLOCK | (update & UPDATE_LOADS);
		if (chip_has(profile, HAS_SECOND_RAM))
			load |= update & UPDATE_MODE_2;
		update &= ~(unsigned)UPDATE_LOADS;
	}
	if (load)
		activate(plan, load);
	plan_sequence(plan, &kind->commands, NULL);
	if (sets_vcom)
		send_byte(plan, CMD_VCOM, vcom_encode(profile, plan->settings.vcom_volts));
	return update;
}

/* A plane in which the inks of the mask have a 1. */
static void write_plane(struct plan *plan, uint8_t command, unsigned ones,
			const struct frame *frame)
{
	struct frame_coding coding = {.bits = 1};

	for (unsigned i = 0; i < PALETTE_MAX; i++)
		coding.codes[i] = ones >> i & 1;
	send_byte(plan, CMD_X_COUNTER, (unsigned)x_offset(plan));
	plan_send(plan, CMD_Y_COUNTER, (uint8_t[]){0, 0},
		  chip_has(plan->profile, HAS_SHORT_Y) ? 1 : 2);
	plan_send_frame(plan, command, &coding, frame);
}

static unsigned greys_with(const struct profile *profile, unsigned bit)
{
	/* In the order of grey_bits. The two greys follow white and black in the palette. */
	static const unsigned inks[] = {INK_BLACK, INK_BLACK + 1, INK_BLACK + 2, INK_WHITE};
	unsigned ones = 0;

	for (size_t i = 0; i < ARRAY_SIZE(inks); i++)
		ones |= profile->glass.grey_bits[i] & bit ? 1U << inks[i] : 0;
	return ones;
}

static void write_planes(struct plan *plan, const struct panel_refresh *refresh)
{
	const struct profile *profile = plan->profile;
	unsigned light = profile->glass.invert_black ? 1U << INK_BLACK : ~(1U << INK_BLACK);
	unsigned accent = palette_accent(&profile->palette);

	if (refresh->waveform == WAVEFORM_GREY) {
		write_plane(plan, CMD_RAM_BLACK, greys_with(profile, 2), refresh->frame);
		write_plane(plan, CMD_RAM_RED, greys_with(profile, 1), refresh->frame);
		return;
	}
	write_plane(plan, CMD_RAM_BLACK, light, refresh->frame);
	if (accent != INK_BLACK)
		write_plane(plan, CMD_RAM_RED,
			    profile->glass.invert_red ? ~(1U << accent) : 1U << accent,
			    refresh->frame);
	else if (chip_has(profile, HAS_SECOND_RAM))
		write_plane(plan, CMD_RAM_RED, light,
			    refresh->waveform == WAVEFORM_PARTIAL ? refresh->old : refresh->frame);
}

/* These leave the clock or analog on, so the refresh must follow at once and turn them off. */
static void check_health(struct plan *plan)
{
	size_t first = plan->count;

	if (chip_has(plan->profile, HAS_VOLTAGE_CHECKS)) {
		activate(plan, UPDATE_CLOCK_ON | UPDATE_ANALOG_ON);
		plan_send(plan, CMD_DETECT_HIGH_VOLTAGE, &(uint8_t){SEVEN_TRIES_IN_70_MS},
			  chip_has(plan->profile, HAS_COOL_DOWN) ? 1 : 0);
		plan_wait(plan);
		send_byte(plan, CMD_DETECT_SUPPLY, SUPPLY_LEVEL_2V3);
		plan_wait(plan);
		PLAN_ADD(plan, STEP_READ, .reading = READ_VOLTAGES);
	} else if (chip_has(plan->profile, HAS_BREAK_CHECK)) {
		activate(plan, UPDATE_CLOCK_ON);
		plan_send(plan, CMD_DETECT_BREAK, NULL, 0);
		plan_wait(plan);
		PLAN_ADD(plan, STEP_READ, .reading = READ_BREAK);
	}
	mark_needs_reads(plan, first);
}

void ssd16xx_plan_refresh(struct plan *plan, const struct panel_refresh *refresh)
{
	const struct profile *profile = plan->profile;
	const struct profile_waveform *kind = &profile->waveforms[refresh->waveform];
	bool selects_sensor = profile->sensor == SENSOR_INTERNAL && !refresh->override_sensor;
	bool own_sensor = selects_sensor && !kind->forced_celsius;
	bool measures_itself = (kind->load | kind->update) & UPDATE_READ_SENSOR;

	wake(plan);
	if (selects_sensor)
		send_byte(plan, CMD_SELECT_SENSOR, INTERNAL_SENSOR);
	/* Before the profile's commands, since it may load voltages from the OTP. */
	if (own_sensor && plan->readback && !measures_itself)
		measure(plan);

	plan_sequence(plan, &profile->setup, NULL);
	set_geometry(plan);
	send_byte(plan, CMD_BORDER, plan_border(plan, refresh->waveform));
	if (kind->forced_celsius)
		write_temperature(plan, kind->forced_celsius);
	else if (!own_sensor && profile->sensor != SENSOR_NONE)
		write_temperature(plan, refresh->celsius);
	unsigned update = set_waveform(plan, refresh, own_sensor);
	write_planes(plan, refresh);

	if (plan->readback)
		check_health(plan);
	activate(plan, update);
	if (plan->readback)
		PLAN_ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_PRESENCE);
	if (own_sensor && plan->readback && measures_itself)
		PLAN_ADD(plan, STEP_READ, .needs_reads = true, .reading = READ_TEMPERATURE);
}

void ssd16xx_plan_measure(struct plan *plan)
{
	wake(plan);
	send_byte(plan, CMD_SELECT_SENSOR, INTERNAL_SENSOR);
	measure(plan);
}
