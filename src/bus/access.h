/* Why a device node cannot be opened, and what to do about it. */
#pragma once

#include "base/error.h"

/* `number` is what opening `path` gave. Returns -EACCES for a matter of permissions, -ENOENT for a
 * device that is missing, with `if_missing` as the advice, and -EINVAL for any other. */
int access_explain(const char *path, int number, const char *if_missing, struct error *error);
