#include "ipc/listener.h"

#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>

#include "base/io.h"

static int adopt_from_systemd(struct listener *listener, struct error *error)
{
	struct sockaddr_un address = {0};
	socklen_t size = sizeof(address) - 1;
	int fd = SD_LISTEN_FDS_START;

	if (sd_is_socket_unix(fd, SOCK_STREAM, 1, NULL, 0) <= 0 ||
	    fcntl(fd, F_SETFL, O_NONBLOCK) < 0 ||
	    getsockname(fd, (struct sockaddr *)&address, &size) < 0)
		return error_set(error, -EINVAL,
				 "systemd passed something other than a listening Unix socket; the "
				 "socket unit needs ListenStream=PATH and Accept=no");
	listener->fd = fd;
	memcpy(listener->path, address.sun_path, sizeof(listener->path));
	return 0;
}

static int remove_stale_socket(const struct sockaddr_un *address, struct error *error)
{
	const char *path = address->sun_path;
	struct stat status;

	if (lstat(path, &status) < 0)
		return 0;
	if (!S_ISSOCK(status.st_mode))
		return error_set(
			error, -EADDRINUSE,
			"%s exists and is not a socket; move it, or choose another --socket", path);

	/* Not blocking: a daemon that is alive but stopped may have a full queue. */
	CLEANUP(close) int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0 || connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0 ||
	    errno == EAGAIN)
		return error_set(
			error, -EADDRINUSE,
			"another epaperd is already listening on %s; stop it first, or choose "
			"another --socket",
			path);
	if (errno != ENOENT && (errno != ECONNREFUSED || unlink(path) < 0))
		return error_set(
			error, negative_errno(),
			"cannot take over the socket %s: %m; if nothing uses it, remove it as "
			"its owner, or else choose another --socket",
			path);
	return 0;
}

static int bind_and_listen(struct listener *listener, const struct sockaddr_un *address,
			   mode_t mode, gid_t group, struct error *error)
{
	const char *path = address->sun_path;
	struct stat status;

	listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (listener->fd < 0)
		return error_set(error, negative_errno(), "cannot make a socket: %m");
	mode_t old_mask = umask(~mode & 0777);
	int r = bind(listener->fd, (const struct sockaddr *)address, sizeof(*address));
	umask(old_mask);
	if (r < 0 || lstat(path, &status) < 0)
		return error_set(
			error, negative_errno(),
			"cannot make the socket %s: %m; choose a place that you may write to "
			"with --socket",
			path);
	listener->inode = status.st_ino;
	if (group != LISTENER_ANY_GROUP && lchown(path, (uid_t)-1, group) < 0)
		return error_set(
			error, negative_errno(),
			"cannot give %s to socket.group: %m; run epaperd as a member of it", path);
	if (listen(listener->fd, SOMAXCONN) < 0)
		return error_set(error, negative_errno(), "cannot listen on %s: %m", path);
	return 0;
}

int listener_open(struct listener *listener, const char *path, mode_t mode, gid_t group,
		  struct error *error)
{
	struct sockaddr_un address;
	char copy[sizeof(listener->path)];

	*listener = (struct listener){.fd = -1};
	if (sd_listen_fds(true) > 0)
		return adopt_from_systemd(listener, error);
	if (io_socket_address(path, &address) < 0)
		return error_set(
			error, -ENAMETOOLONG,
			"the socket path %s is longer than %zu bytes; choose a shorter one", path,
			sizeof(address.sun_path) - 1);
	memcpy(listener->path, address.sun_path, sizeof(listener->path));
	memcpy(copy, address.sun_path, sizeof(copy));

	/* Two daemons that start together must not both find the old socket stale. The lock is
	 * only tried, since anyone who can read the folder could hold it. */
	const char *directory = dirname(copy);
	io_make_directories(directory, 0755);
	CLEANUP(close) int lock = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	for (int tries = 0; lock >= 0 && tries < 20 && flock(lock, LOCK_EX | LOCK_NB) < 0; tries++)
		usleep(5000);

	int r = remove_stale_socket(&address, error);
	if (r >= 0)
		r = bind_and_listen(listener, &address, mode, group, error);
	if (r < 0)
		listener_close(listener);
	return r;
}

void listener_close(struct listener *listener)
{
	struct stat status;

	if (listener->inode != 0 && lstat(listener->path, &status) == 0 &&
	    status.st_ino == listener->inode)
		unlink(listener->path);
	listener->inode = 0;
	close_cleanup(&listener->fd);
}
