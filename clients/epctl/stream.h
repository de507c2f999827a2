/* The commands that read more than one line. Each is a verb's `run`. */
#pragma once

#include "epctl/invocation.h"

int stream_watch(struct invocation *invocation, struct error *error);
int stream_raw(struct invocation *invocation, struct error *error);
