#include "bus/pins.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"
#include "bus/access.h"

#define CHIP_PREFIX "gpiochip"

/* The chip behind a Raspberry Pi's 40-pin header. Its number differs between models and kernels. */
static const char *const header_labels[] = {"pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"};

struct chip_list {
	struct gpio_chip_info *chips;
	int count;
	struct error problem; /* of a chip that did not open */
};

static bool is_number(const char *text)
{
	return text[0] && !text[strspn(text, "0123456789")];
}

static bool is_chip_name(const char *text)
{
	return strncmp(text, CHIP_PREFIX, strlen(CHIP_PREFIX)) == 0 &&
	       is_number(text + strlen(CHIP_PREFIX));
}

static int is_chip_entry(const struct dirent *entry)
{
	return is_chip_name(entry->d_name);
}

static int describe_chip(const char *path, struct gpio_chip_info *ret, struct error *error)
{
	int r = gpio_describe_chip(path, ret);

	/* libgpiod looks the device up in /sys, and version 2 gives ENOENT if it is not there. */
	if (r == -ENOTTY || r == -ENODEV || r == -EISDIR ||
	    (r == -ENOENT && access(path, F_OK) == 0))
		return error_set(error, -EINVAL,
				 "%s is not a GPIO chip, or /sys is not mounted; `gpiodetect` "
				 "lists the chips",
				 path);
	if (r < 0)
		return access_explain(path, r, "`gpiodetect` lists the GPIO chips", error);
	return 0;
}

static void add_chip(struct chip_list *list, const char *name)
{
	struct gpio_chip_info *chip = &list->chips[list->count];
	char path[GPIO_PATH_SIZE];

	snprintf(path, sizeof(path), "/dev/%s", name);
	if (describe_chip(path, chip, &list->problem) < 0)
		return;
	/* Raspberry Pi OS links a chip's former name to it. */
	for (int i = 0; i < list->count; i++)
		if (strcmp(list->chips[i].name, chip->name) == 0)
			return;
	list->count++;
}

static int list_chips(struct chip_list *list, struct error *error)
{
	CLEANUP(free) struct dirent **entries = NULL;
	int count = scandir("/dev", &entries, is_chip_entry, versionsort);

	for (int i = 0; i < count; i++) {
		if (list->count < PINS_CHIPS_MAX)
			add_chip(list, entries[i]->d_name);
		free(entries[i]);
	}
	if (list->count > 0)
		return list->count;
	if (list->problem.number)
		return error_set(error, list->problem.number, "%s", list->problem.message);
	return error_set(
		error, -ENOENT,
		"there is no /dev/gpiochip*: this machine has no GPIO, or a container hides "
		"it; to run without a panel, set bus.backend = sim");
}

int pins_list_chips(struct gpio_chip_info ret[PINS_CHIPS_MAX], struct error *error)
{
	struct chip_list list = {.chips = ret};

	return list_chips(&list, error);
}

static const char *join_chips(const struct chip_list *list, char *out, size_t size)
{
	size_t used = 0;

	out[0] = '\0';
	for (int i = 0; i < list->count && used < size; i++)
		used += (size_t)snprintf(out + used, size - used, "%s%s (%s)", i ? ", " : "",
					 list->chips[i].label, list->chips[i].name);
	return out;
}

static int find_by_label(const char *label, struct gpio_chip_info *ret, struct error *error)
{
	struct gpio_chip_info chips[PINS_CHIPS_MAX];
	struct chip_list list = {.chips = chips};
	bool is_auto = name_equal(label, "auto");
	char known[400];
	int r = list_chips(&list, error);

	if (r < 0)
		return r;
	for (int i = 0; i < list.count; i++) {
		if (is_auto ? names_find(NAMES(header_labels), chips[i].label) >= 0
			    : name_equal(label, chips[i].label)) {
			*ret = chips[i];
			return 0;
		}
	}
	if (list.problem.number == -EACCES)
		return error_set(error, -EACCES, "%s", list.problem.message);
	join_chips(&list, known, sizeof(known));
	if (is_auto)
		return error_set(
			error, -EINVAL,
			"no GPIO chip is that of a Raspberry Pi's header: set bus.gpiochip "
			"and the pins for this board. There are: %s",
			known);
	return error_set(error, -ENOENT, "no GPIO chip has the label \"%s\". There are: %s", label,
			 known);
}

int pins_find_chip(const char *setting, struct gpio_chip_info *ret, struct error *error)
{
	char path[GPIO_PATH_SIZE];

	if (setting[0] == '/')
		return describe_chip(setting, ret, error);
	if (!is_number(setting) && !is_chip_name(setting))
		return find_by_label(setting, ret, error);
	snprintf(path, sizeof(path), "/dev/%s%s", is_number(setting) ? CHIP_PREFIX : "", setting);
	return describe_chip(path, ret, error);
}

/* Names need not be unique, so the configured chip comes first. Returns the offset. */
static int find_by_name(const char *preferred, const char *name, struct gpio_chip_info *ret,
			struct error *error)
{
	struct gpio_chip_info chips[PINS_CHIPS_MAX];
	struct chip_list list = {.chips = chips};
	int r = pins_find_chip(preferred, ret, NULL) < 0 ? -ENOENT
							 : gpio_find_line(ret->path, name);

	if (r >= 0)
		return r;
	r = list_chips(&list, error);
	if (r < 0)
		return r;
	for (int i = 0; i < list.count; i++) {
		*ret = chips[i];
		r = gpio_find_line(ret->path, name);
		if (r >= 0)
			return r;
	}
	if (list.problem.number == -EACCES)
		return error_set(error, -EACCES, "%s", list.problem.message);
	return error_set(
		error, -EINVAL,
		"no GPIO line is called \"%s\"; `gpioinfo` lists the names, or give an offset",
		name);
}

int pins_find(const struct config_bus *config, const struct config_pin *pin, const char *key,
	      struct pin_place *ret, struct error *error)
{
	unsigned offset = pin->offset;
	int r;

	if (pin->kind == PIN_NAME) {
		r = find_by_name(config->gpiochip, pin->name, &ret->chip, error);
		offset = (unsigned)r;
	} else if (pin->chip[0]) {
		r = pins_find_chip(pin->chip, &ret->chip, error);
	} else {
		r = pins_find_chip(config->gpiochip, &ret->chip, error);
		key = r < 0 ? "bus.gpiochip" : key;
	}
	if (r < 0)
		return error_prefix(error, r, "%s", key);

	if (offset >= ret->chip.line_count)
		return error_set(error, -EINVAL,
				 "%s: %s (%s) has %u lines, so there is no line %u; check the "
				 "number and bus.gpiochip",
				 key, ret->chip.name, ret->chip.label, ret->chip.line_count,
				 offset);
	r = gpio_describe_line(ret->chip.path, offset, &ret->line);
	if (r < 0)
		return error_set(error, -EINVAL, "%s: cannot look at line %u of %s: %s", key,
				 offset, ret->chip.name, strerror(-r));
	return 0;
}

static const char *advice_for_holder(const char *holder, const char *key)
{
	if (strncmp(holder, "spi", 3) == 0)
		return strncmp(key, "bus.cs", 6) == 0
			       ? "the kernel drives this chip select itself, so set bus.cs = none; "
				 "for a panel with two, add dtoverlay=spi0-0cs to config.txt and "
				 "reboot"
			       : "that is a chip select of the kernel's; choose another pin, or "
				 "free it with a dtoverlay such as spi0-1cs";
	if (strncmp(holder, "epaperd", 7) == 0)
		return "stop that epaperd, or give each panel pins of its own";
	if (strcmp(holder, "sysfs") == 0)
		return "a program left it exported; write its number to /sys/class/gpio/unexport";
	if (!holder[0])
		return "take the overlay that uses the pin out of config.txt, or choose another "
		       "pin";
	return "stop that program or remove that overlay, or choose another pin";
}

int pins_check_free(const struct pin_place *place, const char *key, struct error *error)
{
	const struct gpio_line_info *line = &place->line;
	char holder[GPIO_NAME_SIZE + 2] = "the kernel";

	if (!line->held)
		return 0;
	if (line->holder[0])
		snprintf(holder, sizeof(holder), "\"%s\"", line->holder);
	return error_set(error, -EBUSY, "%s: line %u of %s (%s) is held by %s: %s", key,
			 line->offset, place->chip.name, place->chip.label, holder,
			 advice_for_holder(line->holder, key));
}
