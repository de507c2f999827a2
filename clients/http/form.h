/* The fields of a form or a query, as a JSON object of strings, and from there to a request. A
 * field with no "=" is null. */
#pragma once

#include "bridge/body.h"

#define FORM_FIELDS_MOST 64

/* 0, -ENOMEM, or -E2BIG for too many. `value` may be NULL. A nameless field is passed over. */
int form_add(cJSON *form, const char *name, const char *value, size_t length, struct error *error);

/* curl labels every body a form. It is one if it reads as KEY=VALUE&... and is a webhook, or begins
 * with a key of ours and, where content is needed, has some: "Temp=21" and "size=10" are text.
 * Leaves *ret NULL if it is none. The caller frees it with cJSON_Delete(). */
int form_parse_encoded(const struct request *request, const struct body *body, cJSON **ret,
		       struct error *error);

/* Whether it is a webhook's, with its JSON in one field or a field for each key. */
bool form_is_webhook(const cJSON *form, const struct webhook_keys *keys);
int form_set_webhook(struct request *request, const cJSON *form, const struct webhook_keys *keys,
		     struct error *error);

/* Sets each field as request_set_field() does. `?urgent` alone means yes. */
int form_set_fields(struct request *request, const cJSON *form, struct error *error);
