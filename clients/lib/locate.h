/* Finding the daemon's socket. Private to this folder. */
#pragma once

#include <limits.h>

#include "lib/client.h"

/* A blocking connection, and the path that gave it. Errors as in client.h. */
int locate_daemon(struct client_target target, char path[PATH_MAX], struct error *error);
