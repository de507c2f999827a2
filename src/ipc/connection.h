/* One client: reads its requests, starts each in its turn, and writes the replies in order. Nothing
 * here blocks.
 *
 * A request starts when all before it are answered. A job may also start when those before it are
 * accepted jobs, and a show behind shows that are still being drawn, so that a flood on one
 * connection merges like any other. */
#pragma once

#include <systemd/sd-event.h>

#include "ipc/call.h"

struct connection;

struct connection_host {
	void (*handle)(void *userdata, struct call *call);
	/* More of a large request has come. The host may refuse this connection, or any other. */
	void (*upload_grew)(void *userdata, struct connection *connection);
	/* The connection is over; the host calls connection_free(). */
	void (*finished)(void *userdata, struct connection *connection);
	void *userdata;
	/* How long a request may pause. A large one, which holds memory that others need, must end
	 * within this. */
	uint64_t request_us;
};

/* Takes the socket, even on failure. `host` outlives the connection. */
int connection_new(sd_event *event, int fd, const struct connection_host *host,
		   struct connection **ret);

/* Calls that are with the handler live on, and their replies go nowhere. */
void connection_free(struct connection *connection);

/* Answers with `error` after the replies still due, takes no more requests, and closes. */
void connection_refuse(struct connection *connection, const struct error *error);

/* For a client beyond the limit: only pressing requests are served, and only for a moment. Any
 * other gets `error`, which outlives the connection. */
void connection_set_surplus(struct connection *connection, const struct error *error);

/* Sends a line if the client is watching. One that has stopped reading is dropped. */
void connection_send_event(struct connection *connection, const char *line);

/* Bytes of requests that it holds; and of those, the bytes of a large one that is still arriving.
 */
size_t connection_buffered(const struct connection *connection);
size_t connection_upload_bytes(const struct connection *connection);

bool connection_is_watching(const struct connection *connection);
bool connection_is_refused(const struct connection *connection);
/* Refused, or beyond the limit: it is about to go. */
bool connection_is_surplus(const struct connection *connection);

/* How long the client has neither sent anything nor had anything to wait for. */
uint64_t connection_silence_us(const struct connection *connection);
