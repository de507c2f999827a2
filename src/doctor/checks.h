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

static inline bool checkup_daemon_has_wires(const struct checkup *checkup)
{
	return checkup->daemon_runs && !checkup->daemon_simulates;
}

/* Adds a failure of the bus's own checks, whose messages hold their fixes. */
void checkup_add_failure(struct checkup *checkup, const char *topic, const struct error *error);

void check_config(struct checkup *checkup);
void check_daemon(struct checkup *checkup);
void check_hardware(struct checkup *checkup);
void check_panel(struct checkup *checkup, bool wires_are_good); /* by check_hardware() */
void check_rendering(struct checkup *checkup);
