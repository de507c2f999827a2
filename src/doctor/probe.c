#include "doctor/probe.h"

#include <poll.h>

#include "base/clock.h"

#define SETTLE_US (20 * USEC_PER_MSEC)
/* A longer pulse cuts the power on Waveshare HATs before revision 2.3. */
#define RESET_PULSE_US (2 * USEC_PER_MSEC)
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

/* As wait_until_idle(). Not every controller is busy for long enough at each of these. */
static int send_commands(struct bus *bus, bool *moved, struct error *error)
{
	int r = bus->ops->write(bus, COMMAND_SOFT_RESET, NULL, 0, error);
	if (r >= 0)
		r = wait_until_idle(bus, moved, error);
	if (r > 0)
		r = activate(bus, UPDATE_CLOCK_ON, moved, error);
	if (r > 0)
		r = activate(bus, UPDATE_CLOCK_OFF, moved, error);
	return r;
}

int probe_panel(struct bus *bus, struct error *error)
{
	static const uint8_t sleep_mode = 0x01;
	bool moved_by_reset = false;
	bool moved_by_commands = false;

	int r = reset(bus, &moved_by_reset, error);
	if (r > 0)
		r = send_commands(bus, &moved_by_commands, error);
	if (r > 0) {
		(void)bus->ops->write(bus, COMMAND_DEEP_SLEEP, &sleep_mode, 1, NULL);
		usleep(SETTLE_US);
	}
	/* One that is not known to sleep is held in reset. That also keeps RES# from feeding a chip
	 * with no power. */
	if (r <= 0 || !moved_by_commands) {
		(void)set_line(bus, BUS_RESET, false, 0, NULL);
		(void)set_line(bus, BUS_POWER, false, 0, NULL);
	}

	if (r <= 0)
		return r < 0 ? r : PROBE_STUCK;
	if (moved_by_commands)
		return PROBE_ANSWERS;
	return moved_by_reset ? PROBE_DEAF : PROBE_SILENT;
}
