#include "policy/bucket.h"

static uint64_t time_for(struct rate rate, unsigned tokens)
{
	uint64_t product_us = 0;

	return __builtin_mul_overflow(rate.interval_us, tokens, &product_us) ? USEC_NEVER - 1
									     : product_us;
}

/* A debt from a stricter config counts as no more than an empty bucket. */
static uint64_t debt(const struct bucket *bucket, struct rate rate, uint64_t now_us)
{
	return usec_sub(MIN(bucket->debt_us, time_for(rate, rate.burst)),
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
	*bucket = (struct bucket){usec_add(debt(bucket, rate, now_us), rate.interval_us), now_us};
}

void bucket_give_back(struct bucket *bucket, struct rate rate)
{
	bucket->debt_us = usec_sub(bucket->debt_us, rate.interval_us);
}
