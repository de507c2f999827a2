#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "store/private.h"

#define FILE_SIZE_MAX (1024 * MEBIBYTE)
#define ASIDE_MAX 9
#define ASIDE_NAME_SIZE 40

static const char *aside_name(char out[ASIDE_NAME_SIZE], const char *why, int number)
{
	snprintf(out, ASIDE_NAME_SIZE, number == 1 ? "state.%s" : "state.%s.%d", why, number);
	return out;
}

/* The first free one of state.WHY, state.WHY.2 and so on, or else the last. */
static const char *free_aside_name(const struct store *store, const char *why,
				   char out[ASIDE_NAME_SIZE])
{
	for (int i = 1; i <= ASIDE_MAX; i++)
		if (faccessat(store->directory_fd, aside_name(out, why, i), F_OK, 0) < 0)
			break;
	return out;
}

static void warn_of_file(const struct store *store, const char *finding, const char *kept_as,
			 struct warnings *warnings)
{
	warnings_add(warnings, "%s %s%s%s", store->state_path, finding,
		     kept_as ? ". The file is kept as " : "", kept_as ? kept_as : "");
}

static void set_aside(const struct store *store, const struct error *error,
		      struct warnings *warnings)
{
	bool newer = error->number == -EPROTONOSUPPORT;
	char name[ASIDE_NAME_SIZE];
	char journal[ASIDE_NAME_SIZE + 8];
	char finding[200];

	snprintf(finding, sizeof(finding), "is %s (%.80s); starting with no layers and no counts",
		 newer ? "from a newer epaperd" : "damaged", error->message);
	free_aside_name(store, newer ? "newer" : "damaged", name);
	snprintf(journal, sizeof(journal), "%s.journal", name);
	renameat(store->directory_fd, "journal", store->directory_fd, journal);
	bool kept = renameat(store->directory_fd, "state", store->directory_fd, name) >= 0;
	warn_of_file(store, finding, kept ? name : NULL, warnings);
}

static int read_file(const struct store *store, const char *name, struct buffer *out)
{
	if (store->directory_fd < 0)
		return -ENOENT;

	CLEANUP(close)
	int fd = openat(store->directory_fd, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	return fd < 0 ? negative_errno() : io_read_all(fd, FILE_SIZE_MAX, out);
}

/* Into store->saved, which stays empty if there is none. 0 or -ENOMEM. */
static int read_snapshot(struct store *store, struct warnings *warnings)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct error error;

	int r = read_file(store, "state", &bytes);
	if (r == -ENOENT)
		return 0;
	if (r < 0)
		error_format(&error, r, "%s", strerror(-r));
	else
		r = decode_snapshot(bytes.data, bytes.length, &store->saved, &store->last, &error);
	if (r >= 0 || r == -ENOMEM) {
		store->snapshot_size = bytes.length;
		return r;
	}
	store->last = (struct piece){0};
	set_aside(store, &error, warnings);
	return 0;
}

/* Returns how many bytes at its end are damaged, or -ENOMEM. */
static ssize_t read_journal(struct store *store)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	bool has_mark = store->last.format == 1;

	int r = read_file(store, has_mark ? "mark" : "journal", &bytes);
	while (r >= 0 && store->journal_size < bytes.length) {
		r = decode_entry(bytes.data + store->journal_size,
				 bytes.length - store->journal_size, &store->saved, &store->last);
		if (r < 0 || has_mark)
			break;
		store->journal_size += store->last.length;
		store->journal_entries++;
		store->journal_has_news = store->journal_has_news || store->last.has_news;
	}
	store->needs_snapshot = has_mark;
	if (r == -ENOMEM)
		return r;
	return r == -EBADMSG && !has_mark ? (ssize_t)(bytes.length - store->journal_size) : 0;
}

/* A trial with the simulator, or a slip in panel.model, must not cost a panel its history. */
static void take_back_counts(struct store *store, const struct setup *setup)
{
	struct ledger *ledger = &store->state->ledger;

	for (int i = 1; i <= ASIDE_MAX; i++) {
		CLEANUP(buffer_clear) struct buffer bytes = {0};
		CLEANUP(state_clear) struct state old = {0};
		char name[ASIDE_NAME_SIZE];
		struct piece piece;

		if (read_file(store, aside_name(name, "other-panel", i), &bytes) < 0 ||
		    decode_snapshot(bytes.data, bytes.length, &old, &piece, NULL) < 0 ||
		    !state_is_of_panel(&old, setup))
			continue;
		ledger->counters = old.ledger.counters;
		ledger->wear = old.ledger.wear;
		ledger->charge_mas = old.ledger.charge_mas;
		unlinkat(store->directory_fd, name, 0);
	}
}

static void keep_other_panel(const struct store *store, struct warnings *warnings)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	CLEANUP(buffer_clear) struct buffer path = {0};
	const struct state *old = &store->saved;
	char name[ASIDE_NAME_SIZE];
	char finding[200];
	struct piece piece;

	snprintf(finding, sizeof(finding),
		 "is of another panel (%s%s); only the layers are taken over",
		 old->simulated ? "a simulated " : "", old->model);
	free_aside_name(store, "other-panel", name);
	bool kept = encode_snapshot(old, &bytes, &piece) >= 0 &&
		    buffer_printf(&path, "%s/%s", store->directory, name) >= 0 &&
		    io_replace_file(path.data, bytes.data, bytes.length, 0640, true) >= 0;
	warn_of_file(store, finding, kept ? name : NULL, warnings);
}

/* The layers go to the new panel; what is known of the old one does not. */
static int change_panel(struct store *store, const struct setup *setup, const struct moment *now,
			struct warnings *warnings)
{
	struct state *state = store->state;
	bool was_used = state->ledger.wear > 0 || state->scene.count > 0;

	int r = state_begin_panel(state, setup, now);
	if (r < 0)
		return r;
	if (state->scene.count > 0)
		ledger_note_job(&state->ledger, (struct demand){0}, NULL, now);
	take_back_counts(store, setup);
	if (was_used)
		keep_other_panel(store, warnings);
	store->needs_snapshot = true;
	return 0;
}

static void doubt_files(struct store *store, ssize_t damaged, struct warnings *warnings)
{
	struct ledger *ledger = &store->state->ledger;

	if (faccessat(store->directory_fd, OUTDATED_NAME, F_OK, 0) == 0) {
		/* The glass may have a newer picture than the files, so it had better be left. */
		if (ledger->glass == GLASS_KNOWN)
			ledger->glass = GLASS_UNTOUCHED;
		store->needs_snapshot = true;
	} else if (damaged > 0) {
		warnings_add(
			warnings,
			"the last %zd bytes of %s/journal are incomplete, as after a power cut; "
			"the latest posts may be lost",
			damaged, store->directory);
		if (ledger->glass == GLASS_KNOWN)
			ledger->glass = GLASS_DIRTY;
	}
}

/* Fills store->state from the directory, or anew. 0 or -ENOMEM. */
static int restore(struct store *store, const struct setup *setup, struct warnings *warnings)
{
	struct state *state = store->state;
	struct moment now = moment_read(false);
	char boot_id[BOOT_ID_SIZE];

	boot_id_read(boot_id);
	ssize_t damaged = read_snapshot(store, warnings) < 0 ? -ENOMEM : read_journal(store);
	if (damaged < 0)
		return -ENOMEM;
	state_copy(state, &store->saved);
	if (state->ledger.shown) {
		store->found_crash = !store->last.closes;
	} else {
		timeline_init(&state->timeline, boot_id, &now);
		state->next_job = 1;
		state->palette = setup->profile->palette;
		if (state_begin_panel(state, setup, &now) < 0)
			return -ENOMEM;
	}
	doubt_files(store, damaged, warnings);
	state_resume(state, boot_id, !store->found_crash, &now);

	int r = state_is_of_panel(state, setup) ? 0 : change_panel(store, setup, &now, warnings);
	return r < 0 ? r : state_fit(state, setup, &now);
}

int store_new(const char *directory, const struct setup *setup, const struct policy *policy,
	      struct state *ret_state, struct store **ret, struct warnings *warnings,
	      struct error *error)
{
	CLEANUP(store_free) struct store *store = calloc(1, sizeof(*store));

	memset(ret_state, 0, sizeof(*ret_state));
	if (!store)
		return error_no_memory(error);
	store->state = ret_state;
	store->directory = strdup(directory);
	store->state_path = malloc(strlen(directory) + sizeof("/state"));
	store->directory_fd = store->journal_fd = -1;
	if (!store->directory || !store->state_path)
		return error_no_memory(error);
	sprintf(store->state_path, "%s/state", directory);

	if (store_attach(store) == -EBUSY)
		return error_set(
			error, -EBUSY,
			"another epaperd uses the state directory %s; stop it, or give this "
			"one its own with --state-dir",
			directory);
	if (restore(store, setup, warnings) < 0) {
		state_clear(ret_state);
		return error_no_memory(error);
	}
	if (store_write(store, false) < 0) {
		struct moment now = state_now(ret_state);
		ledger_distrust(&ret_state->ledger, policy, &now);
	}
	*ret = TAKE_PTR(store);
	return 0;
}
