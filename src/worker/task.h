/* One piece of content to render, and the limits that it is rendered within. */
#pragma once

#include <sys/queue.h>

#include "render/render.h"

struct renderer_limits {
	uint64_t timeout_us; /* USEC_NEVER for one that suits the board; see pace.h */
	uint64_t idle_us;
	int memory_mib;
	const char *state_dir; /* hidden from the worker */
};

/* The caller keeps the task and what it points to until `done` is called: exactly once, and perhaps
 * from within renderer_submit(). `done` gets a frame to free, or NULL and an error. */
struct render_task {
	struct render_job job;
	const char *layer; /* that it is to replace; NULL for a preview */
	const char *json;
	size_t json_length;
	int fd;
	struct warnings *warnings;
	void (*done)(struct render_task *task, struct frame *frame, const struct error *error);

	unsigned confinement; /* set to that of the worker that answered; see confine.h */
	TAILQ_ENTRY(render_task) link;
};
