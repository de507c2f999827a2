/* A line on the terminal that says what a slow job is waiting for. */
#pragma once

#include "lib/client.h"

/* As client_wait(). The line appears only if the reply is slow, and is gone afterwards. */
int progress_wait(struct client *client, uint64_t timeout_us, cJSON **ret, struct error *error);
