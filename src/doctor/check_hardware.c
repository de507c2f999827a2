#include <stdio.h>
#include <string.h>

#include "bus/pins.h"
#include "bus/spidev.h"
#include "doctor/accounts.h"
#include "doctor/checks.h"

void checkup_add_failure(struct checkup *checkup, const char *topic, const struct error *error)
{
	/* Only the service needs the devices. */
	if (error->number == -EACCES && checkup->target.is_service && geteuid() != 0)
		findings_add(&checkup->findings, VERDICT_SKIPPED, topic,
			     "this check needs root; run \"sudo %s doctor\"",
			     checkup->target.epctl);
	else
		findings_add(&checkup->findings, VERDICT_PROBLEM, topic, "%s", error->message);
}

static void check_service_opens(struct checkup *checkup, const char *topic, const char *path)
{
	struct stat device;

	if (checkup->target.is_service && stat(path, &device) == 0 &&
	    !accounts_service_may(&device, R_OK | W_OK))
		findings_add(
			&checkup->findings, VERDICT_PROBLEM, topic,
			"the service's user may not open %s, which should belong to the group %s "
			"with mode 0660; run \"sudo chgrp %s %s\" and \"sudo chmod 0660 %s\". If a "
			"reboot undoes that, look for a rule of yours in /etc/udev/rules.d",
			path, topic, topic, path, path);
}

static bool check_spi(struct checkup *checkup)
{
	const char *path = checkup->config.bus.spi;
	struct error error = {0};

	int r = spidev_check(path, &error);
	if (r < 0)
		checkup_add_failure(checkup, "spi", &error);
	else
		findings_add(&checkup->findings, VERDICT_OK, "spi", "%s, up to %zu bytes a message",
			     path, spidev_bufsiz());
	check_service_opens(checkup, "spi", path);
	return r >= 0;
}

/* On a Raspberry Pi, a chip other than the header's has lines too, but none that reach the panel.
 */
static void check_chip_is_header(struct checkup *checkup, const struct gpio_chip_info *chip)
{
	struct gpio_chip_info header;

	if (pins_find_chip("auto", &header, NULL) >= 0 && strcmp(header.name, chip->name) != 0)
		findings_add(
			&checkup->findings, VERDICT_WARNING, "gpio",
			"bus.gpiochip is %s (%s), but the 40-pin header is %s (%s); for a panel on "
			"the header, set it to auto",
			chip->name, chip->label, header.name, header.label);
}

static bool check_pins(struct checkup *checkup)
{
	const struct config_bus *bus = &checkup->config.bus;
	const struct {
		const char *key;
		const struct config_pin *pin;
	} pins[] = {{"bus.reset", &bus->reset}, {"bus.dc", &bus->dc}, {"bus.busy", &bus->busy},
		    {"bus.power", &bus->power}, {"bus.cs", &bus->cs}, {"bus.cs2", &bus->cs2}};
	struct gpio_chip_info chip = {0};
	struct error last = {0};
	bool on_main_chip = false;

	for (size_t i = 0; i < ARRAY_SIZE(pins); i++) {
		const struct config_pin *pin = pins[i].pin;
		struct pin_place place;
		struct error error = {0};
		if (pin->kind == PIN_NONE || (pin == &bus->dc && bus->wires == 3))
			continue;

		int r = pins_find(bus, pin, pins[i].key, &place, &error);
		if (r >= 0 && strcmp(place.chip.path, chip.path) != 0) {
			chip = place.chip;
			check_service_opens(checkup, "gpio", chip.path);
		}
		if (r >= 0 && pin->kind == PIN_OFFSET && !*pin->chip && !on_main_chip) {
			on_main_chip = true;
			check_chip_is_header(checkup, &chip);
		}
		if (r >= 0 && !(checkup_daemon_has_wires(checkup) &&
				strncmp(place.line.holder, "epaperd", 7) == 0))
			r = pins_check_free(&place, pins[i].key, &error);
		/* A missing chip is one problem, however many pins are on it. */
		if (r < 0 && (r != last.number || r == -EBUSY))
			checkup_add_failure(checkup, "gpio", &error);
		if (r < 0)
			last = error;
	}
	if (last.number == 0)
		findings_add(&checkup->findings, VERDICT_OK, "gpio",
			     "%s (%s), with libgpiod %s: %s", chip.name, chip.label,
			     gpio_library_version(),
			     checkup_daemon_has_wires(checkup) ? "no other program holds the lines"
							       : "the lines are free");
	return last.number == 0;
}

void check_hardware(struct checkup *checkup)
{
	if (checkup->config.bus.backend == BACKEND_SIM) {
		findings_add(
			&checkup->findings, VERDICT_SKIPPED, "panel",
			"bus.backend is sim, so nothing reaches a real panel; for one, set it to "
			"spidev");
		return;
	}

	bool spi_is_good = check_spi(checkup);
	bool pins_are_good = check_pins(checkup);
	check_panel(checkup, spi_is_good && pins_are_good);
}
