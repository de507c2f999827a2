/* Signals that end the process: a crash, systemd's watchdog, a limit on CPU time. */
#pragma once

#include "daemon/device.h"

/* From now on such a signal first puts this device to sleep, then takes its usual course. NULL
 * ends that, and must come before device_close(). It gives up on that after `limit_us`. */
void fatal_guard(struct device *device, uint64_t limit_us);
