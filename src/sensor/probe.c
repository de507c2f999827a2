#include "sensor/probe.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "base/clock.h"
#include "base/io.h"

#define CONTENTS_SIZE 1024
#define STACK_SIZE ((size_t)256 * 1024)
/* Readers that hang are never heard of again, so their number is bounded. */
#define READERS_MAX 4

/* What the reading thread finds. */
struct contents {
	int error;
	bool regular, live;
	int64_t modified_us;
	uint64_t took_us;
	size_t length;
	char data[CONTENTS_SIZE];
};

struct errand {
	int fd;
	char path[];
};

static atomic_int readers;

static int read_contents(const char *path, struct contents *contents)
{
	struct stat status;
	struct statfs system;

	/* O_NONBLOCK: a FIFO with no writer must not stop it here. */
	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	if (fd < 0 || fstat(fd, &status) < 0 || fstatfs(fd, &system) < 0)
		return negative_errno();
	contents->regular = S_ISREG(status.st_mode);
	if (!contents->regular)
		return 0;

	contents->live = system.f_type == SYSFS_MAGIC || system.f_type == PROC_SUPER_MAGIC;
	contents->modified_us = (int64_t)status.st_mtim.tv_sec * (int64_t)USEC_PER_SEC +
				status.st_mtim.tv_nsec / 1000;
	/* Of a log, the end counts. An even offset keeps UTF-16 in step. */
	off_t skip = contents->live ? 0 : MAX(status.st_size - CONTENTS_SIZE + 1, 0) / 2 * 2;
	ssize_t count = TEMP_FAILURE_RETRY(pread(fd, contents->data, CONTENTS_SIZE, skip));
	if (count < 0)
		return negative_errno();
	contents->length = (size_t)count;
	return 0;
}

static void fetch(const char *path, struct contents *ret)
{
	uint64_t start_us = clock_now_us(CLOCK_MONOTONIC);

	memset(ret, 0, sizeof(*ret));
	ret->error = read_contents(path, ret);
	ret->took_us = clock_now_us(CLOCK_MONOTONIC) - start_us;
}

static struct probe_result interpret(const struct contents *contents, const char *path)
{
	struct probe_result result = {
		.live = contents->live,
		.modified_us = contents->modified_us,
		.took_us = contents->took_us,
	};
	struct error *error = &result.error;
	int r = contents->error;

	if (r == -ETIMEDOUT)
		error_format(error, r, "the read takes too long");
	else if (r < 0)
		error_format(error, r, "%s", strerror(-r));
	else if (!contents->regular)
		r = error_set(error, -EINVAL,
			      "not a regular file; name one such as temp1_input or w1_slave");
	else
		r = probe_parse(contents->data, contents->length, contents->live, &result.celsius,
				error);
	if (r < 0)
		error_format_prefix(error, r, "temperature.file %s", path);
	return result;
}

struct probe_result probe_read(const char *path)
{
	struct contents contents;

	fetch(path, &contents);
	return interpret(&contents, path);
}

static void *run_errand(void *argument)
{
	CLEANUP(free) struct errand *errand = argument;
	struct contents contents;

	fetch(errand->path, &contents);
	readers--;
	io_send(errand->fd, &contents, sizeof(contents), -1);
	close(errand->fd);
	return NULL;
}

static int start_thread(struct errand *errand)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all;
	sigset_t before;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int r = pthread_create(&thread, &attributes, run_errand, errand);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	pthread_attr_destroy(&attributes);
	return -r;
}

int probe_start(const char *path)
{
	int pair[2];

	if (readers >= READERS_MAX)
		return -ETIMEDOUT;
	struct errand *errand = malloc(sizeof(*errand) + strlen(path) + 1);
	if (!errand)
		return -ENOMEM;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, pair) < 0) {
		free(errand);
		return negative_errno();
	}
	errand->fd = pair[1];
	memcpy(errand->path, path, strlen(path) + 1);

	readers++;
	int r = start_thread(errand);
	if (r < 0) {
		readers--;
		free(errand);
		close(pair[0]);
		close(pair[1]);
		return r;
	}
	return pair[0];
}

struct probe_result probe_finish(int fd, const char *path)
{
	struct contents contents = {.error = fd, .took_us = PROBE_TIMEOUT_US};

	if (fd >= 0 && recv(fd, &contents, sizeof(contents), 0) != (ssize_t)sizeof(contents))
		contents.error = -ETIMEDOUT;
	close_cleanup(&fd);
	return interpret(&contents, path);
}
