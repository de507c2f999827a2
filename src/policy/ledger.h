/* All that the policy remembers. Pure. The daemon reads the fields, and changes them only through
 * the ledger_note_*() calls. */
#pragma once

#include "policy/bucket.h"
#include "scene/scene.h"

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

/* What the jobs that have not reached the glass ask of the whole of it, merged. A job's wishes for
 * its own layer stay with that layer: see agenda.h. */
struct demand {
	bool active;
	struct wishes wishes;
	bool forced; /* the `refresh` command: even with an unchanged picture */
	bool store;  /* the `store` command, after scene_clear() */
};

enum scope { SCOPE_WHOLE, SCOPE_AHEAD, SCOPE_MARKS }; /* see agenda.h */

/* A refresh, as policy_decide() plans it. */
struct refresh_plan {
	enum waveform_kind waveform; /* or WAVEFORM_NONE */
	enum scope scope;
	bool urgent;		 /* and so is the next try, if it fails */
	bool pays[BUDGET_COUNT]; /* the buckets that give a token for it */
	uint64_t marks_until_us; /* SCOPE_MARKS: how far to look ahead for layers that are behind */
};

#define USAGE_SAMPLES 12
#define USAGE_CLIENTS 8

/* Sums that fade with a time constant of a day. */
struct usage {
	uint64_t at_us;
	double refreshes, seconds;
	struct usage_client {
		char name[LAYER_NAME_SIZE];
		double posts;
	} clients[USAGE_CLIENTS];

	/* For the present pace: the count of this run's refreshes at some of them, newest first. */
	double count;
	struct usage_sample {
		uint64_t at_us; /* 0 for none */
		double count;
	} samples[USAGE_SAMPLES];
};

struct ledger {
	enum glass glass;
	/* As the user sees the panel. The last picture that reached the glass, or white: never
	 * NULL. It is what `snapshot` shows, and the old frame of a partial refresh. */
	struct frame *shown;
	struct frame *target;	/* while GLASS_DRIVING */
	struct scene showing;	/* the layers of the latest refresh; agenda.c keeps it */
	bool showing_is_exact;	/* they compose to ledger_picture(), and the glass is known */
	bool next_must_be_full; /* after a crash or a reboot */
	bool setup_is_new;	/* why the glass is GLASS_DIRTY; it ends with the process */
	bool stored;		/* white and at rest since `store` */

	struct demand pending;
	struct demand running;	  /* what the running refresh serves */
	struct refresh_plan plan; /* of the running refresh */
	uint64_t started_us;	  /* of the running refresh, or the last */

	struct bucket buckets[BUDGET_COUNT];
	uint64_t last_clean_us; /* the start of the last refresh that left no ghosts */
	unsigned partials;	/* since then; a fast refresh counts as one too */
	unsigned fasts;		/* since then */
	struct frame *flips;	/* of each pixel since then, in place of inks; NULL for none */
	unsigned worst_flips;	/* the most of those */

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
	uint64_t no_refresh_before_us; /* unless a new job comes */
};

/* For a panel of this size that has never been used. 0 or -ENOMEM. */
int ledger_init(struct ledger *ledger, int width, int height, const struct moment *now);
void ledger_clear(struct ledger *ledger);

/* For every accepted job, once the scene is changed. `demand.active` is implied. `client` is who
 * to blame for the wear: a name for people, or NULL if the job changed nothing. */
void ledger_note_job(struct ledger *ledger, struct demand demand, const char *client,
		     const struct moment *now);

/* When a decision says `unchanged`: the pending jobs are done. */
void ledger_note_unchanged(struct ledger *ledger);

/* Before the first byte of a refresh, through agenda_note_start(). Takes `target` over, spends the
 * tokens, and moves `pending` to `running` if the scope is the whole. It cannot fail. */
void ledger_note_start(struct ledger *ledger, const struct policy *policy, struct refresh_plan plan,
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

static inline bool ledger_knows_glass(const struct ledger *ledger)
{
	return ledger->glass == GLASS_KNOWN || ledger->glass == GLASS_DRIVING;
}

/* For src/store. */

/* The panel is now seen from another side: turns the ledger's frames to match. 0 or -ENOMEM. */
int ledger_remount(struct ledger *ledger, struct mounting from, struct mounting to);

/* Finds out `showing_is_exact` anew. */
void ledger_check_showing(struct ledger *ledger);

/* Shares the frames. `to` is a ledger already, or {0}. */
void ledger_copy(struct ledger *to, const struct ledger *from);

/* The same frame would look different now, as after a change of the profile or of the border. */
void ledger_note_new_setup(struct ledger *ledger, const struct moment *now);

void ledger_shift(struct ledger *ledger, struct shift shift);

/* Makes a stored ledger fit to go on with. `in_doubt`: the last run did not end in good order, or
 * the machine has booted since. */
void ledger_resume(struct ledger *ledger, bool in_doubt);

/* For a ledger that cannot be written, and so may be out of date and cannot stop a crash loop. */
void ledger_distrust(struct ledger *ledger, const struct policy *policy, const struct moment *now);
