/* The body of a POST or the payload of an MQTT message, to a request. */
#pragma once

#include "bridge/request.h"
#include "bridge/webhook.h"

struct body {
	const void *data;
	size_t length;
	int fd;		/* a file with the same bytes, which spares a copy, or -1; not taken */
	const char *as; /* the name of a content, or "json" or "yaml"; NULL if the bytes decide */
	struct webhook_keys keys; /* for a webhook of no known sender */
};

/* Takes a request in JSON or YAML, a drawing, a layout, an OpenEPaperLink payload, a webhook, a
 * picture or text. `clear` and `refresh` take options or nothing, and `page` also a name. */
int body_read(struct request *request, const struct body *body, struct error *error);
