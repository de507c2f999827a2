/* Starting the render worker. */
#pragma once

#include <sys/types.h>

#include "worker/task.h"

/* Returns our end of its socket, which does not block. */
int worker_spawn(const struct renderer_limits *limits, pid_t *ret_pid, struct error *error);

/* Words the end of a worker that had a job, from its wait status. Returns the negative errno. */
int worker_explain_exit(int status, int memory_mib, struct error *error);
