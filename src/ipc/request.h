/* A request's text to a typed request. Pure. */
#pragma once

#include "base/buffer.h"
#include "ipc/members.h"
#include "protocol/options.h"

struct request {
	struct buffer text;
	char *id; /* as JSON, or NULL */
	enum command command;
	struct options options;
	enum content content;
	struct span content_json; /* within `text`, unparsed; empty unless show or preview */
};

/* Fills the rest of a request that holds only its `text`. Even on failure, `id` is set if there
 * was one, and the caller calls request_clear(). */
int request_parse(struct request *request, struct error *error);

/* Sets only the `id`, if it is near the start of `text`, which is part of a request or empty. */
void request_find_id(struct request *request, const struct buffer *text);

/* Whether it can change the glass, and so gets a job number. */
bool request_is_job(const struct request *request);

/* Whether it is served even when the connections are used up. */
bool request_is_pressing(const struct request *request);

/* Whether its content names a passed file, as in {"fd":true}. */
bool request_wants_fd(const struct request *request);

/* Frees the text, and with it the content, once that is rendered. */
void request_drop_text(struct request *request);
void request_clear(struct request *request);
