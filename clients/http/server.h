/* The HTTP server: libmicrohttpd on the bridge's event loop. A request that waits for the daemon is
 * suspended, so it holds up no other. */
#pragma once

#include "http/state.h"

/* The caller sets the first three members of `server` and zeroes the rest. Takes `listen_fd`.
 * Whatever it returns, the caller calls server_stop(). */
int server_start(struct server *server, int listen_fd, struct error *error);
void server_stop(struct server *server);
