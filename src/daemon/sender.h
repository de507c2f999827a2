#pragma once

#include "ipc/call.h"
#include "scene/scene.h"

/* Who sent a call: the kernel's word for the uid and pid, and for a name the client's own or else
 * that of its process. */
struct layer_owner sender_of(const struct call *call);
