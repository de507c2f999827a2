#include "store/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/io.h"
#include "store/format.h"
#include "store/private.h"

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

/* Opens and locks the directory, unless that is done and nobody has removed it since. */
static int attach(struct store *store)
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

static int write_mark(struct store *store, bool closed)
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
	int r = attach(store);
	if (r >= 0)
		r = state_encode(store->state, &bytes, &checksum);
	if (r >= 0)
		r = io_replace_file(store->state_path, bytes.data, bytes.length, 0640, true);
	if (r < 0)
		return note_problem(store, r);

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
		write_mark(store, false);
}

void store_refresh_ended(struct store *store)
{
	if (!store->glass_saved && store->state->ledger.glass == GLASS_KNOWN)
		store_flush(store);
	write_mark(store, false);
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
	write_mark(store, true);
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

int store_new(const char *directory, const struct config *config, const struct profile *profile,
	      struct state *ret_state, struct store **ret, struct warnings *warnings,
	      struct error *error)
{
	CLEANUP(store_free) struct store *store = malloc(sizeof(*store));
	bool turned = config->panel.mounting.rotate % 180 != 0;

	memset(ret_state, 0, sizeof(*ret_state));
	if (!store)
		return error_no_memory(error);
	*store = (struct store){
		.state = ret_state,
		.directory = strdup(directory),
		.state_path = malloc(strlen(directory) + sizeof("/state")),
		.directory_fd = -1,
		.mark_fd = -1,
		.glass_saved = true,
		.simulated = config->bus.backend == BACKEND_SIM,
	};
	if (!store->directory || !store->state_path)
		return error_no_memory(error);
	sprintf(store->state_path, "%s/state", directory);

	int r = attach(store);
	if (r == -EBUSY)
		return error_set(
			error, r,
			"another epaperd uses the state directory %s; stop it, or give this "
			"one its own with --state-dir",
			directory);
	if (store_restore(store, profile, warnings) < 0) {
		state_clear(ret_state);
		return error_no_memory(error);
	}
	ret_state->scene.width = turned ? profile->height : profile->width;
	ret_state->scene.height = turned ? profile->width : profile->height;
	ret_state->scene.has_red = profile->palette.has_red;

	if (r >= 0)
		r = write_mark(store, false);
	if (r < 0) {
		struct moment now = state_now(ret_state);
		struct policy policy = policy_resolve(&config->policy, profile);
		ledger_distrust(&ret_state->ledger, &policy, &now);
		note_problem(store, r);
	}
	*ret = TAKE_PTR(store);
	return 0;
}
