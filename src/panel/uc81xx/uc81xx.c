/* UltraChip's controllers and their kin, with one or two planes of bits or one of packed pixels.
 * They differ too much for anything to be taken for granted, so each profile is written out.
 *
 * Unlike an SSD16xx, none turns its high voltage off when a refresh ends. */
#include "panel/family.h"

enum {
	CMD_POWER_OFF = 0x02,
	CMD_POWER_ON = 0x04,
	CMD_DEEP_SLEEP = 0x07,
	CMD_REFRESH = 0x12,
	CMD_AUTO = 0x17, /* power on, refresh, power off */
	CMD_PROGRAM_MODE = 0xa0,
	CMD_PROGRAM = 0xa1,
	CMD_LOAD_WAVEFORM = 0xa5, /* with more than a byte, a register of the EL133UF1 */
};

#define CHECK_CODE 0xa5
#define AUTO_AND_SLEEP 0xa7

static const char *const controllers[] = {
	/* Planes. */
	"GD7965",
	"IL0373",
	"IL0376F",
	"IL0398",
	"IL91874",
	"JD79686",
	"UC8151D",
	"UC8175",
	"UC8179",
	"UC8253",
	"UC8276",
	/* Four bits for black, white and one colour. */
	"IL0371",
	/* Two bits for four colours. */
	"four-colour",
	"HX8717",
	"JD79660",
	"JD79661",
	"JD79665",
	"JD79667",
	"JD79668",
	"SSD2677",
	/* Four bits for six or seven. */
	"ACeP",
	"UC8159",
	"Spectra6",
	"EL133UF1",
};

/* No list is published for the controllers with packed pixels, and none of their vendors sends
 * either command. */
static bool programs_otp(UNUSED const struct profile *profile, uint8_t command)
{
	return command == CMD_PROGRAM_MODE || command == CMD_PROGRAM;
}

static enum wait_kind follow(struct chip_state *chip, uint8_t command, const uint8_t *data,
			     size_t length)
{
	uint8_t first = length ? data[0] : 0;

	if (command == CMD_POWER_ON || command == CMD_POWER_OFF) {
		chip->high_voltage = command == CMD_POWER_ON;
		return WAIT_POWER;
	}
	if (command == CMD_AUTO && (first == CHECK_CODE || first == AUTO_AND_SLEEP)) {
		*chip = (struct chip_state){.asleep = first == AUTO_AND_SLEEP};
		return WAIT_REFRESH;
	}
	chip->asleep |= command == CMD_DEEP_SLEEP && first == CHECK_CODE;
	if (command == CMD_LOAD_WAVEFORM && length <= 1)
		return WAIT_COMMAND;
	return command == CMD_REFRESH ? WAIT_REFRESH : WAIT_NONE;
}

static int complete(struct profile *profile, UNUSED const struct profile_text *text,
		    struct error *error)
{
	if (!profile->written_out)
		return error_set(error, -EINVAL,
				 "full.frame is missing: a profile for the %s is written out; see "
				 "epaperd-panel(5)",
				 profile->controller_name);
	if (!profile->power_off.size) {
		sequence_append(&profile->power_off, "cmd", "02", NULL, NULL);
		sequence_append(&profile->power_off, "wait", "ready", NULL, NULL);
	}
	if (!profile->sleep.size)
		sequence_append(&profile->sleep, "cmd", "07 a5", NULL, NULL);
	return 0;
}

const struct family uc81xx_family = {
	.controllers = {controllers, ARRAY_SIZE(controllers), sizeof(controllers[0])},
	.busy_low = true,
	.programs_otp = programs_otp,
	.follow = follow,
	.complete = complete,
};
