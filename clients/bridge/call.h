/* Talking to the daemon without blocking. Each call has a connection of its own, since replies on
 * one connection come in order and a refresh would hold up all that follow it. */
#pragma once

#include "bridge/request.h"
#include "bridge/service.h"

/* `reply` is the daemon's, or reply_from_error() if the connection broke, and lasts for the call.
 * The handler may free the call. */
typedef void call_handler(const cJSON *reply, void *userdata);

/* Calls `handler` once, from the loop. The caller frees *ret with call_free(); doing so early drops
 * the reply but not an accepted job. */
struct call;
int call_start(struct service *service, const struct request *request, call_handler *handler,
	       void *userdata, struct call **ret, struct error *error);

/* The same for a command with no options. */
int call_command(struct service *service, enum command command, call_handler *handler,
		 void *userdata, struct call **ret, struct error *error);

/* Frees *call if there is one, and sets it to NULL. */
void call_free(struct call **call);

/* The daemon's events, over a connection that comes back by itself. `handler` also gets
 * {"event":"connected"} and {"event":"disconnected","message":...} at each change, and must not
 * free the watch. */
struct watch;
int watch_new(struct service *service, call_handler *handler, void *userdata, struct watch **ret,
	      struct error *error);
void watch_free(struct watch *watch);

bool watch_is_connected(const struct watch *watch);

/* Tries again now, if it is waiting to. */
void watch_hurry(struct watch *watch);
