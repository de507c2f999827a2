/* From what arrived over the network to a request of the protocol. The route or topic picks the
 * command, and nothing in the message can change it; but an alert's resolution clears its layer. */
#pragma once

#include "protocol/options.h"

struct request {
	enum command command;
	cJSON *json;
	int fd;		 /* the picture, or -1 */
	bool is_webhook; /* in another program's format */
	bool ends_alert;
};

/* Each returns 0, or a negative errno with a message for the sender. After request_new() comes
 * body_read(), then the fields, and request_finish() last; what is set later wins. */
int request_new(enum command command, struct request **ret, struct error *error);

/* Takes `value`, which may be NULL for lack of memory, in place of every spelling of `name`. */
int request_put(struct request *request, const char *name, cJSON *value, struct error *error);

/* Takes text as that content; a card, a drawing or a layout is JSON or YAML. */
int request_set_content(struct request *request, enum content content, const void *data,
			size_t length, struct error *error);

/* Takes a field of a query or form: an option, `id`, or content such as `text`. */
int request_set_field(struct request *request, const char *name, const char *value,
		      struct error *error);

/* Checks that there is content where it is needed, and names the sender if the message has not. */
int request_finish(struct request *request, const char *client, struct error *error);

void request_free(struct request *request);
DEFINE_CLEANUP(struct request *, request_free)

bool request_takes_content(const struct request *request);
bool request_has_content(const cJSON *object);

/* A refusal in the daemon's form; NULL when out of memory. A daemon that cannot be reached gives
 * the code "unavailable", which only the bridges have. */
cJSON *reply_from_error(const struct error *error);

/* The code of a refusal, or NULL if the reply says "ok". */
const char *reply_error_code(const cJSON *reply);

/* A string member, or "" if there is none. */
const char *reply_string(const cJSON *object, const char *name);
