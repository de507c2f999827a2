/* The state directory. It holds `state`, a snapshot that is replaced whole, and `journal`, to which
 * each change since then is appended. docs/dev/state.md has the format and the reasoning.
 *
 * When the daemon calls what:
 *
 *   start                store_new(); then compose, and ask the policy
 *   a job                store_touch() if it changed a layer or has to wait, or
 *                        store_touch_lightly() if it replaces a post that was still waiting
 *   scene_advance()      store_touch() if it gave true
 *   before a reply that  store_flush(). If the job starts a refresh at once, let the refresh get
 *     accepts a job      to its BUSY wait first. It costs nothing unless something is owed
 *   a refresh starts     agenda_note_start(), store_refresh_begins(), then the first SPI byte
 *   panel_is_driving()   store_flush()
 *   it ends              ledger_note_success() or _fault(), store_refresh_ended(), then the replies
 *   nothing to start     store_flush(), and again after store_flush_in()
 *   exit                 store_close(), once the panel sleeps
 *
 * No failure to write stops the service: store_problem() has the warning, and each later flush
 * tries again. */
#pragma once

#include "protocol/warnings.h"
#include "store/state.h"

struct store;

/* Makes the directory if need be, locks it, and fills *ret_state, which must outlive the store and
 * which the caller frees with state_clear(). A file that is damaged, of a newer format or for
 * another panel or back end adds to `warnings`, for the log and `status`. Fails only with -EBUSY,
 * if another daemon has the directory, and -ENOMEM. */
int store_new(const char *directory, const struct setup *setup, const struct policy *policy,
	      struct state *ret_state, struct store **ret, struct warnings *warnings,
	      struct error *error);

/* Whether the last run ended without store_close(), so that the panel may be awake. */
bool store_found_crash(const struct store *store);

/* The state has a change that must outlive a power cut. */
void store_touch(struct store *store);

/* It has one that must outlive the process, and is synced a minute after the last sync. */
void store_touch_lightly(struct store *store);

/* Writes and syncs what is owed. It also writes, untouched, a setting of the clock and the renewal
 * of a deadline that has moved by more than an eighth. 0 or a negative errno, which the caller may
 * ignore. */
int store_flush(struct store *store);

/* How long until store_flush() has something to do of its own accord, or USEC_NEVER. */
uint64_t store_flush_in(const struct store *store, const struct moment *now);

/* Writes that the glass is unknown and the tokens are spent, with no sync, and touches the state.
 * `unasked`: no job of this run is behind the refresh, as in recovery and anti-ghosting. Nobody
 * waits for it then, and it flushes, so that even a refresh that cuts the power cannot loop. */
void store_refresh_begins(struct store *store, bool unasked);

/* Writes the outcome, with no sync. */
void store_refresh_ended(struct store *store);

/* Why the last write failed, with the fix, for the log, `status` and the replies' warnings. NULL
 * while all is well. */
const char *store_problem(const struct store *store);

/* Gathers the journal into the snapshot, if it has any news, and marks the run as ended in good
 * order. The store is still to be freed. */
void store_close(struct store *store);

/* Unlocks. Without store_close(), the next start sees a crash. */
void store_free(struct store *store);
DEFINE_CLEANUP(struct store *, store_free)
