/* From the pins of the config to lines of this machine's GPIO chips. Nothing here claims a line or
 * changes a level. The errors are those of spidev_open(). */
#pragma once

#include "bus/gpio.h"
#include "config/config.h"

#define PINS_CHIPS_MAX 32

struct pin_place {
	struct gpio_chip_info chip;
	struct gpio_line_info line;
};

/* Describes each chip that can be opened, in the order of their numbers. Returns how many; with
 * none, an error. */
int pins_list_chips(struct gpio_chip_info ret[PINS_CHIPS_MAX], struct error *error);

/* `setting` is "auto", a label, a name such as gpiochip0, a number or a path. */
int pins_find_chip(const char *setting, struct gpio_chip_info *ret, struct error *error);

/* `pin` is wired. `key`, such as "bus.reset", is for messages. A line that is held is no error. */
int pins_find(const struct config_bus *config, const struct config_pin *pin, const char *key,
	      struct pin_place *ret, struct error *error);

/* 0 if the line is free, or -EBUSY with a message that names its holder. */
int pins_check_free(const struct pin_place *place, const char *key, struct error *error);
