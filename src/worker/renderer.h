/* The daemon's side of the render worker: a queue of tasks, and one process that is started for
 * the first, stays warm between close ones and leaves when idle. A task whose worker dies is tried
 * once more in a new one. */
#pragma once

#include <sys/queue.h>
#include <systemd/sd-event.h>

#include "render/render.h"

struct renderer_limits {
	uint64_t timeout_us;
	uint64_t idle_us;
	int memory_mib;
};

/* The caller keeps the task and what it points to until `done` is called: exactly once, and perhaps
 * from within renderer_submit(). `done` gets a frame to free, or NULL and an error. A task with no
 * `json` only waits for its turn, and gets no frame. */
struct render_task {
	struct render_job job;
	bool is_preview;
	const char *json;
	size_t json_length;
	int fd;
	struct warnings *warnings;
	void (*done)(struct render_task *task, struct frame *frame, const struct error *error);
	TAILQ_ENTRY(render_task) link;
};

struct renderer;

/* SIGCHLD must be blocked. `limits` is read at each use, so that it may change. */
int renderer_new(sd_event *event, const struct renderer_limits *limits, struct renderer **ret,
		 struct error *error);

void renderer_submit(struct renderer *renderer, struct render_task *task);

/* Whether there is a task other than a preview. */
bool renderer_has_job(const struct renderer *renderer);

/* Ends every task with `error`. */
void renderer_cancel(struct renderer *renderer, const struct error *error);

/* There must be no task left. Waits for the worker to go. */
void renderer_free(struct renderer *renderer);
