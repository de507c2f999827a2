#include "doctor/probe.h"

#include <poll.h>

#include "base/clock.h"

#define SETTLE_US (20 * USEC_PER_MSEC)
/* A longer pulse cuts the power on Waveshare HATs before revision 2.3. */
#define RESET_PULSE_US (2 * USEC_PER_MSEC)
#define SLEEP_SETTLE_US (100 * USEC_PER_MSEC)
#define IDLE_TIMEOUT_US (3 * USEC_PER_SEC)

enum {
	COMMAND_DEEP_SLEEP = 0x10,
	COMMAND_SOFT_RESET = 0x12,
	COMMAND_ACTIVATE = 0x20,
	COMMAND_UPDATE_CONTROL = 0x22,
	UPDATE_CLOCK_ON = 0x80,
	UPDATE_CLOCK_OFF = 0x01,
};

/* 1 once BUSY is idle, or 0 if that takes too long. *moved is set if it was busy on the way. */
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
		*moved |= state.busy || state.rose;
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

static int reset(struct bus *bus, bool *moved, struct error *error)
{
	struct bus_busy before = {0};

	int r = set_line(bus, BUS_POWER, true, 0, error);
	if (r >= 0)
		r = set_line(bus, BUS_RESET, true, SETTLE_US, error);
	if (r >= 0)
		r = bus->ops->poll_busy(bus, &before, error);
	if (r >= 0)
		r = set_line(bus, BUS_RESET, false, RESET_PULSE_US, error);
	if (r >= 0)
		r = set_line(bus, BUS_RESET, true, 0, error);
	*moved = before.busy; /* as it is in deep sleep */
	return r < 0 ? r : wait_until_idle(bus, moved, error);
}

static int activate(struct bus *bus, uint8_t update, bool *moved, struct error *error)
{
	int r = bus->ops->write(bus, COMMAND_UPDATE_CONTROL, &update, 1, error);
	if (r >= 0)
		r = bus->ops->write(bus, COMMAND_ACTIVATE, NULL, 0, error);
	return r < 0 ? r : wait_until_idle(bus, moved, error);
}

/* As wait_until_idle(). The clock is tried only if the soft reset shows nothing: with a loose D/C
 * wire, its argument would be lost, and the activation would start a refresh. */
static int send_commands(struct bus *bus, bool *moved, struct error *error)
{
	int r = bus->ops->write(bus, COMMAND_SOFT_RESET, NULL, 0, error);
	if (r >= 0)
		r = wait_until_idle(bus, moved, error);
	if (r <= 0 || *moved)
		return r;
	r = activate(bus, UPDATE_CLOCK_ON, moved, error);
	return r > 0 ? activate(bus, UPDATE_CLOCK_OFF, moved, error) : r;
}

/* BUSY is high in deep sleep, which shows that the command's data byte arrived as data. */
static int try_sleep(struct bus *bus, struct error *error)
{
	static const uint8_t mode = 0x01;
	struct bus_busy state = {0};

	int r = bus->ops->write(bus, COMMAND_DEEP_SLEEP, &mode, 1, error);
	usleep(SLEEP_SETTLE_US);
	if (r >= 0)
		r = bus->ops->poll_busy(bus, &state, error);
	if (r < 0)
		return r;
	return state.busy || state.rose ? PROBE_ANSWERS : PROBE_SLEEPLESS;
}

int probe_panel(struct bus *bus, struct error *error)
{
	bool moved_by_reset = false;
	bool moved_by_commands = false;

	int r = reset(bus, &moved_by_reset, error);
	if (r > 0)
		r = send_commands(bus, &moved_by_commands, error);
	if (r > 0 && moved_by_commands)
		r = try_sleep(bus, error);
	else if (r > 0)
		r = moved_by_reset ? PROBE_DEAF : PROBE_SILENT;
	else if (r == 0)
		r = PROBE_STUCK;

	/* One that is not known to sleep is held in reset. That also keeps RES# from feeding a chip
	 * with no power. */
	if (r != PROBE_ANSWERS) {
		(void)set_line(bus, BUS_RESET, false, 0, NULL);
		(void)set_line(bus, BUS_POWER, false, 0, NULL);
	}
	return r;
}
