/* A token bucket, kept as the time that it needs to fill. */
#pragma once

#include "policy/settings.h"
#include "timeline/moment.h"

/* {0} is full. */
struct bucket {
	uint64_t debt_us;   /* how long it takes to fill, counted from... */
	uint64_t at_us;	    /* ...this stamp */
	unsigned overdrawn; /* tokens taken in a row from an empty bucket */
};

/* The stamp from which it has a token: `now_us` or later. */
uint64_t bucket_ready_at(const struct bucket *bucket, struct rate rate, uint64_t now_us);
/* A token that it does not have is lent, and the next one comes that much later. */
void bucket_take(struct bucket *bucket, struct rate rate, uint64_t now_us);
void bucket_give_back(struct bucket *bucket, struct rate rate);
