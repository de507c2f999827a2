/* Who runs epctl. A sandboxed daemon cannot see its clients' processes, and "epctl" would not say
 * whose layer it is, or who wears the panel out. */
#pragma once

#include "protocol/limits.h"

/* The calling script or program, or else the systemd unit, or else "epctl". */
void caller_name(char out[LAYER_NAME_SIZE]);
