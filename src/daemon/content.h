#pragma once

#include "daemon/daemon.h"

/* Takes a call for show or preview: has the worker render it, then posts or returns the picture. */
void content_take(struct daemon *daemon, struct call *call);
