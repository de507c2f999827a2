/* Solomon's controllers and their kin. One activation switches the high voltage on, refreshes and
 * switches it off, so a refresh that has begun ends safely by itself. */
#include "panel/ssd16xx/check.h"
#include "panel/ssd16xx/chips.h"
#include "panel/ssd16xx/readback.h"
#include "panel/ssd16xx/refresh.h"

#define UPDATE_AFTER_RESET 0xff
#define SLEEP_MODES 0x03
#define SECOND_CHIP 0x80 /* added to a command, in a cascade */

static bool programs_otp(const struct profile *profile, uint8_t command)
{
	unsigned code = profile->glass.chips > 1 ? command & ~(unsigned)SECOND_CHIP : command;

	return code == 0x08 || code == 0x2a || code == 0x30 || code == 0x36 || code == 0x39 ||
	       (chip_has(profile, HAS_MORE_OTP) && (code == 0x16 || code == 0x17));
}

static enum wait_kind activate(struct chip_state *chip)
{
	unsigned stages = chip->has_update ? chip->update : UPDATE_AFTER_RESET;

	chip->high_voltage =
		(chip->high_voltage || stages & UPDATE_ANALOG_ON) && !(stages & UPDATE_ANALOG_OFF);
	return stages & UPDATE_DISPLAY	   ? WAIT_REFRESH
	       : stages == UPDATE_CLOCK_ON ? WAIT_CHECK
					   : WAIT_PREPARE;
}

static enum wait_kind follow(struct chip_state *chip, uint8_t command, const uint8_t *data,
			     size_t length)
{
	switch (command) {
	case CMD_SOFT_RESET:
		chip->has_update = false;
		return WAIT_SOFT_RESET;
	case CMD_UPDATE:
		chip->has_update = true;
		chip->update = length ? data[0] : UPDATE_ANALOG_ON;
		return WAIT_NONE;
	case CMD_ACTIVATE:
		return activate(chip);
	case CMD_DEEP_SLEEP:
		chip->asleep |= length && data[0] & SLEEP_MODES;
		return WAIT_NONE;
	case CMD_DETECT_HIGH_VOLTAGE:
	case CMD_DETECT_SUPPLY:
	case CMD_DETECT_BREAK:
		return WAIT_CHECK;
	case 0x1c: /* write to an outside sensor */
	case 0x28: /* sense VCOM */
	case 0x31: /* load the waveform */
	case 0x34: /* work out a CRC */
	case 0x46: /* fill either RAM */
	case 0x47:
		return WAIT_COMMAND;
	default:
		return WAIT_NONE;
	}
}

static bool loads_otp(const struct profile_waveform *waveform)
{
	return (waveform->update | waveform->load) & UPDATE_LOAD_OTP;
}

#define DEFAULT(key, field, value)                                                                 \
	profile->field = profile_text_find(text, key) ? profile->field : (value)

static void take_planned_defaults(struct profile *profile, const struct profile_text *text)
{
	const struct chip *chip = chip_of(profile);
	struct profile_waveform *partial = &profile->waveforms[WAVEFORM_PARTIAL];
	bool full_from_otp = loads_otp(&profile->waveforms[WAVEFORM_FULL]);

	DEFAULT("glass.otp_waveform", glass.otp_waveform, full_from_otp);
	DEFAULT("glass.otp_partial_waveform", glass.otp_partial_waveform, loads_otp(partial));
	DEFAULT("bus.readable", readable, chip_has(profile, HAS_STATUS));
	DEFAULT("temperature.sensor", sensor,
		chip_has(profile, HAS_SENSOR) ? SENSOR_INTERNAL
		: full_from_otp		      ? SENSOR_HOST
					      : SENSOR_NONE);
	DEFAULT("border.partial", waveforms[WAVEFORM_PARTIAL].border, chip->partial_border);
	DEFAULT("partial.after_reset", full_after_reset,
		partial->present && !chip_has(profile, HAS_SECOND_RAM));
	DEFAULT("policy.sleep_after", sleep_after_us,
		profile->full_after_reset ? 90 * USEC_PER_SEC : 0);
	for (size_t i = 0;
	     i < MIN(palette_count_without_greys(&profile->palette), ARRAY_SIZE(chip->border)); i++)
		if (profile->border[i] == BORDER_NONE)
			profile->border[i] = chip->border[i];
}

static int complete(struct profile *profile, const struct profile_text *text, struct error *error)
{
	DEFAULT("glass.ram_width", glass.ram_width, chip_of(profile)->ram_width);
	DEFAULT("glass.ram_height", glass.ram_height, chip_of(profile)->ram_height);
	if (!profile->sleep.size)
		sequence_append(&profile->sleep, "cmd", "10 01", NULL, NULL);
	if (profile->written_out)
		return 0;

	take_planned_defaults(profile, text);
	if (ssd16xx_check_profile(profile, error) < 0)
		return -EINVAL;
	/* The RAM is filled from its start, so the glass decides the order of the pixels. */
	profile->layout = (struct profile_layout){.flip_x = profile->glass.flip_x,
						  .flip_y = profile->glass.flip_y};
	return 0;
}

const struct family ssd16xx_family = {
	.controllers = {ssd16xx_chips, SSD16XX_CHIP_COUNT, sizeof(ssd16xx_chips[0])},
	.programs_otp = programs_otp,
	.follow = follow,
	.complete = complete,
	.check_instruction = ssd16xx_check_instruction,
	.check_settings = ssd16xx_check_settings,
	.plan_refresh = ssd16xx_plan_refresh,
	.plan_measure = ssd16xx_plan_measure,
	.read = ssd16xx_read,
};
