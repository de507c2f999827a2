/* The daemon's state, as the policy and the reports want it. Nothing here changes anything. */
#pragma once

#include "daemon/daemon.h"

/* What the policy would do now. *ret_diff may be NULL. */
struct decision situation_decide(const struct daemon *daemon, const struct moment *now,
				 struct frame_diff *ret_diff);

/* "asleep", "awake", "refreshing" or "fault". */
const char *situation_power(const struct daemon *daemon);

/* How long a refresh of this kind usually takes. */
uint64_t situation_refresh_us(const struct daemon *daemon, enum refresh_kind kind);

/* How long until the decision's refresh can start. */
uint64_t situation_eta_us(const struct daemon *daemon, const struct decision *decision,
			  const struct moment *now);

/* Adds what is amiss at present, which anyone who posts should hear of. */
void situation_add_job_warnings(const struct daemon *daemon, const struct decision *decision,
				struct warnings *warnings);

/* The same and the wear, for the status and the log. In replies, a warning that stands for years
 * would have cron send a mail for each tick of a clock. */
void situation_add_warnings(const struct daemon *daemon, const struct decision *decision,
			    const struct moment *now, struct warnings *warnings);
