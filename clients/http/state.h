/* What the parts of the HTTP server share. */
#pragma once

#include <microhttpd.h>
#include <sys/queue.h>

#include "bridge/call.h"

#define HTTP_CONNECTIONS_MOST 128
#define HTTP_STREAMS_MOST 32

struct server {
	struct service *service;
	const char *token;   /* NULL for none */
	uint64_t timeout_us; /* for headers, and for a pause in a body */

	struct MHD_Daemon *daemon;
	sd_event_source *io;
	struct timer timer;
	struct watch *watch;
	struct timer heartbeat;
	size_t buffered_bytes; /* of all bodies together */
	LIST_HEAD(, peer) peers;
	LIST_HEAD(, exchange) exchanges;
	LIST_HEAD(, stream) streams;
};

/* On a loop that is not its own, the library must be run to notice. */
static inline void server_resume(struct server *server, struct MHD_Connection *connection)
{
	MHD_resume_connection(connection);
	timer_set_in(&server->timer, 0);
}
