#include "store/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/io.h"
#include "store/format.h"
#include "store/private.h"

int store_note_problem(struct store *store, int r)
{
	const char *fix = "";

	if (r == -ENOSPC || r == -EDQUOT || r == -EFBIG)
		fix = "; free some space";
	else if (r == -EROFS || r == -EACCES || r == -EPERM || r == -ENOTDIR)
		fix = "; make it a writable directory, or name one with --state-dir";
	snprintf(store->problem, sizeof(store->problem),
		 "cannot save the state in %.100s: %s. The panel works, but a restart will forget "
		 "what was posted%s",
		 store->directory, strerror(-r), fix);
	return r;
}

/* A child of a daemon that was just killed holds the lock until its exec. */
static int lock(int fd)
{
	for (int tries = 0; flock(fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK; tries++) {
		if (tries == 10)
			return -EBUSY;
		usleep(20 * USEC_PER_MSEC);
	}
	return 0;
}

int store_attach(struct store *store)
{
	struct stat status;

	if (store->directory_fd >= 0 && fstat(store->directory_fd, &status) == 0 &&
	    status.st_nlink > 0 && access(store->directory, F_OK) == 0)
		return 0;
	close_cleanup(&store->directory_fd);
	close_cleanup(&store->mark_fd);

	int r = io_make_directories(store->directory, 0750);
	if (r < 0)
		return r;
	CLEANUP(close) int fd = open(store->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	r = fd < 0 ? negative_errno() : lock(fd);
	if (r >= 0)
		store->directory_fd = TAKE_FD(fd);
	return r;
}

int store_write_mark(struct store *store, bool closed)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct state state = *store->state;

	if (store->directory_fd < 0)
		return -ENOENT;
	if (store->mark_fd < 0)
		store->mark_fd = openat(store->directory_fd, "mark",
					O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0640);
	if (store->mark_fd < 0)
		return negative_errno();

	/* The glass has a newer picture than the file, so the next run had better leave it. */
	if (!store->glass_saved && state.ledger.glass == GLASS_KNOWN)
		state.ledger.glass = GLASS_UNTOUCHED;
	int r = mark_encode(&state, (struct mark){store->checksum, closed}, &bytes);
	if (r < 0)
		return r;
	ssize_t count = pwrite(store->mark_fd, bytes.data, bytes.length, 0);
	if (count < 0)
		return negative_errno();
	return (size_t)count == bytes.length ? 0 : -ENOSPC;
}

uint32_t state_digest(const struct state *state)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct state timeless = *state;
	uint32_t checksum = 0;

	timeless.timeline = (struct timeline){0};
	state_encode(&timeless, &bytes, &checksum);
	return checksum;
}

void store_touch(struct store *store)
{
	store->touched = true;
}

int store_flush(struct store *store)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	uint32_t checksum = 0;

	if (store->checksum && timeline_outdates(&store->state->timeline, &store->timeline))
		store->touched = true;
	if (!store->touched)
		return 0;
	int r = store_attach(store);
	if (r >= 0)
		r = state_encode(store->state, &bytes, &checksum);
	if (r >= 0)
		r = io_replace_file(store->state_path, bytes.data, bytes.length, 0640, true);
	if (r < 0)
		return store_note_problem(store, r);

	store->checksum = checksum;
	store->timeline = store->state->timeline;
	store->digest = 0;
	store->touched = false;
	store->glass_saved = true;
	store->problem[0] = '\0';
	return 0;
}

void store_refresh_begins(struct store *store, bool unasked)
{
	store->touched = true;
	store->glass_saved = false;
	if (!unasked || store_flush(store) < 0)
		store_write_mark(store, false);
}

void store_refresh_ended(struct store *store)
{
	if (!store->glass_saved && store->state->ledger.glass == GLASS_KNOWN)
		store_flush(store);
	store_write_mark(store, false);
}

const char *store_problem(const struct store *store)
{
	return store->problem[0] ? store->problem : NULL;
}

bool store_found_crash(const struct store *store)
{
	return store->found_crash;
}

void store_close(struct store *store)
{
	if (state_digest(store->state) != store->digest)
		store->touched = true;
	state_now(store->state);
	store_flush(store);
	store_write_mark(store, true);
}

void store_free(struct store *store)
{
	if (!store)
		return;
	close_cleanup(&store->mark_fd);
	close_cleanup(&store->directory_fd);
	free(store->directory);
	free(store->state_path);
	free(store);
}
