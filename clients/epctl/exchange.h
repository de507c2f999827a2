/* Sending the request, and reporting what comes back. */
#pragma once

#include "epctl/invocation.h"
#include "lib/client.h"

int exchange_connect(const struct invocation *invocation, struct client **ret, struct error *error);

/* Waits for a reply, within --timeout or else `default_us`. -ETIMEDOUT. */
int exchange_wait(const struct invocation *invocation, struct client *client, uint64_t default_us,
		  cJSON **ret, struct error *error);

/* Sends the request as `command`. With --json it prints the reply. A refusal is an error; otherwise
 * the caller frees *ret with cJSON_Delete(). */
int exchange_call(struct invocation *invocation, enum command command, cJSON **ret,
		  struct error *error);

/* The rest return as a verb's `run` does. Shows or previews the content that the request holds. */
int exchange_content(struct invocation *invocation, struct error *error);

/* A verb that is the protocol's command of the same name. */
int exchange_plain(struct invocation *invocation, struct error *error);
int exchange_page(struct invocation *invocation, struct error *error);
int exchange_snapshot(struct invocation *invocation, struct error *error);
int exchange_temperature(struct invocation *invocation, struct error *error);
