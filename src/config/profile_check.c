#include "config/profile_check.h"

#include "config/profile_controller.h"
#include "config/profile_sequence.h"

/* Without these, a refresh would show nothing, or would leave high voltage on the film. */
#define UPDATE_REQUIRED                                                                            \
	(UPDATE_CLOCK_ON | UPDATE_ANALOG_ON | UPDATE_DISPLAY | UPDATE_ANALOG_OFF | UPDATE_CLOCK_OFF)
#define LOAD_REQUIRED (UPDATE_CLOCK_ON | UPDATE_LOAD_OTP | UPDATE_CLOCK_OFF)
#define LOAD_ALLOWED (LOAD_REQUIRED | UPDATE_READ_SENSOR | UPDATE_MODE_2)

static int check_size(const struct profile *profile, struct error *error)
{
	const struct profile_glass *glass = &profile->glass;

	if (glass->ram_width % 8)
		return error_set(error, -EINVAL, "glass.ram_width must be a multiple of 8");
	if (glass->x_offset * 8 + profile->width > glass->ram_width ||
	    profile->height > glass->ram_height)
		return error_set(error, -EINVAL,
				 "%dx%d pixels at x_offset %d do not fit the %s's RAM of %dx%d; "
				 "the width runs along the sources, and is often the short side",
				 profile->width, profile->height, glass->x_offset,
				 controller_name(profile->controller), glass->ram_width,
				 glass->ram_height);
	if (profile_has(profile, HAS_SHORT_Y) && profile->height > 256)
		return error_set(error, -EINVAL, "the %s cannot address more than 256 rows",
				 controller_name(profile->controller));
	return 0;
}

static int check_features(const struct profile *profile, struct error *error)
{
	const char *name = controller_name(profile->controller);
	bool second_ram = profile_has(profile, HAS_SECOND_RAM);

	if (palette_has(&profile->palette, "red") && !second_ram)
		return error_set(error, -EINVAL, "inks.red: the %s has no RAM for red", name);
	if (palette_has(&profile->palette, "red") && profile->waveforms[WAVEFORM_PARTIAL].present)
		return error_set(error, -EINVAL,
				 "a panel with red has no partial refresh; remove [partial]");
	if (profile->waveforms[WAVEFORM_PARTIAL].present && !second_ram &&
	    !profile->full_after_reset)
		return error_set(error, -EINVAL,
				 "partial.after_reset: the %s cannot be given the old frame", name);
	if (profile->sensor == SENSOR_INTERNAL && !profile_has(profile, HAS_SENSOR))
		return error_set(error, -EINVAL,
				 "temperature.sensor: the %s has none of its own; use \"host\"",
				 name);
	if (profile->readable && !profile_has(profile, HAS_STATUS))
		return error_set(error, -EINVAL, "bus.readable: the %s cannot be read", name);
	return 0;
}

static int check_commands(const struct profile *profile, const struct sequence *sequence,
			  struct error *error)
{
	const struct controller_facts *facts = controller_facts(profile->controller);
	struct sequence_command command;

	for (size_t offset = 0; sequence_next(sequence, &offset, &command);)
		if (command.code == CMD_WAVEFORM && command.length != facts->waveform_bytes)
			return error_set(
				error, -EINVAL,
				"the waveform (cmd = 32) has %d bytes, and the %s takes %zu",
				command.length, facts->name, facts->waveform_bytes);
	return 0;
}

static int check_refresh(const struct profile *profile, const struct profile_waveform *refresh,
			 bool in_otp, struct error *error)
{
	unsigned stages = refresh->update | refresh->load;
	bool from_host = sequence_has(&refresh->commands, CMD_WAVEFORM) ||
			 sequence_has(&profile->setup, CMD_WAVEFORM);

	if ((refresh->update & UPDATE_REQUIRED) != UPDATE_REQUIRED)
		return error_set(
			error, -EINVAL,
			"update = %02X must turn clock and analog on, display, and turn "
			"both off, since high voltage that stays on ruins the film; use %02X",
			refresh->update, refresh->update | UPDATE_REQUIRED);
	if (refresh->load &&
	    ((refresh->load & LOAD_REQUIRED) != LOAD_REQUIRED || refresh->load & ~LOAD_ALLOWED ||
	     (refresh->load & UPDATE_MODE_2 && !profile_has(profile, HAS_SECOND_RAM))))
		return error_set(
			error, -EINVAL,
			"load = %02X must do no more than load a waveform, as 91 and B1 do",
			refresh->load);
	if (!from_host && !(stages & UPDATE_LOAD_OTP && in_otp))
		return error_set(
			error, -EINVAL,
			"there is no waveform: send one with \"cmd = 32 ...\", or load one "
			"from an OTP that has it with bit 10 of \"update\"");
	if (from_host && refresh->update & UPDATE_LOAD_OTP)
		return error_set(
			error, -EINVAL,
			"update = %02X loads the OTP's waveform over the profile's; use %02X",
			refresh->update, refresh->update & ~(UPDATE_LOAD_OTP | UPDATE_READ_SENSOR));
	if (stages & UPDATE_READ_SENSOR && profile->sensor != SENSOR_INTERNAL)
		return error_set(error, -EINVAL,
				 "bit 20 of \"update\" or \"load\" reads the panel's sensor, which "
				 "needs temperature.sensor = internal");
	if (refresh->timeout_us <= refresh->typical_us)
		return error_set(error, -EINVAL, "\"timeout\" must be longer than \"time\"");
	return check_commands(profile, &refresh->commands, error);
}

int profile_check(const struct profile *profile, struct error *error)
{
	const struct profile_glass *glass = &profile->glass;

	if (check_size(profile, error) < 0 || check_features(profile, error) < 0)
		return -EINVAL;
	if (profile->default_speed_hz > profile->max_speed_hz)
		return error_set(error, -EINVAL, "bus.default_mhz is above bus.max_mhz");
	if (profile->min_celsius >= profile->max_celsius)
		return error_set(error, -EINVAL, "temperature.min must be below temperature.max");
	if (check_commands(profile, &profile->setup, error) < 0)
		return error_prefix(error, -EINVAL, "[setup]");
	if (check_refresh(profile, &profile->waveforms[WAVEFORM_FULL], glass->otp_waveform, error) <
	    0)
		return error_prefix(error, -EINVAL, "[full]");
	if (profile->waveforms[WAVEFORM_PARTIAL].present &&
	    check_refresh(profile, &profile->waveforms[WAVEFORM_PARTIAL],
			  glass->otp_partial_waveform, error) < 0)
		return error_prefix(error, -EINVAL, "[partial]");
	return 0;
}
