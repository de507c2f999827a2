#include "config/profile_controller.h"

#define SSD1675_FEATURES (HAS_SOFT_RESET | HAS_SECOND_RAM | HAS_STATUS | HAS_VOLTAGE_CHECKS)
#define SSD168X_FEATURES (SSD1675_FEATURES | HAS_SENSOR | HAS_USER_ID | HAS_COOL_DOWN)

/* White, black and red; then for a partial refresh. */
#define IL_BORDER {0x03, 0x00, 0x00}, BORDER_AS_FULL
#define SSD1675_BORDER {0x01, 0x00, 0x02}, 0x80
#define SSD168X_BORDER {0x05, 0x04, 0x06}, 0x80

static const struct controller_facts controllers[CONTROLLER_COUNT] = {
	[CONTROLLER_IL3829] = {"IL3829", 200, 300, 30, {IL_BORDER}, HAS_FINE_VCOM},
	[CONTROLLER_IL3895] = {"IL3895",
			       152,
			       250,
			       30,
			       {IL_BORDER},
			       HAS_FINE_VCOM | HAS_SHORT_Y | HAS_STATUS | HAS_BREAK_CHECK},
	[CONTROLLER_SSD1675] = {"SSD1675", 160, 296, 70, {SSD1675_BORDER}, SSD1675_FEATURES},
	[CONTROLLER_SSD1675_LIKE] =
		{"SSD1675-like", 160, 296, 70, {SSD1675_BORDER}, HAS_SOFT_RESET},
	[CONTROLLER_SSD1680] = {"SSD1680", 176, 296, 153, {SSD168X_BORDER}, SSD168X_FEATURES},
	[CONTROLLER_SSD1681] = {"SSD1681", 200, 200, 153, {SSD168X_BORDER}, SSD168X_FEATURES},
	[CONTROLLER_SSD1683] =
		{"SSD1683", 400, 300, 227, {SSD168X_BORDER}, SSD168X_FEATURES | HAS_WHOLE_DEGREES},
};

const struct controller_facts *controller_facts(enum controller controller)
{
	return &controllers[controller];
}

const char *controller_name(enum controller controller)
{
	return controllers[controller].name;
}

struct names controller_names(void)
{
	return NAMES(controllers);
}

bool command_programs_otp(uint8_t command)
{
	return command == 0x08 || command == 0x2a || command == 0x30 || command == 0x36 ||
	       command == 0x39;
}
