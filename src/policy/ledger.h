/* All that the policy remembers. Pure. The daemon reads the fields, and changes them only through
 * the ledger_note_*() calls. */
#pragma once

#include "policy/bucket.h"
#include "protocol/options.h"

/*              a job                 success
 *  UNTOUCHED ---------> DRIVING <===============> KNOWN
 *                        |   ^       start
 *         fault or crash v   | start
 *                        DIRTY
 */
enum glass {
	GLASS_UNTOUCHED, /* it shows who knows what, and is left alone until a job comes */
	GLASS_KNOWN,
	GLASS_DRIVING,
	GLASS_DIRTY, /* a refresh is owed, with or without a job */
	GLASS_COUNT,
};

/* What the jobs that have not reached the glass ask for, merged. */
struct demand {
	bool active;
	enum wish wish;
	bool urgent;
	bool forced; /* the `refresh` command: even with an unchanged picture */
	bool store;  /* the `store` command, after scene_clear() */
};

/* A refresh, as policy_decide() plans it. */
struct plan {
	enum refresh_kind kind;
	bool pays[BUDGET_COUNT]; /* the buckets that give a token for it */
};

#define USAGE_CLIENTS 8

/* Sums that fade with a time constant of a day. */
struct usage {
	uint64_t at_us;
	double refreshes, seconds;
	struct usage_client {
		char name[LAYER_NAME_SIZE];
		double posts;
	} clients[USAGE_CLIENTS];
};

struct ledger {
	enum glass glass;
	/* In the panel's own orientation. The last picture that reached the glass, or white: never
	 * NULL. It is what `snapshot` shows, and the old frame of a partial refresh. */
	struct frame *shown;
	struct frame *target; /* while GLASS_DRIVING */
	bool doubted;	      /* after a crash or a reboot: the next refresh is a full one */
	bool stored;	      /* white and at rest since `store` */

	struct demand pending;
	struct demand running; /* what the running refresh serves */
	struct plan plan;      /* of the running refresh */
	uint64_t started_us;   /* of the running refresh, or the last */

	struct bucket buckets[BUDGET_COUNT];
	uint64_t last_full_us;
	unsigned partials;    /* since then */
	uint16_t *flips;      /* of each pixel since then; NULL for none */
	unsigned worst_flips; /* the most of those */

	/* The daemon counts `skipped` and `superseded` itself, a job at a time. */
	struct counters {
		uint64_t full, partial, skipped, superseded, faults;
	} counters;
	uint64_t wear; /* refreshes that drove the glass, ended well or not */
	double charge_mas;
	struct usage usage;

	/* These end with the process. */
	uint64_t posted_us; /* the stamp of the last job */
	uint64_t active_us; /* when the last refresh ended */
	unsigned failures;  /* in a row; above 0, `status` shows a fault */
	bool sleep_failed;  /* since the last refresh or sleep */
	uint64_t retry_us;
	uint64_t patience_us; /* no refresh without a new job before this */
};

/* For a panel of this size that has never been used. 0 or -ENOMEM. */
int ledger_init(struct ledger *ledger, int width, int height, const struct moment *now);
void ledger_clear(struct ledger *ledger);

/* For every accepted show, clear, refresh and store, once the scene is changed. `demand.active` is
 * implied. `client` is who to blame for the wear: a name for people, or NULL if the job changed
 * nothing. Returns whether the pending demand differs from before; see store.h for what to save. */
bool ledger_note_job(struct ledger *ledger, struct demand demand, const char *client,
		     const struct moment *now);

/* When a decision says `unchanged`: the pending jobs are done. */
void ledger_note_unchanged(struct ledger *ledger);

/* Before the first byte of a refresh. Takes `target` over (in the panel's own orientation), spends
 * the tokens, and moves `pending` to `running`. It cannot fail. */
void ledger_note_start(struct ledger *ledger, const struct policy *policy, struct plan plan,
		       struct frame *target, const struct moment *now);

/* The running refresh has ended well: `target` becomes `shown`, and `failures` 0. */
void ledger_note_success(struct ledger *ledger, const struct moment *now);

/* The running refresh has failed. Its demand is pending again, and the back-off grows. `drove` is
 * whether panel_is_driving() was ever true for it; if not, it gets its tokens back.
 *
 * Call it also when going to sleep or measuring has failed: the glass stays as it is, and the next
 * try waits for the back-off. */
void ledger_note_fault(struct ledger *ledger, const struct policy *policy, bool drove,
		       const struct moment *now);

/* The panel has gone to sleep as told. If no refresh is owed, that ends a fault. */
void ledger_note_asleep(struct ledger *ledger);

/* For `status`: how long the back-off still lasts. */
static inline uint64_t ledger_retry_in(const struct ledger *ledger, const struct moment *now)
{
	return usec_sub(ledger->retry_us, now->now_us);
}

/* What a refresh has to change: the picture on the glass, or on its way there. */
static inline const struct frame *ledger_picture(const struct ledger *ledger)
{
	return ledger->target ? ledger->target : ledger->shown;
}

/* For src/store. */

void ledger_shift(struct ledger *ledger, struct shift shift);

/* Makes a stored ledger fit to go on with. `doubted`: the last run did not end in good order, or
 * the machine has booted since. */
void ledger_resume(struct ledger *ledger, bool doubted);

/* For a ledger that cannot be written, and so may be out of date and cannot stop a crash loop. */
void ledger_distrust(struct ledger *ledger, const struct policy *policy, const struct moment *now);
