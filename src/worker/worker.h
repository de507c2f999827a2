/* The daemon's side of one render process. It is started for the first task, stays warm between
 * close ones and leaves when idle. A task whose process dies is tried once more in a new one. */
#pragma once

#include <systemd/sd-event.h>

#include "base/timer.h"
#include "worker/task.h"
#include "worker/wire.h"

/* Gets a frame to free, or NULL and an error. The worker is free again by then. */
typedef void worker_done_fn(void *userdata, struct render_task *task, struct frame *frame,
			    const struct error *error);

/* Stays at one address from worker_init() to worker_clear(). */
struct worker {
	struct render_task *task; /* NULL while it is free */
	pid_t pid;		  /* 0 with no process */

	/* The rest is for worker.c alone. */
	sd_event *event;
	const struct renderer_limits *limits;
	worker_done_fn *done;
	void *userdata;
	struct timer timer; /* ends a slow task, or retires an idle process */

	int fd;
	sd_event_source *io;
	unsigned served;
	int memory_mib; /* the cap that it was started with */

	bool retried;
	uint64_t start_cpu_us; /* the process's CPU time when the task began... */
	uint64_t used_cpu_us;  /* ...and what the task had used at the last look */
	size_t sent;
	size_t received;
	struct wire_result result;
	struct frame *frame;
};

int worker_init(struct worker *worker, sd_event *event, const struct renderer_limits *limits,
		worker_done_fn *done, void *userdata);
/* It must be free. Waits for the process to go. */
void worker_clear(struct worker *worker);

/* It must be free. `done` may be called from within. */
void worker_run(struct worker *worker, struct render_task *task);
/* Gives the task up, with no call of `done`. */
void worker_abandon(struct worker *worker);

/* Its process has been reaped, with this wait status. */
void worker_exited(struct worker *worker, int status);
