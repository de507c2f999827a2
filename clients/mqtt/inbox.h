/* Messages on their way to the daemon. They must arrive in order, yet none may wait for another's
 * refresh. So each has its own connection, and goes out once the daemon has accepted or answered
 * the one before. While the daemon is away they wait here. */
#pragma once

#include <sys/queue.h>

#include "bridge/call.h"
#include "mqtt/topics.h"

struct inbox {
	/* Set by the caller, who zeroes the rest. */
	struct service *service;
	void (*answered)(const char *topic, const cJSON *reply, void *userdata);
	void (*drained)(void *userdata); /* the daemon has every message so far */
	void *userdata;

	TAILQ_HEAD(letters, letter) waiting; /* its first may be on its way */
	struct letters accepted;
	size_t waiting_count, waiting_bytes, accepted_count;
	bool daemon_up;
	double last_job;
};

void inbox_init(struct inbox *inbox);
void inbox_clear(struct inbox *inbox);

/* `topic` must outlive the inbox. Every message is answered once, possibly from within this call.
 */
void inbox_add(struct inbox *inbox, const struct topic *topic, const void *data, size_t length);

/* Takes each event of the watch. */
void inbox_event(struct inbox *inbox, const cJSON *event);

static inline bool inbox_is_drained(const struct inbox *inbox)
{
	return inbox->waiting_count == 0;
}
