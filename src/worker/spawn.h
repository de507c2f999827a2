/* Starting the render worker. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

/* Returns our end of its socket, which does not block. */
int worker_spawn(int memory_mib, pid_t *ret_pid, struct error *error);

/* Words the end of a worker that had a job, from its wait status. Returns the negative errno. */
int worker_explain_exit(int status, int memory_mib, struct error *error);
