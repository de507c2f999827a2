/* What the layers want of the glass, in figures. agenda.c makes it, and the policy judges it. */
#pragma once

#include "scene/scene.h"

/* A picture, against the one that is on the glass or on its way there. */
struct difference {
	size_t changed; /* pixels */
	size_t excused; /* those of them whose own job asked for a partial refresh */
	unsigned inks;	/* how many of the palette the picture needs */
	/* Of the jobs whose changes it holds. WISH_PARTIAL is never here, but in `excused`. */
	struct wishes wishes;
};

struct work {
	size_t pixels;
	unsigned glass_inks;
	struct difference whole; /* all the layers as they were last posted */
	struct difference ahead; /* the changes that need no flash, with the rest left as it is */

	/* The layers in sight that have a stale_after and no mark yet, and the stamp at which the
	 * first of them is overdue as it stands on the glass, or USEC_NEVER. */
	unsigned watched;
	uint64_t overdue_us;
};
