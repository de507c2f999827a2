/* The listening socket: the one that systemd passes, or one of our own. */
#pragma once

#include <sys/types.h>
#include <sys/un.h>

#include "base/error.h"

#define LISTENER_ANY_GROUP (~(gid_t)0)

struct listener {
	int fd; /* -1 while closed */
	char path[sizeof((struct sockaddr_un){0}.sun_path)];
	ino_t inode; /* of the file that we made, or 0 */
};

/* Replaces a socket file that nobody listens on. A live daemon's socket, or any other kind of file,
 * is left alone: -EADDRINUSE. */
int listener_open(struct listener *listener, const char *path, mode_t mode, gid_t group,
		  struct error *error);

/* Removes the file too, if it is still ours. */
void listener_close(struct listener *listener);
