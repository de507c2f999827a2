/* A connection to epaperd, for blocking programs and for event loops. Link libclient.a before
 * $(BASE_LIBS).
 *
 * Blocking:    client_connect(), then client_call(), or client_send() and client_wait().
 * Event loop:  client_connect(), client_send(); watch `fd` for client_events(), and at each wake-up
 *              call client_receive() until it returns 0. Ask client_events() again after both.
 *
 * Errors, each with a message that says what to do:
 *   -ECONNREFUSED  no daemon is there
 *   -EACCES        this user may not use the socket
 *   -ECONNRESET    the daemon closed the connection, and every reply it sent has been read
 *   -EPROTO        what answers is not epaperd
 *   -EINVAL        the path or the instance name cannot be right
 */
#pragma once

#include <cJSON.h>

#include "base/buffer.h"
#include "base/error.h"

/* Which daemon. The first that is set and not empty decides: `socket`, `instance`,
 * $EPAPERD_SOCKET. With `instance` or with none, the user's own place is tried and then the
 * system's; a socket file that nobody listens on is passed over. */
struct client_target {
	const char *socket;
	const char *instance; /* the NAME of epaperd@NAME.service */
};

struct client {
	int fd;	    /* non-blocking */
	char *path; /* the socket that answered */

	/* Private */
	struct buffer output;
	size_t sent;
	int passed_fd;
	size_t passed_at;
	bool finished;
	struct buffer input;
	size_t scanned;
};

/* The caller frees *ret with client_free(), which closes the connection. */
int client_connect(struct client_target target, struct client **ret, struct error *error);
void client_free(struct client *client);
DEFINE_CLEANUP(struct client *, client_free)

/* Queues a request and writes as much as fits without blocking. Unless `passed_fd` is negative, a
 * duplicate of it travels with the request; -EBUSY if an earlier one is still queued. A daemon that
 * has closed is no error here: it may have answered first, and client_receive() tells. */
int client_send(struct client *client, const cJSON *request, int passed_fd, struct error *error);

/* The same for JSON that is text already. A line end is added. */
int client_send_text(struct client *client, const void *text, size_t length, int passed_fd,
		     struct error *error);

/* Says that no more requests will come. The daemon answers those it has, and then closes. */
void client_finish(struct client *client);

/* POLLIN, with POLLOUT while part of a request is unsent. EPOLLIN and EPOLLOUT are the same bits.
 */
unsigned client_events(const struct client *client);

/* Never blocks. Goes on writing, and returns 1 with the next reply or event, or 0 if none is whole
 * yet. *ret is an object, which the caller frees with cJSON_Delete(). */
int client_receive(struct client *client, cJSON **ret, struct error *error);

/* As client_receive(), but blocks for up to `timeout_us`, which may be USEC_NEVER. */
int client_wait(struct client *client, uint64_t timeout_us, cJSON **ret, struct error *error);

/* Sends a request and waits for its reply, however long. A refusal is a reply, and no error. */
int client_call(struct client *client, const cJSON *request, int passed_fd, cJSON **ret,
		struct error *error);

/* The reply to `status`, on a connection of its own; or NULL for any failure. The caller frees it
 * with cJSON_Delete(). */
cJSON *client_status(struct client_target target, uint64_t timeout_us);

/* 0 if the reply says "ok", or else the daemon's message, with the errno that base/error.h gives
 * its code. */
int client_reply_error(const cJSON *reply, struct error *error);

/* A memfd that holds the bytes, with its offset at 0, for {"image":{"fd":true}}. The caller closes
 * it. `length` may be 0, for a caller that writes the rest itself. */
int client_memfd(const void *data, size_t length, struct error *error);
