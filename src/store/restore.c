#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "store/format.h"
#include "store/private.h"

#define STATE_SIZE_MAX (64 * MEBIBYTE)
#define MARK_SIZE_MAX 4096
#define ASIDE_MAX 9
#define ASIDE_NAME_SIZE 40

static const char *aside_name(char out[ASIDE_NAME_SIZE], const char *why, int number)
{
	snprintf(out, ASIDE_NAME_SIZE, number == 1 ? "state.%s" : "state.%s.%d", why, number);
	return out;
}

/* Renames the state file to state.WHY, or to state.WHY.2 and so on, and warns. */
static void set_aside(const struct store *store, const char *why, const char *finding,
		      struct warnings *warnings)
{
	char name[ASIDE_NAME_SIZE];

	for (int i = 1; i <= ASIDE_MAX; i++)
		if (faccessat(store->directory_fd, aside_name(name, why, i), F_OK, 0) < 0)
			break;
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

static int begin_ledger(struct store *store, const struct profile *profile,
			const struct moment *now)
{
	struct state *state = store->state;

	ledger_clear(&state->ledger);
	snprintf(state->model, sizeof(state->model), "%s", profile->model);
	state->simulated = store->simulated;
	return ledger_init(&state->ledger, profile->width, profile->height, now);
}

static bool is_of_panel(const struct state *state, const struct profile *profile, bool simulated)
{
	const struct frame *shown = state->ledger.shown;

	return strcmp(state->model, profile->model) == 0 && state->simulated == simulated &&
	       shown->width == profile->width && shown->height == profile->height;
}

/* A trial with the simulator, or a slip in panel.model, must not cost a panel its history. */
static void take_back_counts(struct store *store, const struct profile *profile)
{
	struct ledger *ledger = &store->state->ledger;

	for (int i = 1; i <= ASIDE_MAX; i++) {
		CLEANUP(buffer_clear) struct buffer bytes = {0};
		char name[ASIDE_NAME_SIZE];
		uint32_t checksum = 0;
		struct state old;

		if (read_file(store, aside_name(name, "other-panel", i), STATE_SIZE_MAX, &bytes) <
			    0 ||
		    state_decode(bytes.data, bytes.length, &old, &checksum, NULL) < 0)
			continue;
		if (is_of_panel(&old, profile, store->simulated)) {
			ledger->counters = old.ledger.counters;
			ledger->wear = old.ledger.wear;
			ledger->charge_mas = old.ledger.charge_mas;
			unlinkat(store->directory_fd, name, 0);
		}
		state_clear(&old);
	}
}

/* The layers go to the new panel; what is known of the old one does not. */
static int change_panel(struct store *store, const struct profile *profile,
			const struct moment *now, struct warnings *warnings)
{
	struct state *state = store->state;
	char finding[200];

	snprintf(finding, sizeof(finding),
		 "is of another panel (%s%s); only the layers are taken over",
		 state->simulated ? "a simulated " : "", state->model);
	int r = begin_ledger(store, profile, now);
	if (r < 0)
		return r;
	if (state->scene.count > 0)
		ledger_note_job(&state->ledger, (struct demand){0}, NULL, now);
	take_back_counts(store, profile);
	set_aside(store, "other-panel", finding, warnings);
	store_touch(store);
	store_flush(store);
	return 0;
}

/* Fills store->state from the directory, or anew. 0 or -ENOMEM. */
static int restore(struct store *store, const struct profile *profile, struct warnings *warnings)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct state *state = store->state;
	struct moment now = moment_read(false);
	struct mark mark = {0};
	char boot_id[BOOT_ID_SIZE];

	boot_id_read(boot_id);
	int loaded = load(store, warnings);
	if (loaded < 0 || (!loaded && begin_ledger(store, profile, &now) < 0))
		return -ENOMEM;
	if (!loaded) {
		timeline_init(&state->timeline, boot_id, &now);
		state->next_job = 1;
	}
	store->timeline = state->timeline;
	bool marked = read_file(store, "mark", MARK_SIZE_MAX, &bytes) >= 0 &&
		      mark_apply(bytes.data, bytes.length, store->checksum, state, &mark);
	store->found_crash = (loaded || marked) && !mark.closed;
	store->digest = state_digest(state);
	state_resume(state, boot_id, !store->found_crash, &now);

	if (is_of_panel(state, profile, store->simulated))
		return 0;
	return change_panel(store, profile, &now, warnings);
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

	int r = store_attach(store);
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
	ret_state->scene.mark_ink = palette_accent(&profile->palette);
	for (size_t i = 0; profile->palette.count <= INK_BLACK + 1 && i < ret_state->scene.count; i++) {
		const struct palette stored = palette_standard("r");
		frame_translate(ret_state->scene.layers[i].frame, &stored, &profile->palette);
	}

	if (r >= 0)
		r = store_write_mark(store, false);
	if (r < 0) {
		struct moment now = state_now(ret_state);
		struct policy policy = policy_resolve(&config->policy, profile);
		ledger_distrust(&ret_state->ledger, &policy, &now);
		store_note_problem(store, r);
	}
	*ret = TAKE_PTR(store);
	return 0;
}
