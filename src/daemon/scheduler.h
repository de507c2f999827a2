/* Asks the policy what the panel should do, and does it. */
#pragma once

#include "daemon/daemon.h"

/* Opens the device and sets up the timers. Call scheduler_close() even after a failure. */
int scheduler_open(struct daemon *daemon, struct error *error);
void scheduler_close(struct daemon *daemon);

/* To be called after any change that the policy should know of. */
void scheduler_run(struct daemon *daemon);

/* Brings the agenda up to date with the scene; with none, while the daemon is clearing. 0 or
 * -ENOMEM. */
int scheduler_compose(struct daemon *daemon);

/* Takes a job's call, once its change is made to the scene. */
void scheduler_take_job(struct daemon *daemon, struct call *call, const struct layer_owner *owner,
			bool scene_changed);
