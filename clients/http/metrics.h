#pragma once

#include <cJSON.h>

#include "base/buffer.h"

/* Appends the reply to `status` in Prometheus's text format. A refusal gives `epaperd_up 0` alone.
 * 0 or -ENOMEM. */
int metrics_write(const cJSON *status, struct buffer *out);
