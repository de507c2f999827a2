/* `epctl icons`: the names of icons, with no daemon. */
#pragma once

#include "epctl/invocation.h"

int icons_run(struct invocation *invocation, struct error *error);
