#pragma once

#include "daemon/daemon.h"

/* The reply to `status`, as epaperd-protocol(7) describes it. */
cJSON *status_report(struct daemon *daemon);
