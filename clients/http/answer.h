/* The daemon's replies as HTTP responses. */
#pragma once

#include <cJSON.h>
#include <microhttpd.h>

#include "base/error.h"

/* `response` is NULL when out of memory. */
struct answer {
	unsigned status;
	struct MHD_Response *response;
};

/* The reply as it is, with the status that fits it. */
struct answer answer_json(const cJSON *reply);

/* The reply's picture, with its warnings in a header; answer_json() if it has no picture. */
struct answer answer_png(const cJSON *reply);

/* Always 200: to Prometheus, a daemon that is away is a reading. */
struct answer answer_metrics(const cJSON *status);

struct answer answer_page(void);

/* A refusal of the bridge's own. */
struct answer answer_error(const struct error *error);

/* Adds the headers that every response has, and queues it. Takes the response. */
enum MHD_Result answer_send(struct MHD_Connection *connection, struct answer answer);
