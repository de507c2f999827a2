/* GET /events: the daemon's events as server-sent ones, from one watch for all listeners. */
#pragma once

#include "http/state.h"

int streams_start(struct server *server, struct error *error);

/* Ends every stream, at the next MHD_run(). */
void streams_stop(struct server *server);

/* The response for one listener. -EBUSY if there are too many. */
int stream_open(struct server *server, struct MHD_Connection *connection, struct MHD_Response **ret,
		struct error *error);
