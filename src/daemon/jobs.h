/* The jobs that have not reached the glass, and their replies. The scene has the pictures already:
 * a job is only a number and, until it is answered, a client that waits.
 *
 *   jobs_add()  ->  pending  --jobs_start()-->  running  --jobs_shown()-->  shown
 *                    |  |  ^---------jobs_fault()---'
 *                    |  '-> unchanged
 *                    '----> superseded
 */
#pragma once

#include "daemon/daemon.h"

enum job_start {
	JOB_IS_DONE, /* the glass has it, or is about to */
	JOB_WAITS,
	JOB_REPLACES_POST, /* a post in the place of one that was still waiting */
};

/* Takes a job's call once its change is in the scene and the agenda, and supersedes the pending
 * jobs that it makes pointless. */
enum job_start jobs_add(struct daemon *daemon, struct call *call, const struct layer_owner *owner);

/* Takes a call for show that will not be drawn, gives it a number and answers it. */
void jobs_add_superseded(struct daemon *daemon, struct call *call, const struct layer_owner *owner,
			 const char *reason);

/* Takes a `sleep` call, to be answered by jobs_sleep_ended(). */
void jobs_add_sleeper(struct daemon *daemon, struct call *call);
void jobs_sleep_ended(struct daemon *daemon, const struct error *fault);

/* The ttl of a layer is over, perhaps before its picture was shown. */
void jobs_layer_expired(struct daemon *daemon, const char *layer);

/* Ends the pending jobs that need no refresh of their own. */
void jobs_end_unchanged(struct daemon *daemon, const struct decision *decision);

/* Before agenda_note_start(): a refresh serves the pending jobs in its scope. Returns the newest,
 * or 0. */
uint64_t jobs_start(struct daemon *daemon, enum scope scope);
void jobs_shown(struct daemon *daemon, const struct decision *decision);
void jobs_fault(struct daemon *daemon);

/* Answers those that are not to wait any longer: `queued`, or the fault that holds them. */
void jobs_acknowledge(struct daemon *daemon, const struct decision *decision,
		      const struct moment *now);

uint64_t jobs_newest_pending(const struct daemon *daemon);
void jobs_free(struct daemon *daemon);
