#pragma once

#include "ipc/call.h"

/* The server's handler; `userdata` is the daemon. */
void commands_handle(void *userdata, struct call *call);

/* Why a daemon that is stopping takes no more work. */
struct error commands_stopping_error(void);
