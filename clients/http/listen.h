#pragma once

#include "base/error.h"

#define LISTEN_PORT "8471"
#define LISTEN_NAME_SIZE 96

/* Listens on "HOST:PORT", "[HOST]:PORT", a host alone, or a port alone on loopback. Port 0 picks a
 * free one. Without `has_token`, any address but loopback is -EINVAL. Returns the socket, and puts
 * the address that it got in `name`. */
int listen_open(const char *address, bool has_token, char name[LISTEN_NAME_SIZE],
		struct error *error);
