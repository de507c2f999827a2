/* Accepts clients on a listening socket, within the limits, and hands their calls to a handler. */
#pragma once

#include <systemd/sd-event.h>

#include "ipc/call.h"

struct server;

typedef void server_handler_fn(void *userdata, struct call *call);

/* `listen_fd` stays the caller's. */
int server_new(sd_event *event, int listen_fd, server_handler_fn *handle, void *userdata,
	       struct server **ret);
void server_free(struct server *server);

/* Leaves new clients in the socket's queue, where the next daemon finds them if systemd holds it.
 */
void server_stop_accepting(struct server *server);

bool server_has_watcher(const struct server *server);

/* Sends the event, unless it is NULL, to every watcher, and frees it. */
void server_broadcast(struct server *server, cJSON *event);
