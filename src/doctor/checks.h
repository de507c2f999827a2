/* doctor's checks, in the order in which they run. Each adds its findings, and what it has learnt
 * for those after it. */
#pragma once

#include "config/config.h"
#include "config/profile.h"
#include "doctor/findings.h"
#include "doctor/target.h"

struct checkup {
	struct target target;
	bool probe;
	struct findings findings;

	/* From check_config(). With a bad file, `config` is as much as could be read. */
	struct config config;
	bool config_is_good;
	struct profile profile;

	/* From check_daemon(). */
	bool daemon_runs;
	bool daemon_simulates;
	cJSON *status; /* its reply, or NULL */
};

void check_config(struct checkup *checkup);
void check_daemon(struct checkup *checkup);
void check_hardware(struct checkup *checkup);
void check_rendering(struct checkup *checkup);
