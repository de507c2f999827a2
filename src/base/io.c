#include "base/io.h"

#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "base/error.h"

#define READ_SIZE 16384

int io_read_all(int fd, size_t limit, struct buffer *out)
{
	for (size_t total = 0; total <= limit;) {
		int r = buffer_reserve(out, READ_SIZE);
		if (r < 0)
			return r;
		ssize_t count = TEMP_FAILURE_RETRY(read(fd, out->data + out->length, READ_SIZE));
		if (count <= 0)
			return count < 0 ? negative_errno() : 0;
		total += (size_t)count;
		out->length += (size_t)count;
		out->data[out->length] = '\0';
	}
	return -EFBIG;
}

int io_read_file(const char *path, size_t limit, struct buffer *out)
{
	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	return fd < 0 ? negative_errno() : io_read_all(fd, limit, out);
}

int io_read_exactly(int fd, void *data, size_t length)
{
	for (size_t at = 0; at < length;) {
		ssize_t count = TEMP_FAILURE_RETRY(read(fd, (char *)data + at, length - at));
		if (count <= 0)
			return count < 0 ? negative_errno() : -EPIPE;
		at += (size_t)count;
	}
	return 0;
}

int io_write_all(int fd, const void *data, size_t length)
{
	for (size_t at = 0; at < length;) {
		ssize_t count = TEMP_FAILURE_RETRY(write(fd, (const char *)data + at, length - at));
		if (count < 0)
			return negative_errno();
		at += (size_t)count;
	}
	return 0;
}

static int sync_parent_directory(const char *path)
{
	CLEANUP(free) char *copy = strdup(path);
	if (!copy)
		return -ENOMEM;

	CLEANUP(close) int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return fd < 0 || fsync(fd) < 0 ? negative_errno() : 0;
}

int io_replace_file(const char *path, const void *data, size_t length, mode_t mode, bool durable)
{
	char temporary[PATH_MAX];

	if (snprintf(temporary, sizeof(temporary), "%s.tmp", path) >= (int)sizeof(temporary))
		return -ENAMETOOLONG;
	unlink(temporary);
	CLEANUP(close) int fd = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
	if (fd < 0)
		return negative_errno();

	int r = io_write_all(fd, data, length);
	if (r >= 0 && ((durable && fsync(fd) < 0) || rename(temporary, path) < 0))
		r = negative_errno();
	if (r < 0) {
		unlink(temporary);
		return r;
	}
	return durable ? sync_parent_directory(path) : 0;
}

int io_make_directories(const char *path, mode_t mode)
{
	CLEANUP(free) char *copy = strdup(path);
	if (!copy)
		return -ENOMEM;

	for (char *end = copy; *end;) {
		end = strchrnul(end + 1, '/');
		char kept = *end;
		*end = '\0';
		if (access(copy, F_OK) < 0 && mkdir(copy, mode) < 0 && errno != EEXIST)
			return negative_errno();
		*end = kept;
	}
	return 0;
}

/* Room for a few descriptors: the kernel closes those that do not fit, but qemu-user leaks them. */
union control {
	struct cmsghdr header;
	char space[CMSG_SPACE(4 * sizeof(int))];
};

ssize_t io_send_pair(int socket_fd, struct iovec head, struct iovec body, size_t sent,
		     int passed_fd)
{
	const size_t of_head = MIN(sent, head.iov_len);
	struct iovec rest[] = {
		{(char *)head.iov_base + of_head, head.iov_len - of_head},
		{sent > of_head ? (char *)body.iov_base + (sent - of_head) : body.iov_base,
		 body.iov_len - (sent - of_head)},
	};
	union control control = {.space = {0}};
	struct msghdr message = {.msg_iov = rest, .msg_iovlen = ARRAY_SIZE(rest)};

	if (passed_fd >= 0) {
		message.msg_control = &control;
		message.msg_controllen = CMSG_SPACE(sizeof(int));
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(sizeof(int));
		memcpy(control.space + CMSG_LEN(0), &passed_fd, sizeof(int));
	}
	ssize_t count = TEMP_FAILURE_RETRY(sendmsg(socket_fd, &message, MSG_NOSIGNAL));
	return count < 0 ? negative_errno() : count;
}

ssize_t io_send(int socket_fd, const void *data, size_t length, int passed_fd)
{
	return io_send_pair(socket_fd, (struct iovec){(void *)data, length}, (struct iovec){0}, 0,
			    passed_fd);
}

ssize_t io_receive(int socket_fd, void *data, size_t length, int *ret_fd)
{
	union control control = {.space = {0}};
	struct iovec vector = {.iov_base = data, .iov_len = length};
	struct msghdr message = {.msg_iov = &vector,
				 .msg_iovlen = 1,
				 .msg_control = &control,
				 .msg_controllen = sizeof(control.space)};

	*ret_fd = -1;
	ssize_t count = TEMP_FAILURE_RETRY(recvmsg(socket_fd, &message, MSG_CMSG_CLOEXEC));
	if (count < 0)
		return negative_errno();
	if (message.msg_controllen == 0 || control.header.cmsg_level != SOL_SOCKET ||
	    control.header.cmsg_type != SCM_RIGHTS)
		return count;

	for (size_t at = CMSG_LEN(0); at + sizeof(int) <= control.header.cmsg_len;
	     at += sizeof(int)) {
		int fd = -1;
		memcpy(&fd, control.space + at, sizeof(int));
		if (*ret_fd < 0)
			*ret_fd = fd;
		else
			close(fd);
	}
	return count;
}

int io_socket_address(const char *path, struct sockaddr_un *ret)
{
	*ret = (struct sockaddr_un){.sun_family = AF_UNIX};
	if (strlen(path) >= sizeof(ret->sun_path))
		return -ENAMETOOLONG;
	memcpy(ret->sun_path, path, strlen(path) + 1);
	return 0;
}

int io_connect(const char *path)
{
	struct sockaddr_un address;

	int r = io_socket_address(path, &address);
	if (r < 0)
		return r;
	CLEANUP(close) int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		return negative_errno();
	return TAKE_FD(fd);
}
