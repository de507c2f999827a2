#include "panel/ssd16xx/readback.h"

#include <stdio.h>

#include "panel/ssd16xx/chips.h"
#include "panel/ssd16xx/registers.h"

#define STATUS_NO_HIGH_VOLTAGE 0x20
#define STATUS_LOW_SUPPLY 0x10
#define STATUS_BROKEN 0x08
#define STATUS_CHIP_ID 0x03
#define EXPECTED_CHIP_ID 1
#define USER_ID_BYTES 10

/* A wire that nothing drives reads as all zeros or all ones, and no status is either. */
static bool is_silence(uint8_t status)
{
	return status == 0x00 || status == 0xff;
}

static void take_chip_id(struct readback *readback, const struct profile *profile, uint8_t status,
			 struct warnings *warnings)
{
	readback->blocked = is_silence(status);
	if (readback->blocked) {
		warnings_add(
			warnings,
			"the panel does not answer reads (its status is 0x%02X), so its checks "
			"were left out; many boards' level shifters block reads: set "
			"bus.readback = no",
			status);
		return;
	}

	readback->readings.has_chip_id = true;
	readback->readings.chip_id = status & STATUS_CHIP_ID;
	if (readback->readings.chip_id != EXPECTED_CHIP_ID)
		warnings_add(warnings, "the chip ID is %d, and the %s's is %d; check panel.model",
			     readback->readings.chip_id, profile->controller_name,
			     EXPECTED_CHIP_ID);
}

static void take_temperature(struct panel_readings *readings, const uint8_t bytes[2],
			     uint64_t now_us, struct warnings *warnings)
{
	double celsius = temperature_decode(bytes);

	/* The register holds 127.9 until something is measured. */
	if (celsius < -55 || celsius > 125) {
		warnings_add(warnings, "the panel's sensor gave %.1f °C, which was ignored",
			     celsius);
		return;
	}
	readings->has_celsius = true;
	readings->celsius = celsius;
	readings->celsius_time_us = now_us;
}

static int judge_status(enum reading reading, uint8_t status, struct error *error)
{
	if (is_silence(status))
		return error_set(
			error, -EIO,
			"the panel stopped answering in mid-refresh; check the ribbon cable "
			"and the panel's supply");
	if (reading == READ_BREAK && status & STATUS_BROKEN)
		return error_set(error, -EIO,
				 "the panel reports that its glass is broken; replace it, or set "
				 "bus.readback = no to go on regardless");
	if (reading == READ_VOLTAGES && status & STATUS_LOW_SUPPLY)
		return error_set(error, -EIO,
				 "the panel's supply voltage is below 2.3 V; check its 3.3 V wire "
				 "and the power supply or battery");
	if (reading == READ_VOLTAGES && status & STATUS_NO_HIGH_VOLTAGE)
		return error_set(
			error, -EIO,
			"the panel's high voltage does not come up; check the ribbon cable, "
			"and the booster's resistor switch if the board has one");
	return 0;
}

int ssd16xx_read(struct readback *readback, const struct profile *profile, struct bus *bus,
		 enum reading reading, uint64_t now_us, struct warnings *warnings,
		 struct error *error)
{
	uint8_t bytes[USER_ID_BYTES] = {0};
	uint8_t command = CMD_READ_STATUS;
	size_t length = 1;

	if (reading == READ_USER_ID) {
		command = CMD_READ_USER_ID;
		length = USER_ID_BYTES;
	} else if (reading == READ_TEMPERATURE) {
		command = CMD_READ_TEMPERATURE;
		length = chip_has(profile, HAS_WHOLE_DEGREES) ? 1 : 2;
	}
	int r = bus->ops->read(bus, command, bytes, length, error);
	if (r < 0)
		return r;

	switch (reading) {
	case READ_CHIP_ID:
		take_chip_id(readback, profile, bytes[0], warnings);
		break;
	case READ_USER_ID:
		for (size_t i = 0; i < USER_ID_BYTES; i++)
			snprintf(readback->readings.user_id + 2 * i, 3, "%02x", bytes[i]);
		break;
	case READ_TEMPERATURE:
		take_temperature(&readback->readings, bytes, now_us, warnings);
		break;
	case READ_VOLTAGES:
	case READ_BREAK:
	case READ_PRESENCE:
		return judge_status(reading, bytes[0], error);
	}
	return 0;
}
