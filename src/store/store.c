#include "store/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/io.h"
#include "store/format.h"

#define STATE_SIZE_MAX (64 * MEBIBYTE)
#define MARK_SIZE_MAX 4096
#define ASIDE_MAX 9

struct store {
	struct state *state;
	char *directory, *state_path;
	int directory_fd; /* holds the lock */
	int mark_fd;
	uint32_t checksum; /* of the state file; 0 while there is none */
	uint32_t digest;   /* of what needs no saving: see digest() */
	struct timeline timeline; /* as that file has it */
	bool touched;
	bool glass_saved; /* the file has the picture of the latest refresh */
	bool found_crash;
	char problem[280];
};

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

/* A checksum of all but the timeline, which changes by the mere passing of time. */
static uint32_t digest(const struct state *state)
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
	if (digest(store->state) != store->digest)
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

/* Renames the state file to state.WHY, or to state.WHY.2 and so on, and warns. */
static void set_aside(const struct store *store, const char *why, const char *finding,
		      struct warnings *warnings)
{
	char name[40];

	for (int i = 1; i <= ASIDE_MAX; i++) {
		snprintf(name, sizeof(name), i == 1 ? "state.%s" : "state.%s.%d", why, i);
		if (faccessat(store->directory_fd, name, F_OK, 0) < 0)
			break;
	}
	if (renameat(store->directory_fd, "state", store->directory_fd, name) < 0)
		warnings_add(warnings, "%s %s", store->state_path, finding);
	else
		warnings_add(warnings, "%s %s. The file is kept as %s", store->state_path, finding,
			     name);
}

static int read_file(const struct store *store, const char *name, size_t limit, struct buffer *out)
{
	CLEANUP(close)
	int fd = openat(store->directory_fd, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	return fd < 0 ? negative_errno() : io_read_all(fd, limit, out);
}

/* 1 if there is a state, 0 if not, or -ENOMEM. */
static int load(struct store *store, struct warnings *warnings)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct error error;
	char finding[200];

	int r = store->directory_fd < 0 ? -ENOENT
					: read_file(store, "state", STATE_SIZE_MAX, &bytes);
	if (r == -ENOENT)
		return 0;
	if (r < 0)
		error_format(&error, r, "%s", strerror(-r));
	else
		r = state_decode(bytes.data, bytes.length, store->state, &store->checksum, &error);
	if (r >= 0 || r == -ENOMEM)
		return r < 0 ? r : 1;

	store->checksum = 0;
	bool newer = r == -EPROTONOSUPPORT;
	snprintf(finding, sizeof(finding), "is %s (%.80s); starting with no layers and no counts",
		 newer ? "from a newer epaperd" : "damaged", error.message);
	set_aside(store, newer ? "newer" : "damaged", finding, warnings);
	return 0;
}

static int begin_ledger(struct state *state, const struct profile *profile,
			const struct moment *now)
{
	ledger_clear(&state->ledger);
	snprintf(state->model, sizeof(state->model), "%s", profile->model);
	return ledger_init(&state->ledger, profile->width, profile->height, now);
}

/* The layers go to the new panel; what is known of the old one does not. */
static int change_panel(struct store *store, const struct profile *profile,
			const struct moment *now, struct warnings *warnings)
{
	struct state *state = store->state;
	char finding[200];

	snprintf(finding, sizeof(finding),
		 "is of another panel (%s); the layers are kept, and the counts start anew",
		 state->model);
	int r = begin_ledger(state, profile, now);
	if (r < 0)
		return r;
	if (state->scene.count > 0)
		ledger_note_job(&state->ledger, (struct demand){0}, NULL, now);
	set_aside(store, "other-panel", finding, warnings);
	store_touch(store);
	store_flush(store);
	return 0;
}

static int restore(struct store *store, const struct profile *profile, struct warnings *warnings)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct state *state = store->state;
	struct moment now = moment_read();
	struct mark mark = {0};
	char boot_id[BOOT_ID_SIZE];

	boot_id_read(boot_id);
	int loaded = load(store, warnings);
	if (loaded < 0 || (!loaded && begin_ledger(state, profile, &now) < 0))
		return -ENOMEM;
	if (!loaded) {
		timeline_init(&state->timeline, boot_id, &now);
		state->next_job = 1;
	}
	store->timeline = state->timeline;
	bool marked = read_file(store, "mark", MARK_SIZE_MAX, &bytes) >= 0 &&
		      mark_apply(bytes.data, bytes.length, store->checksum, state, &mark);
	store->found_crash = (loaded || marked) && !mark.closed;
	store->digest = digest(state);
	state_resume(state, boot_id, !store->found_crash, &now);

	const struct frame *shown = state->ledger.shown;
	if (strcmp(state->model, profile->model) == 0 && shown->width == profile->width &&
	    shown->height == profile->height)
		return 0;
	return change_panel(store, profile, &now, warnings);
}

int store_open(const char *directory, const struct profile *profile, struct mounting mounting,
	       const struct policy *policy, struct state *ret_state, struct store **ret,
	       struct warnings *warnings, struct error *error)
{
	CLEANUP(store_free) struct store *store = malloc(sizeof(*store));
	bool turned = mounting.rotate % 180 != 0;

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
	if (restore(store, profile, warnings) < 0) {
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
		ledger_distrust(&ret_state->ledger, policy, &now);
		note_problem(store, r);
	}
	*ret = TAKE_PTR(store);
	return 0;
}
