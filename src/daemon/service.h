/* The daemon's life, from opening its parts to closing them. */
#pragma once

#include "daemon/daemon.h"

/* `daemon` is zeroed but for `flags` and `settings`. Returns once a signal has stopped the service
 * and the panel sleeps, or when it cannot start. */
int service_run(struct daemon *daemon, struct error *error);
