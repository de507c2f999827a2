/* Whole reads and writes on blocking descriptors, and descriptors over Unix sockets. Each returns
 * a negative errno on failure; the caller words the message. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>
#include <sys/uio.h>
#include <sys/un.h>

#include "base/buffer.h"

/* Appends all that is left. -EFBIG if that is more than `limit` bytes. */
int io_read_all(int fd, size_t limit, struct buffer *out);
int io_read_file(const char *path, size_t limit, struct buffer *out);

/* -EPIPE if the data ends early. */
int io_read_exactly(int fd, void *data, size_t length);
int io_write_all(int fd, const void *data, size_t length);

/* Writes PATH.tmp and renames it, so that a reader sees the old file or the new one. With
 * `durable`, that also holds after a power cut. */
int io_replace_file(const char *path, const void *data, size_t length, mode_t mode, bool durable);

/* Like mkdir -p. */
int io_make_directories(const char *path, mode_t mode);

/* One send, with `passed_fd` attached unless it is negative. Never raises SIGPIPE. */
ssize_t io_send(int socket_fd, const void *data, size_t length, int passed_fd);

/* Likewise for what remains of two pieces after `sent` bytes. The reader is woken once for both. */
ssize_t io_send_pair(int socket_fd, struct iovec head, struct iovec body, size_t sent,
		     int passed_fd);

/* One receive. *ret_fd is the first descriptor that came with the bytes, or -1; the caller closes
 * it. Any others are closed. */
ssize_t io_receive(int socket_fd, void *data, size_t length, int *ret_fd);

/* -ENAMETOOLONG if the path does not fit. */
int io_socket_address(const char *path, struct sockaddr_un *ret);

/* A blocking connection to a Unix stream socket. Returns its descriptor. */
int io_connect(const char *path);
