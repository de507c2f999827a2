/* `epctl table` and `epctl chart`. The daemon reads CSV and the like; YAML becomes JSON here. */
#pragma once

#include "epctl/invocation.h"

int rows_run(struct invocation *invocation, struct error *error);
