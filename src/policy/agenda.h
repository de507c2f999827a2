/* Which layers the glass is behind on, and the pictures that a refresh could bring. Pure.
 *
 * The scene has the layers as they were last posted, and ledger.showing has them as they are on the
 * glass. Each difference between the two is a change, with the wishes of its own job and of no
 * other; so a wish ends with its change. A refresh has one of three scopes:
 *
 *   SCOPE_WHOLE   the scene
 *   SCOPE_AHEAD   while that is held: the glass, with those changes that need no flash
 *   SCOPE_MARKS   while that is held: the glass, with a mark on what has grown stale there
 */
#pragma once

#include "policy/ledger.h"
#include "policy/work.h"

struct change {
	char layer[LAYER_NAME_SIZE]; /* empty for the turn of a page */
	bool removes;
	bool in_place; /* only the layer's pixels or mark differ */
	bool goes_ahead;
	struct rect area;
	struct wishes wishes;
	size_t alone;  /* the pixels that it would change on the glass by itself */
	size_t needed; /* those of the whole picture that would be wrong without it */
	unsigned inks; /* that it needs by itself */
};

/* Start with {0}. Others only read it. */
struct agenda {
	struct work work; /* but for its stamp: see agenda_work() */
	struct frame *whole, *ahead;
	size_t count;
	struct change changes[2 * LIMIT_LAYERS + 1];
};

/* After any change of the scene, the policy or the glass. A change that alters no pixel is done
 * with on the spot. 0, or -ENOMEM with the old pictures left in place. */
int agenda_update(struct agenda *agenda, struct scene *scene, struct ledger *ledger,
		  const struct policy *policy, const struct moment *now);
void agenda_clear(struct agenda *agenda);

/* For the policy. The stamps in it are read anew, since a clock that is set may move them. */
struct work agenda_work(const struct agenda *agenda, const struct ledger *ledger);

/* The picture for a refresh that the policy has planned, for the caller to free. NULL when out of
 * memory. */
struct frame *agenda_picture(const struct agenda *agenda, const struct scene *scene,
			     const struct ledger *ledger, struct refresh_plan plan,
			     const struct moment *now);

/* ledger_note_start() for that picture, which it takes over, and the end of the changes in it. */
void agenda_note_start(struct agenda *agenda, struct scene *scene, struct ledger *ledger,
		       const struct policy *policy, struct refresh_plan plan, struct frame *picture,
		       const struct moment *now);

/* After a job has removed the layer `name`, or else those of `page`, or else all, from the scene:
 * gives its wishes to their removal from the glass. */
void agenda_wish_removal(const struct scene *scene, struct ledger *ledger, const char *name,
			 const char *page, struct wishes wishes);

/* How long until the next page is due, or USEC_NEVER. A turn counts from when its page went to the
 * glass, so that a hold skips no page. */
uint64_t agenda_turn_in(const struct scene *scene, const struct ledger *ledger, uint64_t every_us,
			const struct moment *now);
