#include "policy/wear.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define DAY_S 86400.0
#define YEAR_DAYS 365.25
/* A rate is taken over at least this long, so that the first few refreshes are not a trend. */
#define OBSERVED_MIN_S 3600.0
/* The present pace is taken over USAGE_SAMPLES refreshes at least this far apart: ten minutes or
 * so, for a minute clock and for a flood alike. */
#define SAMPLE_EVERY_US (50 * USEC_PER_SEC)
#define WARN_YEARS 2

static void fade(struct usage *usage, const struct moment *now)
{
	double elapsed_s = (double)usec_sub(now->now_us, usage->at_us) / (double)USEC_PER_SEC;
	double kept = exp(-elapsed_s / DAY_S);

	usage->at_us = now->now_us;
	usage->refreshes *= kept;
	usage->seconds = usage->seconds * kept + DAY_S * (1 - kept);
	for (size_t i = 0; i < USAGE_CLIENTS; i++)
		usage->clients[i].posts *= kept;
}

void usage_add_refreshes(struct usage *usage, double count, const struct moment *now)
{
	fade(usage, now);
	usage->refreshes = MAX(usage->refreshes + count, 0);
	usage->count += count;
	if (count > 0 && now->now_us >= usage->samples[0].at_us + SAMPLE_EVERY_US) {
		memmove(usage->samples + 1, usage->samples,
			sizeof(usage->samples) - sizeof(usage->samples[0]));
		usage->samples[0] = (struct usage_sample){now->now_us, usage->count};
	}
}

/* Refreshes a day at the present pace, which the day's mean takes a day to follow. 0 if there is
 * none yet, or it has broken off. */
static double present_pace(const struct usage *usage, const struct moment *now)
{
	const struct usage_sample *newest = usage->samples;
	const struct usage_sample *oldest = usage->samples + USAGE_SAMPLES - 1;
	uint64_t span_us = newest->at_us - oldest->at_us;

	if (oldest->at_us == 0 || now->now_us > newest->at_us + span_us / 4)
		return 0;
	return (newest->count - oldest->count) * (double)USEC_PER_DAY / (double)span_us;
}

/* A newcomer takes the place of the least busy client and inherits its count, so that a client that
 * posts more than an eighth of all cannot be crowded out. */
void usage_add_post(struct usage *usage, const char *client, const struct moment *now)
{
	struct usage_client *slot = usage->clients;

	fade(usage, now);
	for (struct usage_client *at = usage->clients; at < usage->clients + USAGE_CLIENTS; at++) {
		if (strncmp(at->name, client, sizeof(at->name) - 1) == 0) {
			at->posts++;
			return;
		}
		if (at->posts < slot->posts)
			slot = at;
	}
	snprintf(slot->name, sizeof(slot->name), "%s", client);
	slot->posts++;
}

static void word_warning(struct wear *wear)
{
	char left[40];
	char blame[LAYER_NAME_SIZE + 32] = "";

	if (wear->years_left <= 0) {
		snprintf(wear->warning, sizeof(wear->warning),
			 "the panel has had its rated %u refreshes; expect fading and ghosts",
			 wear->rated);
		return;
	}
	if (wear->years_left >= 1)
		snprintf(left, sizeof(left), "%.1f years", floor(wear->years_left * 10) / 10);
	else
		snprintf(left, sizeof(left), "%.0f days", wear->years_left * YEAR_DAYS);
	if (wear->busiest_client[0])
		snprintf(blame, sizeof(blame), "; the busiest client is \"%s\"",
			 wear->busiest_client);
	snprintf(wear->warning, sizeof(wear->warning),
		 "at %.0f refreshes a day the panel's rated life ends in %s%s. Post less often, or "
		 "raise the intervals in [policy]",
		 wear->per_day, left, blame);
}

struct wear wear_report(const struct policy *policy, const struct ledger *ledger,
			const struct moment *now)
{
	struct usage usage = ledger->usage;
	struct wear wear = {
		.refreshes = ledger->wear,
		.rated = policy->rated_refreshes,
		.years_left = -1,
		.charge_mas = ledger->charge_mas,
	};
	double most_posts = 0.01;

	fade(&usage, now);
	double pace = present_pace(&usage, now);
	wear.per_day = MAX(usage.refreshes / MAX(usage.seconds, OBSERVED_MIN_S) * DAY_S, pace);
	for (size_t i = 0; i < USAGE_CLIENTS; i++) {
		if (usage.clients[i].posts > most_posts) {
			most_posts = usage.clients[i].posts;
			memcpy(wear.busiest_client, usage.clients[i].name, LAYER_NAME_SIZE);
		}
	}
	if (wear.rated == 0)
		return wear;

	wear.percent = 100 * (double)wear.refreshes / wear.rated;
	if (wear.per_day < 0.01)
		return wear;
	wear.years_left = (double)usec_sub(wear.rated, wear.refreshes) / wear.per_day / YEAR_DAYS;
	if (wear.years_left < WARN_YEARS)
		word_warning(&wear);
	else if (usage.seconds < OBSERVED_MIN_S && pace == 0)
		wear.years_left = -1; /* too early to promise that many */
	return wear;
}
