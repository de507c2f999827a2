/* Preloaded into the daemon by mischief.py. Each file in $MISCHIEF_DIR, while it is there, bends
 * one thing:
 *
 *   clock   seconds to add to the wall clock
 *   errno   what fsync() and pwrite(), which only the store calls, fail with
 *   stall   fsync() waits, and makes the file `stalled`
 *   count   each fsync() adds a byte to the file `syncs`
 *   kill    the process kills itself at this many calls that store, send or wait
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define REAL(function, symbol) ((__typeof__(&(function)))dlsym(RTLD_NEXT, symbol))

#if defined(__USE_TIME_BITS64) && __TIMESIZE == 32
#define TIME_SYMBOL(name) "__" name "64"
#else
#define TIME_SYMBOL(name) name
#endif

static int open_setting(const char *name, int flags)
{
	const char *directory = getenv("MISCHIEF_DIR");
	char path[PATH_MAX];

	if (!directory || strcmp(program_invocation_short_name, "epaperd") != 0)
		return -1;
	snprintf(path, sizeof(path), "%s/%s", directory, name);
	return open(path, flags | O_CLOEXEC, 0600);
}

static long setting(const char *name)
{
	char text[32] = "";
	int saved = errno;
	int fd = open_setting(name, O_RDONLY);

	if (fd >= 0) {
		if (read(fd, text, sizeof(text) - 1) < 0)
			text[0] = '\0';
		close(fd);
	}
	errno = saved;
	return strtol(text, NULL, 10);
}

static void step(void)
{
	static long steps;
	long last = setting("kill");

	if (last > 0 && ++steps >= last)
		raise(SIGKILL);
}

static int disk_fails(void)
{
	int number = (int)setting("errno");

	step();
	if (number)
		errno = number;
	return number;
}

/* glibc's headers name the parameters with reserved words. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int clock_gettime(clockid_t clock, struct timespec *now)
{
	int r = REAL(clock_gettime, TIME_SYMBOL("clock_gettime"))(clock, now);

	if (clock == CLOCK_REALTIME)
		now->tv_sec += setting("clock");
	return r;
}

int fsync(int fd)
{
	while (setting("stall")) {
		close(open_setting("stalled", O_WRONLY | O_CREAT));
		usleep(5000);
	}
	if (setting("count")) {
		int tally = open_setting("syncs", O_WRONLY | O_CREAT | O_APPEND);
		REAL(write, "write")(tally, ".", 1);
		close(tally);
	}
	return disk_fails() ? -1 : REAL(fsync, "fsync")(fd);
}

ssize_t pwrite(int fd, const void *data, size_t length, off_t offset)
{
	return disk_fails() ? -1 : REAL(pwrite, "pwrite64")(fd, data, length, offset);
}

ssize_t write(int fd, const void *data, size_t length)
{
	step();
	return REAL(write, "write")(fd, data, length);
}

int rename(const char *from, const char *to)
{
	step();
	return REAL(rename, "rename")(from, to);
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	step();
	return REAL(sendmsg, TIME_SYMBOL("sendmsg"))(fd, message, flags);
}

int epoll_wait(int fd, struct epoll_event *events, int count, int timeout)
{
	step();
	return REAL(epoll_wait, "epoll_wait")(fd, events, count, timeout);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
