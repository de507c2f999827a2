/* One request, from its arrival to its one reply. */
#pragma once

#include <sys/queue.h>
#include <sys/socket.h>

#include "ipc/request.h"
#include "protocol/warnings.h"

enum call_state {
	CALL_WAITING,  /* for its turn on the connection */
	CALL_RUNNING,  /* with the handler */
	CALL_ACCEPTED, /* still with the handler, but a job behind it may start */
	CALL_ANSWERED, /* the reply waits for those before it */
};

struct call {
	struct request request;
	struct ucred peer;
	int fd; /* the file passed with it, or -1 */
	struct warnings warnings;

	/* The rest is for src/ipc alone. */
	enum call_state state;
	bool starts_watch;
	struct buffer reply;
	void (*changed)(void *userdata); /* NULL once the client has gone */
	void *userdata;
	TAILQ_ENTRY(call) link;
};

/* {"ok":true}, for the handler to add to. NULL, which cJSON and call_reply() put up with, when out
 * of memory. */
cJSON *reply_new(void);
void reply_add_warnings(cJSON *reply, const struct warnings *warnings);

/* The handler ends each call with exactly one of these, sooner or later, and must not touch
 * it afterwards. call_reply() frees `reply`. */
void call_reply(struct call *call, cJSON *reply);
void call_fail(struct call *call, const struct error *error);
void call_fail_no_memory(struct call *call);
void call_start_watch(struct call *call);

/* Says that a job is scheduled and its reply will take a while. Frees the content. */
void call_accept(struct call *call);

/* Whether the client has gone, so that the reply will go nowhere. */
static inline bool call_is_abandoned(const struct call *call)
{
	return !call->changed;
}

/* For src/ipc alone. */
struct call *call_new(void);
void call_free(struct call *call);
