#include "panel/ssd16xx/check.h"

#include <math.h>
#include <string.h>

#include "panel/ssd16xx/chips.h"
#include "panel/ssd16xx/registers.h"

/* Without these, a refresh would show nothing, or would leave high voltage on the film. */
#define UPDATE_REQUIRED                                                                            \
	(UPDATE_CLOCK_ON | UPDATE_ANALOG_ON | UPDATE_DISPLAY | UPDATE_ANALOG_OFF | UPDATE_CLOCK_OFF)
#define LOAD_REQUIRED (UPDATE_CLOCK_ON | UPDATE_LOAD_OTP | UPDATE_CLOCK_OFF)
#define LOAD_ALLOWED (LOAD_REQUIRED | UPDATE_READ_SENSOR | UPDATE_MODE_2)

static const struct {
	const char *codes;
	const char *reason;
} refused[] = {
	{"\x10\x12", "epaperd resets the panel and puts it to sleep by itself"},
	{"\x20\x22", "give the value of 0x22 as \"update\" or \"load\""},
	{"\x11\x24\x26\x44\x45\x4e\x4f", "epaperd writes the RAM by itself, as [glass] describes"},
	{"\x18\x1a", "it follows from \"sensor\" in [temperature], or from \"celsius\""},
	{"\x3c", "give its values in [border]"},
	{"\x0a\x1b\x27\x2d\x2e\x2f\x35", "it is a read"},
};

int ssd16xx_check_instruction(const struct profile *profile, const struct sequence *sequence,
			      const struct instruction *instruction, struct error *error)
{
	const struct chip *chip = chip_of(profile);

	if (instruction->kind == DO_WAIT || instruction->kind == DO_DELAY)
		return 0;
	if (instruction->kind != DO_COMMAND)
		return error_set(
			error, -EINVAL,
			"this needs a profile that is written out, with a \"frame\" in [full]");
	if (sequence == &profile->sleep)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++)
		if (memchr(refused[i].codes, instruction->code, strlen(refused[i].codes)))
			return error_set(
				error, -EINVAL,
				"0x%02X has no place in a profile that is not written out: %s",
				instruction->code, refused[i].reason);
	if (instruction->code == CMD_WAVEFORM && instruction->length != chip->waveform_bytes)
		return error_set(error, -EINVAL,
				 "the waveform (cmd = 32) has %d bytes, and the %s takes %u",
				 instruction->length, chip->name, chip->waveform_bytes);
	return 0;
}

static int check_shape(const struct profile *profile, struct error *error)
{
	const struct profile_glass *glass = &profile->glass;
	const struct profile_layout *layout = &profile->layout;

	if (chip_has(profile, HAS_X_IN_PIXELS))
		return error_set(error, -EINVAL,
				 "full.frame is missing: a profile for the %s is written out; see "
				 "epaperd-panel(5)",
				 profile->controller_name);
	if (glass->chips > 1 || glass->turned || layout->row || layout->skip || layout->flip_x ||
	    layout->flip_y || layout->folded)
		return error_set(error, -EINVAL,
				 "[layout], glass.chips and glass.turned need a profile that is "
				 "written out");
	return 0;
}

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
				 profile->controller_name, glass->ram_width, glass->ram_height);
	if (chip_has(profile, HAS_SHORT_Y) && profile->height > 256)
		return error_set(error, -EINVAL, "the %s cannot address more than 256 rows",
				 profile->controller_name);
	return 0;
}

static int check_features(const struct profile *profile, struct error *error)
{
	const char *name = profile->controller_name;
	bool second_ram = chip_has(profile, HAS_SECOND_RAM);
	unsigned colors = palette_count_without_greys(&profile->palette) - 2;
	bool has_greys = profile_has_waveform(profile, WAVEFORM_GREY);
	const uint8_t *grey_bits = profile->glass.grey_bits;

	if (colors > (second_ram ? 1 : 0))
		return error_set(error, -EINVAL, "inks.%s: the %s has no RAM for %s",
				 profile->palette.inks[colors + 1].name, name,
				 profile->palette.inks[colors + 1].name);
	if (colors && profile_has_waveform(profile, WAVEFORM_PARTIAL))
		return error_set(error, -EINVAL,
				 "a panel with a colour has no partial refresh unless it is "
				 "written out; remove [partial]");
	if (has_greys && (colors || !second_ram || profile->palette.count != 4))
		return error_set(
			error, -EINVAL,
			"[grey] needs a second RAM that no colour uses, and has two greys");
	if (has_greys && grey_bits[0] == grey_bits[1])
		return error_set(error, -EINVAL,
				 "glass.grey_bits is missing; see epaperd-panel(5)");
	if (profile->waveforms[WAVEFORM_PARTIAL].present && !second_ram &&
	    !profile->full_after_reset)
		return error_set(error, -EINVAL,
				 "partial.after_reset: the %s cannot be given the old frame", name);
	if (profile->sensor == SENSOR_INTERNAL && !chip_has(profile, HAS_SENSOR))
		return error_set(error, -EINVAL,
				 "temperature.sensor: the %s has none of its own; use \"host\"",
				 name);
	if (profile->readable && !chip_has(profile, HAS_STATUS))
		return error_set(error, -EINVAL, "bus.readable: the %s cannot be read", name);
	return 0;
}

static int check_refresh(const struct profile *profile, const struct profile_waveform *refresh,
			 bool in_otp, struct error *error)
{
	unsigned stages = refresh->update | refresh->load;
	bool from_host = sequence_has(&refresh->commands, CMD_WAVEFORM) ||
			 sequence_has(&profile->setup, CMD_WAVEFORM);

	if (!refresh->update)
		return error_set(error, -EINVAL, "%s.update is missing; see epaperd-panel(5)",
				 waveform_names[refresh - profile->waveforms]);
	if ((refresh->update & UPDATE_REQUIRED) != UPDATE_REQUIRED)
		return error_set(
			error, -EINVAL,
			"update = %02X must turn clock and analog on, display, and turn "
			"both off, since high voltage that stays on ruins the film; use %02X",
			refresh->update, refresh->update | UPDATE_REQUIRED);
	if (refresh->load &&
	    ((refresh->load & LOAD_REQUIRED) != LOAD_REQUIRED || refresh->load & ~LOAD_ALLOWED ||
	     (refresh->load & UPDATE_MODE_2 && !chip_has(profile, HAS_SECOND_RAM))))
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
	if (stages & UPDATE_READ_SENSOR && refresh->forced_celsius)
		return error_set(error, -EINVAL,
				 "bit 20 of \"update\" or \"load\" reads the sensor over "
				 "\"celsius\"; clear it");
	return 0;
}

int ssd16xx_check_profile(const struct profile *profile, struct error *error)
{
	if (check_shape(profile, error) < 0 || check_size(profile, error) < 0 ||
	    check_features(profile, error) < 0)
		return -EINVAL;
	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++) {
		bool in_otp = kind == WAVEFORM_PARTIAL ? profile->glass.otp_partial_waveform
						       : profile->glass.otp_waveform;

		if (profile_has_waveform(profile, kind) &&
		    check_refresh(profile, &profile->waveforms[kind], in_otp, error) < 0)
			return error_prefix(error, -EINVAL, "[%s]", waveform_names[kind]);
	}
	return 0;
}

int ssd16xx_check_settings(const struct profile *profile, const struct panel_settings *settings,
			   struct error *error)
{
	int most_offset = profile->glass.ram_width / 8 - plane_stride(profile);
	double volts = fabs(settings->vcom_volts);

	if (settings->has_vcom && !(volts > VCOM_MIN_VOLTS - 1e-6 && volts < VCOM_MAX_VOLTS + 1e-6))
		return error_set(error, -EINVAL, "panel.vcom: -%g V is not from -%g to -%g V",
				 volts, VCOM_MIN_VOLTS, VCOM_MAX_VOLTS);
	if (settings->has_x_offset && (settings->x_offset < 0 || settings->x_offset > most_offset))
		return error_set(error, -EINVAL,
				 "panel.x_offset: %d puts the picture outside the RAM of %s; the "
				 "most is %d",
				 settings->x_offset, profile->model, most_offset);
	return 0;
}
