#include "policy/bucket.h"

/* So that the debts of many stale marks cannot keep new pictures out for long. */
#define OVERDRAWN_MAX 4

static uint64_t time_for(struct rate rate, unsigned tokens)
{
	uint64_t product_us = 0;

	return __builtin_mul_overflow(rate.interval_us, tokens, &product_us) ? USEC_NEVER - 1
									     : product_us;
}

/* A debt from a stricter config counts as no more than an empty bucket. */
static uint64_t debt(const struct bucket *bucket, struct rate rate, uint64_t now_us)
{
	return usec_sub(MIN(bucket->debt_us, time_for(rate, rate.burst + bucket->overdrawn)),
			usec_sub(now_us, bucket->at_us));
}

uint64_t bucket_ready_at(const struct bucket *bucket, struct rate rate, uint64_t now_us)
{
	if (rate.interval_us == 0)
		return now_us;
	return now_us + usec_sub(debt(bucket, rate, now_us), time_for(rate, rate.burst - 1));
}

void bucket_take(struct bucket *bucket, struct rate rate, uint64_t now_us)
{
	bool empty = bucket_ready_at(bucket, rate, now_us) > now_us;

	*bucket = (struct bucket){usec_add(debt(bucket, rate, now_us), rate.interval_us), now_us,
				  empty ? MIN(bucket->overdrawn + 1, OVERDRAWN_MAX) : 0};
}

void bucket_give_back(struct bucket *bucket, struct rate rate)
{
	bucket->debt_us = usec_sub(bucket->debt_us, rate.interval_us);
}
