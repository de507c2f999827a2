/* Watches a simulated world as its users would, and holds it to what docs/policy.md and
 * docs/layers.md promise them. It knows what each script has posted, and sees each picture and
 * waveform that the glass gets. It never looks into the scene, the agenda or the ledger, and merges
 * no jobs: each script is owed its own, in its own part of the glass. */
#pragma once

#include "support/world.h"

#define SIDE 8
#define PIXELS (SIDE * SIDE)

enum script { SCRIPT_MAIN, SCRIPT_CLOCK, SCRIPT_BELL, SCRIPT_COUNT };

/* They do not overlap. Scripts leave their last pixel white, so that a mark can be told by it. */
extern const struct rect script_regions[SCRIPT_COUNT];

struct allowance {
	double tokens, burst, per_us;
};

/* A post, in true time. */
struct sent {
	struct post post;
	uint64_t at_us;
	uint64_t counted_from_us; /* later than that, where no clock could tell its age */
};

struct client {
	struct sent last;     /* all 0 once the layer is gone */
	struct sent on_glass; /* the latest whose picture the glass has */
	enum wish wish;	      /* of its last job */
	bool hurries;	      /* it has an urgent job that the glass has not had */
	uint64_t waited_us;   /* with a small change, and no reason for that */
	uint64_t hurried_us;  /* with an urgent one */
	uint64_t misled_us;   /* with an overdue picture and no mark */
};

struct referee {
	unsigned seed;
	bool verbose;

	struct client clients[SCRIPT_COUNT];
	uint8_t wanted[PIXELS], glass[PIXELS]; /* the second: or on its way there */

	bool has_job, refresh_asked, store_asked, storing, stored;
	bool any_hurries;     /* a command, or a refresh that failed, was urgent */
	bool running_hurried; /* that goes for the running refresh */
	bool may_repeat; /* the flash for a mark need not count as the refresh that was asked for */
	bool touched, spoilt, doubted;
	unsigned partials, fasts, flips[PIXELS];
	uint64_t last_clean_us;

	/* With and without a flash: refreshes that nobody called urgent, and all of them. */
	struct allowance plain[2], all[2];
	struct allowance in_quiet;

	bool disturbed;	     /* since the last slow refresh, by anything that may delay the next */
	bool troubled;	     /* since then, by a fault or the weather */
	bool age_uncertain;  /* no clock could know how old that refresh is */
	uint64_t uptime_us;  /* since it */
	uint64_t waited_us;  /* with a refresh owed and nothing in its way */
	uint64_t idle_us;    /* awake for nothing */
	uint64_t promise_us; /* the last eta, or 0 */
	uint64_t steady_us;  /* since when the sensor has said the same */
	uint64_t failed_us;
	unsigned failures;

	struct {
		unsigned waveforms[WAVEFORM_COUNT], held[HOLD_START + 1];
		unsigned upkeep, urgent, marks_in_quiet, overtaken;
	} seen;
};

/* Becomes the world's observer. */
void referee_init(struct referee *referee, struct world *world, unsigned seed);

/* The test tells it what it does to the world, just before. `frame` is NULL for a `clear`. */
void referee_post(struct world *world, enum script script, const struct post *post,
		  const struct frame *frame);
void referee_command(struct world *world, struct demand demand);
void referee_disturb(struct referee *referee);
void referee_crash(struct referee *referee, const struct world *world);
/* No clock will tell how long the machine was off. */
void referee_lose_time(struct referee *referee, const struct world *world);
