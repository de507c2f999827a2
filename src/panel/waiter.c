#include "panel/waiter.h"

#include "base/parse.h"

/* However fast the simulator runs, no timeout is cut below this. */
#define LEAST_TIMEOUT_US USEC_PER_SEC
/* Only a fault waits this long for BUSY to rise. */
#define RISE_TIMEOUT_US (250 * USEC_PER_MSEC)

static const struct {
	const char *after;
	uint64_t rise_us; /* how long an idle BUSY proves nothing */
	bool must_rise;
} waits[] = {
	[WAIT_NONE] = {"a command", 0, false},
	[WAIT_RESET] = {"a reset", 0, false},
	[WAIT_SOFT_RESET] = {"a software reset", 10 * USEC_PER_MSEC, false},
	[WAIT_COMMAND] = {"a command", 10 * USEC_PER_MSEC, false},
	[WAIT_POWER] = {"switching the high voltage", 10 * USEC_PER_MSEC, false},
	[WAIT_CHECK] = {"a self-test", 10 * USEC_PER_MSEC, false},
	[WAIT_PREPARE] = {"the start of a refresh or measurement", RISE_TIMEOUT_US, true},
	[WAIT_REFRESH] = {"the start of a refresh", RISE_TIMEOUT_US, true},
};

void waiter_clear(struct waiter *waiter)
{
	waiter->since_us = USEC_NEVER;
	waiter->timed_out = false;
}

int waiter_look(struct waiter *waiter, struct error *error)
{
	struct bus_busy line;

	int r = waiter->bus->ops->poll_busy(waiter->bus, &line, error);
	if (r < 0)
		return r;
	waiter->busy = line.busy;
	waiter->seen_busy |= line.busy || line.rose;
	waiter->seen_edge |= line.moved;
	return 0;
}

static const char *active_level(const struct waiter *waiter)
{
	return waiter->busy_low ? "low" : "high";
}

uint64_t waiter_scale(const struct waiter *waiter, uint64_t duration_us)
{
	return (uint64_t)((double)duration_us * waiter->bus->time_scale);
}

static bool is_within(struct waiter *waiter, uint64_t real_us)
{
	if (real_us == 0)
		return false;
	if (waiter->since_us == USEC_NEVER) {
		waiter->deadline_us = waiter->now_us;
		if (waiter->now_is_stale)
			return true;
		waiter->since_us = waiter->now_us;
	}
	waiter->deadline_us = waiter->since_us + real_us;
	return waiter->now_us < waiter->deadline_us;
}

int waiter_delay(struct waiter *waiter, uint64_t duration_us)
{
	return is_within(waiter, waiter_scale(waiter, duration_us)) ? PANEL_WAITING : PANEL_DONE;
}

int waiter_expect_idle(struct waiter *waiter, struct error *error)
{
	int r = waiter_look(waiter, error);
	if (r < 0)
		return r;
	if (waiter->busy)
		return error_set(error, -EIO,
				 "BUSY is %s while the panel has nothing to do; check the "
				 "ribbon cable, the BUSY wire and bus.busy_bias",
				 active_level(waiter));
	waiter->seen_busy = waiter->seen_edge = false;
	return 0;
}

static uint64_t real_timeout(const struct waiter *waiter, uint64_t timeout_us)
{
	return MAX(waiter_scale(waiter, timeout_us), MIN(timeout_us, LEAST_TIMEOUT_US));
}

static int await_end(struct waiter *waiter, enum wait_kind wait, uint64_t timeout_us,
		     struct error *error)
{
	uint64_t real_us = real_timeout(waiter, timeout_us);
	char text[DURATION_TEXT_SIZE];

	if (is_within(waiter, real_us))
		return PANEL_WAITING;
	waiter->timed_out = true;
	return error_set(error, -EIO, "BUSY is still %s %s after %s; %s", active_level(waiter),
			 format_duration(text, real_us), waits[wait].after,
			 wait == WAIT_RESET
				 ? "check the ribbon cable, the reset and BUSY wires (bus.reset, "
				   "bus.busy), bus.busy_level, and that panel.model is this panel"
				 : "check the ribbon cable and the panel's supply, that it is not "
				   "too cold, and that panel.model is this revision of the panel");
}

static int await_start(struct waiter *waiter, enum wait_kind wait, struct error *error)
{
	if (!waits[wait].must_rise)
		return waiter_delay(waiter, waits[wait].rise_us);
	if (is_within(waiter, waits[wait].rise_us))
		return PANEL_WAITING;
	return error_set(error, -EIO,
			 "BUSY never %s after %s, so the panel is probably not connected; check "
			 "the ribbon cable, the power, SPI, D/C and BUSY wires against [bus], and "
			 "bus.wires",
			 waiter->busy_low ? "fell" : "rose", waits[wait].after);
}

int waiter_busy(struct waiter *waiter, enum wait_kind wait, uint64_t timeout_us,
		struct error *error)
{
	int r = waiter_look(waiter, error);
	if (r < 0)
		return r;
	if (waiter->busy)
		return await_end(waiter, wait, timeout_us, error);
	/* BUSY was idle before the command, so even a lone trailing edge ends a pulse. Only a
	 * refresh is too long for that. */
	if (waiter->seen_busy || (waiter->seen_edge && wait != WAIT_REFRESH))
		return PANEL_DONE;
	return await_start(waiter, wait, error);
}

int waiter_busy_at_most(struct waiter *waiter, uint64_t limit_us, struct error *error)
{
	int r = waiter_look(waiter, error);
	if (r < 0)
		return r;
	if (waiter->busy)
		return is_within(waiter, real_timeout(waiter, limit_us)) ? PANEL_WAITING
									 : PANEL_DONE;
	return waiter->seen_busy || waiter->seen_edge ? PANEL_DONE
						      : await_start(waiter, WAIT_COMMAND, error);
}
