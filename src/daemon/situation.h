/* The daemon's state, as the policy and the reports want it. Nothing here changes anything. */
#pragma once

#include "daemon/daemon.h"

/* What the policy would do now. */
struct decision situation_decide(const struct daemon *daemon, const struct moment *now);

/* "asleep", "awake", "refreshing" or "fault". */
const char *situation_power(const struct daemon *daemon);

/* How long a refresh of this kind usually takes. */
uint64_t situation_refresh_us(const struct daemon *daemon, enum waveform_kind waveform);

/* The longest that the driver can take over anything, faults included. */
uint64_t situation_longest_task_us(const struct daemon *daemon);

/* How long until that refresh can start. */
uint64_t situation_eta_us(const struct daemon *daemon, const struct outlook *outlook,
			  const struct moment *now);

/* Adds what is amiss at present, which anyone who posts should hear of. */
void situation_add_job_warnings(const struct daemon *daemon, const struct decision *decision,
				struct warnings *warnings);

/* The same, the wear and layers out of bounds, for the status and the log. In replies, a warning
 * that stands for years would have cron send a mail for each tick of a clock. */
void situation_add_warnings(const struct daemon *daemon, const struct decision *decision,
			    const struct moment *now, struct warnings *warnings);
