#include "doctor/wiring.h"

#include <stdio.h>
#include <string.h>

#define WIRES_MAX 10
#define HEADER_PIN_3V3 17
#define HEADER_PIN_GROUND 20

struct wire {
	const char *name; /* as boards print it */
	char line[CONFIG_PIN_TEXT_SIZE + 24];
	int header_pin; /* 0 if not known */
};

/* A Raspberry Pi's 40-pin header, by BCM number. */
static const int header_pins[] = {27, 28, 3,  5,  7,  29, 31, 26, 24, 21, 19, 23, 32, 33,
				  8,  10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13};

static const struct spi_pins {
	const char *device;
	int mosi, clock, select;
} spi_pins[] = {
	{"/dev/spidev0.0", 10, 11, 8},	{"/dev/spidev0.1", 10, 11, 7},
	{"/dev/spidev1.0", 20, 21, 18}, {"/dev/spidev1.1", 20, 21, 17},
	{"/dev/spidev1.2", 20, 21, 16},
};

static bool is_pi_header(const char *chip)
{
	return name_equal(chip, "auto") || strncmp(chip, "pinctrl-bcm2", 12) == 0 ||
	       strcmp(chip, "pinctrl-rp1") == 0;
}

/* The BCM number of a pin on the header, or -1. */
static int bcm_number(const struct config_bus *bus, const struct config_pin *pin)
{
	unsigned long number = pin->offset;
	char *end = NULL;

	if (!is_pi_header(*pin->chip ? pin->chip : bus->gpiochip))
		return -1;
	if (pin->kind == PIN_NAME) {
		if (strncasecmp(pin->name, "GPIO", 4) != 0)
			return -1;
		number = strtoul(pin->name + 4, &end, 10);
		if (*end || end == pin->name + 4)
			return -1;
	}
	return number < ARRAY_SIZE(header_pins) ? (int)number : -1;
}

static struct wire gpio_wire(const char *name, const struct config_bus *bus,
			     const struct config_pin *pin)
{
	struct wire wire = {.name = name};
	int number = bcm_number(bus, pin);

	if (number >= 0) {
		snprintf(wire.line, sizeof(wire.line), "GPIO%d", number);
		wire.header_pin = header_pins[number];
	} else if (pin->kind == PIN_OFFSET && !*pin->chip) {
		snprintf(wire.line, sizeof(wire.line), "line %u of %.60s", pin->offset,
			 bus->gpiochip);
	} else {
		config_format_pin(wire.line, pin);
	}
	return wire;
}

static struct wire spi_wire(const char *name, const char *role, const char *device, int number)
{
	struct wire wire = {.name = name};

	if (number >= 0) {
		snprintf(wire.line, sizeof(wire.line), "GPIO%d (%s)", number, role);
		wire.header_pin = header_pins[number];
	} else {
		snprintf(wire.line, sizeof(wire.line), "%s of %.60s", role, device);
	}
	return wire;
}

static size_t list_wires(const struct config_bus *bus, struct wire wires[WIRES_MAX])
{
	bool on_pi = is_pi_header(bus->gpiochip);
	struct spi_pins spi = {bus->spi, -1, -1, -1};
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(spi_pins); i++)
		if (on_pi && strcmp(bus->spi, spi_pins[i].device) == 0)
			spi = spi_pins[i];

	wires[count++] = (struct wire){"VCC", "3.3 V", on_pi ? HEADER_PIN_3V3 : 0};
	wires[count++] = (struct wire){"GND", "ground", on_pi ? HEADER_PIN_GROUND : 0};
	wires[count++] = spi_wire("DIN", "MOSI", spi.device, spi.mosi);
	wires[count++] = spi_wire("CLK", "SCLK", spi.device, spi.clock);
	wires[count++] = bus->cs.kind == PIN_NONE ? spi_wire("CS", "CE", spi.device, spi.select)
						  : gpio_wire("CS", bus, &bus->cs);
	if (bus->cs2.kind != PIN_NONE)
		wires[count++] = gpio_wire("CS2", bus, &bus->cs2);
	if (bus->dc.kind != PIN_NONE)
		wires[count++] = gpio_wire("DC", bus, &bus->dc);
	wires[count++] = gpio_wire("RST", bus, &bus->reset);
	wires[count++] = gpio_wire("BUSY", bus, &bus->busy);
	if (bus->power.kind != PIN_NONE)
		wires[count++] = gpio_wire("PWR", bus, &bus->power);
	return count;
}

void wiring_print(const struct config_bus *bus)
{
	struct wire wires[WIRES_MAX];
	size_t count = list_wires(bus, wires);
	int width = 0;

	for (size_t i = 0; i < count; i++)
		width = MAX(width, (int)strlen(wires[i].line));
	if (wires[0].header_pin)
		printf("  panel  %-*s  Raspberry Pi header\n", width, "host");
	else
		printf("  panel  host\n");
	for (size_t i = 0; i < count; i++)
		if (wires[i].header_pin)
			printf("  %-5s  %-*s  pin %d\n", wires[i].name, width, wires[i].line,
			       wires[i].header_pin);
		else
			printf("  %-5s  %s\n", wires[i].name, wires[i].line);
}

void wiring_to_json(const struct config_bus *bus, cJSON *array)
{
	struct wire wires[WIRES_MAX];
	size_t count = list_wires(bus, wires);

	for (size_t i = 0; i < count; i++) {
		cJSON *item = cJSON_CreateObject();
		cJSON_AddStringToObject(item, "wire", wires[i].name);
		cJSON_AddStringToObject(item, "line", wires[i].line);
		if (wires[i].header_pin)
			cJSON_AddNumberToObject(item, "header_pin", wires[i].header_pin);
		else
			cJSON_AddNullToObject(item, "header_pin");
		cJSON_AddItemToArray(array, item);
	}
}
