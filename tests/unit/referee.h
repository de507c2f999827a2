/* Checks a simulated world against the rules of docs/policy.md. It keeps its own books in true
 * time, from what the panel is made to do, and never looks into the ledger. */
#pragma once

#include "support/world.h"

#define SIDE 8
#define PIXELS (SIDE * SIDE)

struct allowance {
	double tokens, burst, per_us;
};

struct referee {
	unsigned seed;
	bool verbose;

	uint8_t wanted[PIXELS], glass[PIXELS], target[PIXELS];

	/* What the jobs since the last refresh, and those of the running one, have asked for. */
	struct demand asked, serving;
	bool touched, spoilt, doubted, stored;
	enum refresh_kind kind;
	unsigned partials, flips[PIXELS];
	uint64_t last_full_us;

	/* For each kind: refreshes that nobody called urgent, and all of them. */
	struct allowance plain[REFRESH_KIND_COUNT], all[REFRESH_KIND_COUNT];
	struct allowance in_quiet;

	bool disturbed;	     /* since the last full refresh, by anything that may delay the next */
	bool age_uncertain;  /* no clock could know how old that refresh is */
	uint64_t uptime_us;  /* since it */
	uint64_t waited_us;  /* with a refresh owed and nothing in its way */
	uint64_t idle_us;    /* awake for nothing */
	uint64_t promise_us; /* the last eta, or 0 */
	uint64_t steady_us;  /* since when the sensor has said the same */
	uint64_t failed_us;
	unsigned failures;

	struct {
		unsigned full, partial, upkeep, urgent, held[HOLD_FAULT + 1];
	} seen;
};

/* Becomes the world's observer. */
void referee_init(struct referee *referee, struct world *world, unsigned seed);

/* The test tells it what it does to the world, just before. `inks` is NULL for a command. */
void referee_job(struct referee *referee, const uint8_t *inks, struct demand demand);
void referee_disturb(struct referee *referee);
void referee_crash(struct referee *referee, const struct world *world);
