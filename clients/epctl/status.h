/* `epctl status`, for people. */
#pragma once

#include "epctl/invocation.h"

int status_run(struct invocation *invocation, struct error *error);
