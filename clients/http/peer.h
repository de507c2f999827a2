/* One TCP connection, and how long it may take. libmicrohttpd has only an idle timeout, which a
 * sender of one byte a second never meets. */
#pragma once

#include "http/state.h"

/* For MHD_OPTION_NOTIFY_CONNECTION, with the server. A new connection waits for headers. */
void peer_notify(void *server, struct MHD_Connection *connection, void **context,
		 enum MHD_ConnectionNotificationCode code);

enum peer_phase {
	PEER_HEADERS, /* they must be whole within the server's timeout */
	PEER_BODY,    /* the same time, and more for each byte that peer_progress() counts */
	PEER_ANSWER,  /* no limit: it is our turn */
	PEER_REFUSED, /* answered before the body was read */
};

void peer_enter(struct MHD_Connection *connection, enum peer_phase phase);
void peer_progress(struct MHD_Connection *connection, size_t bytes);

/* The next request may come, unless this one was refused. */
void peer_request_done(struct MHD_Connection *connection);

int peer_fd(struct MHD_Connection *connection);

/* After MHD_stop_daemon(). */
void peers_stop(struct server *server);
