/* How a webhook's notice goes on the glass. */
#pragma once

#include "bridge/request.h"
#include "bridge/webhook.h"

/* A plain notice is posted like any text. A firing alert gets a layer of its own above the others,
 * and its resolution clears that layer. `body` and `keys` are as for webhook_read(). */
int notice_set(struct request *request, const cJSON *body, const struct webhook_keys *keys,
	       struct error *error);
