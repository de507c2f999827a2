/* Which waveform a picture gets, and why. For policy.c, which decides when. */
#pragma once

#include <stdio.h>

#include "policy/policy.h"

#define SAY(text, ...) snprintf(text, REASON_SIZE, __VA_ARGS__)

struct question {
	const struct policy *policy;
	const struct ledger *ledger;
	const struct situation *situation;
	const struct moment *now;
};

/* The waveform that leaves no ghosts, for a picture of so many inks. */
enum waveform_kind choose_cleaning(const struct question *q, unsigned inks);

/* A plan for each scope, with no budget yet. Going ahead may be of WAVEFORM_NONE. */
struct refresh_plan choose_for_whole(const struct question *q, char reason[REASON_SIZE]);
struct refresh_plan choose_for_ahead(const struct question *q, char reason[REASON_SIZE]);
struct refresh_plan choose_for_marks(const struct question *q, char reason[REASON_SIZE]);
