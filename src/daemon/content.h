#pragma once

#include "daemon/daemon.h"

/* Takes a call for show or preview: has the worker render it, then posts or returns the picture. */
void content_take(struct daemon *daemon, struct call *call);

/* Supersedes the posts that are not drawn yet: those to the layer or page that `which` names, or
 * all. Says whether there were any. */
bool content_drop(struct daemon *daemon, const struct options *which);
