/* What passes between the daemon and its render worker, over a stream socket on WORKER_FD. Both
 * come from one build, so the structs travel as they are. */
#pragma once

#include "render/render.h"

#define WORKER_PROGRAM "epaperd-render"
#define WORKER_FD 3

/* An upgrade replaces the worker's file under a running daemon. It is given this as its first
 * argument, and exits with WORKER_EXIT_MISMATCH if its own differs. The state directory and its
 * memory cap in MiB follow. */
#define WORKER_VERSION PACKAGE_VERSION
#define WORKER_EXIT_MISMATCH 76

/* The client's file, if any, is attached to this. The content's JSON follows. */
struct wire_job {
	struct render_job job;
	bool is_preview;
	uint32_t json_length;
};

/* Unless error.number is negative, the inks of a frame of the job's size follow. */
struct wire_result {
	struct error error;
	struct warnings warnings;
	unsigned confinement; /* see confine.h */
};
