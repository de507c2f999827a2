/* Other programs, run to their end with no shell in between. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

#define COMMAND(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Whether $PATH, /usr/sbin or /sbin has the program. */
bool command_exists(const char *program);

/* Returns the exit status, or a negative errno if it did not run or was killed. Its standard output
 * and error are appended to `output`, or with NULL go where ours do. */
int command_run(const char *const arguments[], struct buffer *output);

/* Has the daemon check a config file, so that its word is the last. -EINVAL with its message. */
int command_check_config(const char *path, struct error *error);
