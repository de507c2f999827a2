#include "store/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/io.h"
#include "store/private.h"

#define SYNC_WITHIN_US USEC_PER_MINUTE
/* A renewed deadline is written once the stored one is early by this part of its span. */
#define RENEWAL_SLACK 8
/* Where no clock tells how long the machine was off, the time that it was on is all that can age
 * a layer. It is written this often while a deadline runs, for the power may go at any time. */
#define UPTIME_EVERY_US USEC_PER_HOUR

/* A sync starts a new snapshot once the journal is this many times as long as the last, and a
 * write that owes no sync once it is far longer. */
#define JOURNAL_SNAPSHOTS 4
#define JOURNAL_MIN ((size_t)256 * 1024)
/* Reading an entry back copies frames, so a large panel gets fewer: this many pixels' worth. */
#define JOURNAL_PIXELS (256 * MEBIBYTE)
#define JOURNAL_UNSYNCED_EXTRA (16 * MEBIBYTE)

/* Returns `r`. */
static int note_problem(struct store *store, int r)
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
	store->needs_snapshot = true;
	if (store->directory_fd >= 0) {
		int fd = openat(store->directory_fd, OUTDATED_NAME,
				O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0640);
		close_cleanup(&fd);
	}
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
	close_cleanup(&store->journal_fd);

	int r = io_make_directories(store->directory, 0750);
	if (r < 0)
		return r;
	CLEANUP(close) int fd = open(store->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	r = fd < 0 ? negative_errno() : lock(fd);
	if (r >= 0)
		store->directory_fd = TAKE_FD(fd);
	return r;
}

static uint64_t latest_stamp(const struct store *store)
{
	return store->state->timeline.seen_us;
}

static void note_synced(struct store *store)
{
	store->sync_is_owed = store->sync_put_off = false;
	store->synced_us = latest_stamp(store);
}

static int write_snapshot(struct store *store)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct piece piece;

	int r = store_attach(store);
	if (r >= 0)
		r = encode_snapshot(store->state, &bytes, &piece);
	if (r >= 0)
		r = io_replace_file(store->state_path, bytes.data, bytes.length, 0640, true);
	if (r < 0)
		return note_problem(store, r);

	/* Whatever is left of these names an older snapshot. */
	close_cleanup(&store->journal_fd);
	unlinkat(store->directory_fd, "mark", 0);
	unlinkat(store->directory_fd, OUTDATED_NAME, 0);

	state_copy(&store->saved, store->state);
	store->last = piece;
	store->snapshot_size = piece.length;
	store->journal_size = store->journal_entries = 0;
	store->journal_has_news = store->needs_snapshot = false;
	store->problem[0] = '\0';
	note_synced(store);
	return 0;
}

static int open_journal(struct store *store)
{
	if (store->journal_fd >= 0)
		return 0;
	store->name_is_synced = false;
	store->journal_fd = openat(store->directory_fd, "journal",
				   O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0640);
	if (store->journal_fd < 0 || ftruncate(store->journal_fd, (off_t)store->journal_size) < 0)
		return negative_errno();
	return 0;
}

static int append(struct store *store, bool closes)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct piece piece;

	int r = open_journal(store);
	if (r >= 0)
		r = encode_entry(store->state, &store->saved, &store->last, closes, &bytes, &piece);
	if (r < 0)
		return r;
	ssize_t count =
		pwrite(store->journal_fd, bytes.data, bytes.length, (off_t)store->journal_size);
	if (count != (ssize_t)bytes.length)
		return count < 0 ? negative_errno() : -ENOSPC;

	state_copy(&store->saved, store->state);
	store->last = piece;
	store->journal_size += piece.length;
	store->journal_entries++;
	store->journal_has_news = store->journal_has_news || piece.has_news;
	return 0;
}

static size_t journal_limit(const struct store *store)
{
	return MAX(JOURNAL_SNAPSHOTS * store->snapshot_size, JOURNAL_MIN);
}

static bool files_are_gone(const struct store *store)
{
	struct stat status;

	return store->directory_fd < 0 ||
	       (store->journal_fd >= 0 &&
		(fstat(store->journal_fd, &status) < 0 || status.st_nlink == 0)) ||
	       (store->snapshot_size > 0 && access(store->state_path, F_OK) < 0);
}

int store_write(struct store *store, bool closes)
{
	int r = 0;

	if (store->needs_snapshot || files_are_gone(store) ||
	    store->journal_size > journal_limit(store) + JOURNAL_UNSYNCED_EXTRA)
		r = write_snapshot(store);
	if (r < 0)
		return r;
	r = append(store, closes);
	return r < 0 ? note_problem(store, r) : 0;
}

static int sync_journal(struct store *store)
{
	if (store->needs_snapshot || store->journal_size > journal_limit(store) ||
	    store->journal_entries > JOURNAL_PIXELS / frame_pixels(store->state->ledger.shown))
		return write_snapshot(store);
	if (fsync(store->journal_fd) < 0 ||
	    (!store->name_is_synced && fsync(store->directory_fd) < 0))
		return note_problem(store, negative_errno());
	store->name_is_synced = true;
	note_synced(store);
	return 0;
}

void store_touch(struct store *store)
{
	store->is_touched = store->sync_is_owed = true;
}

void store_touch_lightly(struct store *store)
{
	store->is_touched = store->sync_put_off = true;
}

static bool renewal_is_due(const struct store *store)
{
	const struct scene *scene = &store->state->scene;

	for (const struct layer *layer = scene->layers; layer < scene->layers + scene->count;
	     layer++) {
		const struct layer *saved = scene_find(&store->saved.scene, layer->post.name);
		uint64_t span_us = MIN(layer->post.ttl_us - 1, layer->post.stale_after_us - 1);

		/* With neither deadline, the span has wrapped around to for ever. */
		if (saved && usec_sub(layer->posted_us, saved->posted_us) > span_us / RENEWAL_SLACK)
			return true;
	}
	return false;
}

static uint64_t uptime_due_us(const struct store *store)
{
	const struct timeline *timeline = &store->state->timeline;
	const struct moment now = {.now_us = latest_stamp(store)};

	if (timeline->settled || timeline->credited || store->needs_snapshot ||
	    scene_next_change_in(&store->state->scene, &now) == USEC_NEVER)
		return USEC_NEVER;
	return store->saved.timeline.seen_us + UPTIME_EVERY_US;
}

static uint64_t sync_due_us(const struct store *store)
{
	if (!store->sync_put_off || store->needs_snapshot)
		return USEC_NEVER;
	return store->synced_us + SYNC_WITHIN_US;
}

int store_flush(struct store *store)
{
	uint64_t now_us = latest_stamp(store);
	int r = 0;

	if (timeline_outdates(&store->state->timeline, &store->saved.timeline))
		store_touch(store);
	if (store->is_touched || renewal_is_due(store) || uptime_due_us(store) <= now_us)
		r = store_write(store, false);
	if (r < 0)
		return r;
	store->is_touched = false;
	return store->sync_is_owed || sync_due_us(store) <= now_us ? sync_journal(store) : 0;
}

uint64_t store_flush_in(const struct store *store, const struct moment *now)
{
	uint64_t due_us = MIN(sync_due_us(store), uptime_due_us(store));

	return usec_sub(due_us, now->now_us);
}

void store_refresh_begins(struct store *store, bool unasked)
{
	store_touch(store);
	if (unasked)
		store_flush(store);
	else if (!store->needs_snapshot && store_write(store, false) >= 0)
		store->is_touched = false;
}

void store_refresh_ended(struct store *store)
{
	store->is_touched = store_write(store, false) < 0;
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
	state_now(store->state);
	if (store_write(store, true) >= 0 && store->journal_has_news && write_snapshot(store) >= 0)
		store_write(store, true);
}

void store_free(struct store *store)
{
	if (!store)
		return;
	state_clear(&store->saved);
	close_cleanup(&store->journal_fd);
	close_cleanup(&store->directory_fd);
	free(store->directory);
	free(store->state_path);
	free(store);
}
