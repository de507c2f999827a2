/* Lays the stand-in's folder over /dev, /sys, /proc and /boot. What the folder holds hides the real
 * file; the real SPI, I2C and GPIO devices are always hidden, so that no test drives a real panel.
 *
 * A device is a plain file there, and denies access if its owner may not write it, even to root.
 * To stat() it is the character device 0:0. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/util.h"
#include "standin/preload.h"

struct place {
	const char *path; /* for the C library */
	bool is_device;
	int denial; /* for a device: why it cannot be opened, or 0 */
	char buffer[PATH_MAX];
};

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void find_place(const char *path, struct place *ret)
{
	const char *root = standin_root();
	int saved = errno;
	struct stat status;
	bool exists;

	ret->path = path;
	ret->is_device = false;
	ret->denial = 0;
	if (!root || !path ||
	    !(starts_with(path, "/dev/") || starts_with(path, "/sys/") ||
	      starts_with(path, "/proc/device-tree/") || starts_with(path, "/boot/")))
		return;
	snprintf(ret->buffer, sizeof(ret->buffer), "%s%s", root, path);
	exists = fstatat(AT_FDCWD, ret->buffer, &status, AT_SYMLINK_NOFOLLOW) == 0;
	ret->is_device = starts_with(path, "/dev/spidev") || starts_with(path, "/dev/gpiochip") ||
			 starts_with(path, "/dev/i2c-");
	if (ret->is_device)
		ret->denial = !exists ? ENOENT : status.st_mode & S_IWUSR ? 0 : EACCES;
	if (ret->is_device || (exists && !S_ISDIR(status.st_mode)))
		ret->path = ret->buffer;
	errno = saved;
}

static int fail(int number)
{
	errno = number;
	return -1;
}

static int open_at(int directory, const char *path, int flags, mode_t mode);

static int open_place(int directory, const char *path, int flags, mode_t mode)
{
	struct place place;

	find_place(path, &place);
	if (place.denial)
		return fail(place.denial);
	if (place.is_device)
		return standin_open_device(path + strlen("/dev/"), flags);
	return open_at(directory, place.path, flags, mode);
}

/* Sets `mode` from the argument after `flags`, if those call for one. */
#define TAKE_MODE(mode, flags)                                                                     \
	do {                                                                                       \
		va_list arguments;                                                                 \
                                                                                                   \
		va_start(arguments, flags);                                                        \
		if ((flags) & O_CREAT || ((flags) & O_TMPFILE) == O_TMPFILE)                       \
			(mode) = va_arg(arguments, mode_t);                                        \
		va_end(arguments);                                                                 \
	} while (0)

#define DEFINE_OPEN(symbol)                                                                        \
	int hook_##symbol(const char *path, int flags, ...) EXPORT(symbol);                        \
	int hook_##symbol(const char *path, int flags, ...)                                        \
	{                                                                                          \
		mode_t mode = 0;                                                                   \
                                                                                                   \
		TAKE_MODE(mode, flags);                                                            \
		return open_place(AT_FDCWD, path, flags, mode);                                    \
	}

#define DEFINE_OPENAT(symbol)                                                                      \
	int hook_##symbol(int directory, const char *path, int flags, ...) EXPORT(symbol);         \
	int hook_##symbol(int directory, const char *path, int flags, ...)                         \
	{                                                                                          \
		mode_t mode = 0;                                                                   \
                                                                                                   \
		TAKE_MODE(mode, flags);                                                            \
		return open_place(directory, path, flags, mode);                                   \
	}

DEFINE_OPEN(open)
DEFINE_OPEN(open64)
DEFINE_OPEN(__open_2)
DEFINE_OPEN(__open64_2)
DEFINE_OPENAT(openat)
DEFINE_OPENAT(openat64)

static int open_at(int directory, const char *path, int flags, mode_t mode)
{
	return NEXT(hook_openat64, openat64)(directory, path, flags, mode);
}

/* On ARM and x86, st_mode has the same place in each variant of struct stat. */
static int disguise(const struct place *place, int result, void *status)
{
	mode_t *mode = (mode_t *)((char *)status + offsetof(struct stat, st_mode));

	if (result == 0 && place->is_device)
		*mode = (*mode & ALLPERMS) | S_IFCHR;
	return result;
}

#define DEFINE_STAT(symbol)                                                                        \
	int hook_##symbol(const char *path, void *status) EXPORT(symbol);                          \
	int hook_##symbol(const char *path, void *status)                                          \
	{                                                                                          \
		struct place place;                                                                \
                                                                                                   \
		find_place(path, &place);                                                          \
		return disguise(&place, NEXT(hook_##symbol, symbol)(place.path, status), status);  \
	}

DEFINE_STAT(stat)
DEFINE_STAT(stat64)
DEFINE_STAT(__stat64_time64)
DEFINE_STAT(lstat)
DEFINE_STAT(lstat64)
DEFINE_STAT(__lstat64_time64)

int hook_access(const char *path, int mode) EXPORT(access);
int hook_access(const char *path, int mode)
{
	struct place place;

	find_place(path, &place);
	if (place.denial && mode != F_OK)
		return fail(place.denial);
	return NEXT(hook_access, access)(place.path, mode);
}

#define DEFINE_FOPEN(symbol)                                                                       \
	FILE *hook_##symbol(const char *path, const char *mode) EXPORT(symbol);                    \
	FILE *hook_##symbol(const char *path, const char *mode)                                    \
	{                                                                                          \
		struct place place;                                                                \
                                                                                                   \
		find_place(path, &place);                                                          \
		return NEXT(hook_##symbol, symbol)(place.path, mode);                              \
	}

DEFINE_FOPEN(fopen)
DEFINE_FOPEN(fopen64)

#define DEFINE_SCANDIR(symbol)                                                                     \
	int hook_##symbol(const char *path, void *list, void *filter, void *order) EXPORT(symbol); \
	int hook_##symbol(const char *path, void *list, void *filter, void *order)                 \
	{                                                                                          \
		char buffer[PATH_MAX];                                                             \
                                                                                                   \
		if (standin_root() && (strcmp(path, "/dev") == 0 || strcmp(path, "/dev/") == 0)) { \
			snprintf(buffer, sizeof(buffer), "%s/dev", standin_root());                \
			path = buffer;                                                             \
		}                                                                                  \
		return NEXT(hook_##symbol, symbol)(path, list, filter, order);                     \
	}

DEFINE_SCANDIR(scandir)
DEFINE_SCANDIR(scandir64)

/* libgpiod 2 follows this link to see that a device is a GPIO chip. */
char *hook_realpath(const char *path, char *resolved) EXPORT(realpath);
char *hook_realpath(const char *path, char *resolved)
{
	if (standin_root() && path && !resolved && strcmp(path, "/sys/dev/char/0:0/subsystem") == 0)
		return strdup("/sys/bus/gpio");
	return NEXT(hook_realpath, realpath)(path, resolved);
}

char *hook_checked_realpath(const char *path, char *resolved, size_t size) EXPORT(__realpath_chk);
char *hook_checked_realpath(const char *path, char *resolved, UNUSED size_t size)
{
	return hook_realpath(path, resolved);
}
