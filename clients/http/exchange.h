/* One HTTP request, from its headers to its answer: the routes. */
#pragma once

#include "http/state.h"

/* libmicrohttpd's access handler and MHD_OPTION_NOTIFY_COMPLETED, both with the server. */
enum MHD_Result exchange_handle(void *server, struct MHD_Connection *connection, const char *path,
				const char *method, const char *version, const char *data,
				size_t *length, void **context);
void exchange_completed(void *server, struct MHD_Connection *connection, void **context,
			enum MHD_RequestTerminationCode code);

/* Answers every request that still waits for the daemon, at the next MHD_run(). */
void exchanges_stop(struct server *server);
