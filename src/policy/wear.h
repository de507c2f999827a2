/* How fast the panel is being used up. Pure. */
#pragma once

#include "policy/ledger.h"

struct wear {
	uint64_t refreshes;
	unsigned rated;
	double percent;
	double per_day;			      /* of late */
	double years_left;		      /* at that rate; negative if there is no telling */
	char busiest_client[LAYER_NAME_SIZE]; /* or empty */
	double charge_mas;		      /* of all refreshes so far */
	char warning[280];		      /* below two years; else empty */
};

struct wear wear_report(const struct policy *policy, const struct ledger *ledger,
			const struct moment *now);

/* For the ledger. */
void usage_add_refreshes(struct usage *usage, double count, const struct moment *now);
void usage_add_post(struct usage *usage, const char *client, const struct moment *now);
