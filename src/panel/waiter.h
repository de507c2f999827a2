/* Waiting for a time or for BUSY, without blocking. Each function returns PANEL_WAITING with
 * `deadline_us` set, or PANEL_DONE. */
#pragma once

#include "panel/plan.h"

struct waiter {
	struct bus *bus;
	bool busy_low; /* for the messages */
	uint64_t now_us;
	/* Talking takes time, so `now_us` is too early from then on. A wait then starts counting
	 * at the next fresh time, and so is never cut short. */
	bool now_is_stale;

	/* Of the present wait. */
	uint64_t since_us; /* USEC_NEVER until it counts */
	uint64_t deadline_us;
	bool timed_out;

	/* BUSY now, and since the last waiter_expect_idle(). */
	bool busy, seen_busy, seen_edge;
};

/* Before each wait. */
void waiter_clear(struct waiter *waiter);

/* Reads BUSY, and takes its edges off the descriptor. 0 or -EIO. */
int waiter_look(struct waiter *waiter, struct error *error);

/* From the panel's time to real time, which differ in a fast simulator. */
uint64_t waiter_scale(const struct waiter *waiter, uint64_t duration_us);

int waiter_delay(struct waiter *waiter, uint64_t duration_us);

/* Before a command that raises BUSY, so that no earlier edge passes for its own. 0 or -EIO. */
int waiter_expect_idle(struct waiter *waiter, struct error *error);

/* For BUSY to rise and fall. -EIO if it stays high, or never rises where it must. */
int waiter_busy(struct waiter *waiter, enum wait_kind wait, uint64_t timeout_us,
		struct error *error);
/* The same with no fault: after `limit_us` it is done, whatever BUSY says. */
int waiter_busy_at_most(struct waiter *waiter, uint64_t limit_us, struct error *error);
