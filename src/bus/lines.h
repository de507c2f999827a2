/* Claims the GPIO lines of a panel. */
#pragma once

#include "bus/gpio.h"
#include "config/config.h"

enum role { ROLE_BUSY, ROLE_RESET, ROLE_POWER, ROLE_DC, ROLE_CS, ROLE_CS2, ROLE_COUNT };

/* Its key in [bus]. */
const char *role_name(enum role role);

/* D/C starts low and the chip selects high. RES# and power keep the level that they are found at. A
 * line that is not wired stays NULL. The caller frees the others, even after a failure. The errors
 * are those of spidev_open(). */
int lines_claim(const struct config_bus *config, struct gpio_line *lines[ROLE_COUNT],
		struct error *error);
