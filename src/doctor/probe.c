#include "doctor/probe.h"

#include <poll.h>
#include <string.h>

#include "base/clock.h"

#define SETTLE_US (20 * USEC_PER_MSEC)
/* A longer pulse cuts the power on Waveshare HATs before revision 2.3. */
#define RESET_PULSE_US (2 * USEC_PER_MSEC)
#define SLEEP_SETTLE_US (100 * USEC_PER_MSEC)
#define IDLE_TIMEOUT_US (3 * USEC_PER_SEC)

/* No command goes out until BUSY has come to rest where its family has it. A loose wire or a wrong
 * bus.busy_level can feign that, so each of these is also harmless to the other family: none
 * programs an OTP or turns high voltage on there, and neither does any of their data bytes. The
 * SSD16xx's soft reset is the other's refresh, which does nothing with the power off. */
enum {
	SSD_DEEP_SLEEP = 0x10,
	SSD_SOFT_RESET = 0x12,
	SSD_ACTIVATE = 0x20,
	SSD_UPDATE_CONTROL = 0x22,
	SSD_CLOCK_ON = 0x80,
	SSD_CLOCK_OFF = 0x01,
	UC_POWER_OFF = 0x02,
	UC_DEEP_SLEEP = 0x07,
	UC_MEASURE = 0x40,
	UC_CHECK_CODE = 0xa5,
};

/* 1 once BUSY is idle, or 0 if that takes too long. *moved is set if it changed on the way. */
static int wait_until_idle(struct bus *bus, bool *moved, struct error *error)
{
	usleep(SETTLE_US);
	uint64_t deadline_us = clock_now_us(CLOCK_MONOTONIC) + IDLE_TIMEOUT_US;
	for (;;) {
		uint64_t now_us = clock_now_us(CLOCK_MONOTONIC);
		struct bus_busy state = {0};
		int r = bus->ops->poll_busy(bus, &state, error);
		if (r < 0)
			return r;
		*moved |= state.moved || state.rose;
		if (!state.busy || now_us >= deadline_us)
			return !state.busy;

		struct pollfd edge = {.fd = bus->event_fd, .events = POLLIN};
		(void)poll(&edge, 1, (int)((deadline_us - now_us) / USEC_PER_MSEC) + 1);
	}
}

static int set_line(struct bus *bus, enum bus_line line, bool level, useconds_t hold_us,
		    struct error *error)
{
	int r = bus->ops->set_line(bus, line, level, error);
	usleep(hold_us);
	return r;
}

static int pulse_reset(struct bus *bus, struct error *error)
{
	uint64_t took_us;

	if (bus->ops->pulse_reset)
		return bus->ops->pulse_reset(bus, RESET_PULSE_US, &took_us, error);
	int r = set_line(bus, BUS_RESET, false, RESET_PULSE_US, error);
	return r < 0 ? r : set_line(bus, BUS_RESET, true, 0, error);
}

/* As wait_until_idle(). What BUSY does as the power comes up proves no controller. */
static int reset(struct bus *bus, bool *moved, struct error *error)
{
	struct bus_busy before;

	int r = set_line(bus, BUS_POWER, true, 0, error);
	if (r >= 0)
		r = set_line(bus, BUS_RESET, true, SETTLE_US, error);
	if (r >= 0)
		r = bus->ops->poll_busy(bus, &before, error);
	if (r >= 0)
		r = pulse_reset(bus, error);
	return r < 0 ? r : wait_until_idle(bus, moved, error);
}

/* As wait_until_idle(). */
static int run(struct bus *bus, uint8_t command, bool *moved, struct error *error)
{
	int r = bus_write(bus, command, NULL, 0, error);
	return r < 0 ? r : wait_until_idle(bus, moved, error);
}

static int activate(struct bus *bus, uint8_t update, bool *moved, struct error *error)
{
	int r = bus_write(bus, SSD_UPDATE_CONTROL, &update, 1, error);
	return r < 0 ? r : run(bus, SSD_ACTIVATE, moved, error);
}

/* Where BUSY is high in deep sleep, it shows that the command's data byte arrived as data. Only the
 * datasheets of the SSD168x promise that. */
static int try_sleep(struct bus *bus, const struct profile *profile, struct error *error)
{
	struct bus_busy state = {0};

	int r = bus_write(bus, SSD_DEEP_SLEEP, &(uint8_t){0x01}, 1, error);
	usleep(SLEEP_SETTLE_US);
	if (r >= 0)
		r = bus->ops->poll_busy(bus, &state, error);
	if (r < 0)
		return r;
	if (state.busy || state.rose)
		return PROBE_SLEEPS;
	return strncasecmp(profile->controller_name, "SSD168", 6) == 0 ? PROBE_SLEEPLESS
								       : PROBE_ANSWERS;
}

/* The clock is tried only if the soft reset shows nothing: with a loose D/C wire, its argument
 * would be lost, and the activation would start a refresh. */
static int try_ssd16xx(struct bus *bus, const struct profile *profile, struct error *error)
{
	bool moved = false;

	int r = run(bus, SSD_SOFT_RESET, &moved, error);
	if (r > 0 && !moved) {
		r = activate(bus, SSD_CLOCK_ON, &moved, error);
		if (r > 0)
			r = activate(bus, SSD_CLOCK_OFF, &moved, error);
	}
	if (r <= 0)
		return r < 0 ? r : PROBE_STUCK;
	return moved ? try_sleep(bus, profile, error) : PROBE_DEAF;
}

/* Only its power-on is sure to show on BUSY, and that is high voltage. */
static int try_uc81xx(struct bus *bus, struct error *error)
{
	bool moved = false;

	int r = run(bus, UC_MEASURE, &moved, error);
	if (r > 0)
		r = run(bus, UC_POWER_OFF, &moved, error);
	if (r <= 0)
		return r < 0 ? r : PROBE_STUCK;
	r = bus_write(bus, UC_DEEP_SLEEP, &(uint8_t){UC_CHECK_CODE}, 1, error);
	return r < 0 ? r : moved ? PROBE_ANSWERS : PROBE_UNPROVEN;
}

int probe_panel(struct bus *bus, const struct profile *profile, struct error *error)
{
	bool moved_by_reset = false;

	bus->ops->select(bus, profile->glass.chips > 1 ? BUS_CHIP_1 | BUS_CHIP_2 : BUS_CHIP_1);
	int r = reset(bus, &moved_by_reset, error);
	if (r > 0)
		r = profile->busy_low ? try_uc81xx(bus, error) : try_ssd16xx(bus, profile, error);
	else if (r == 0)
		r = moved_by_reset ? PROBE_INVERTED : PROBE_STUCK;
	if ((r == PROBE_DEAF || r == PROBE_UNPROVEN) && !moved_by_reset)
		r = PROBE_SILENT;

	/* One that is not known to sleep is held in reset. That also keeps RES# from feeding a chip
	 * with no power. */
	if (r != PROBE_SLEEPS) {
		(void)set_line(bus, BUS_RESET, false, 0, NULL);
		(void)set_line(bus, BUS_POWER, false, 0, NULL);
	}
	return r;
}
