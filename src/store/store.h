/* The state directory. It holds `state`, which is replaced whole and with fsync, and `mark`, a few
 * hundred bytes that are overwritten in place with no fsync and say what has happened since.
 * docs/state.md has the format and the reasoning.
 *
 * When the daemon calls what:
 *
 *   start                store_new(); then compose, and ask the policy
 *   a job                store_touch() if scene_post() gave 1, scene_remove() or scene_clear() gave
 *                        true, or ledger_note_job() gave true and the decision is not `unchanged`
 *   scene_advance()      store_touch() if it gave true
 *   before a reply that  store_flush(). If the job starts a refresh at once, let the refresh get
 *     accepts a job      to its BUSY wait first. It costs nothing unless something was touched
 *   a refresh starts     ledger_note_start(), store_refresh_begins(), then the first SPI byte
 *   panel_is_driving()   store_flush()
 *   it ends              ledger_note_success() or _fault(), store_refresh_ended(), then the replies
 *   nothing to start     store_flush(), for what scene_advance() or a setting of the clock did
 *   exit                 store_close(), once the panel sleeps
 *
 * No failure to write stops the service: store_problem() has the warning, and each later flush
 * tries again. */
#pragma once

#include "protocol/warnings.h"
#include "store/state.h"

struct store;

/* Makes the directory if need be, locks it, and fills *ret_state, which must outlive the store and
 * which the caller frees with state_clear(). The scene gets the size that the user sees. A file
 * that is damaged, of a newer format or for another panel or back end adds to `warnings`, for the
 * log and `status`. Fails only with -EBUSY, if another daemon has the directory, and -ENOMEM. */
int store_new(const char *directory, const struct config *config, const struct profile *profile,
	      struct state *ret_state, struct store **ret, struct warnings *warnings,
	      struct error *error);

/* Whether the last run ended without store_close(), so that the panel may be awake. */
bool store_found_crash(const struct store *store);

/* The state has a change that must outlive a power cut. */
void store_touch(struct store *store);

/* Writes the state, with fsync, if it has been touched. 0 or a negative errno, which the caller may
 * ignore. */
int store_flush(struct store *store);

/* Marks the glass as unknown and the tokens as spent, with no fsync, and touches the state.
 * `unasked`: no job of this run is behind the refresh, as in recovery and anti-ghosting. Nobody
 * waits for it then, and it flushes, so that even a refresh that cuts the power cannot loop. */
void store_refresh_begins(struct store *store, bool unasked);

/* Marks the outcome, with no fsync. After a success it flushes first if the caller has not. */
void store_refresh_ended(struct store *store);

/* Why the last write failed, with the fix, for the log, `status` and the replies' warnings. NULL
 * while all is well. */
const char *store_problem(const struct store *store);

/* Saves what was not worth a write of its own, if there is any, and marks the run as ended in good
 * order. The store is still to be freed. */
void store_close(struct store *store);

/* Unlocks. Without store_close(), the next start sees a crash. */
void store_free(struct store *store);
DEFINE_CLEANUP(struct store *, store_free)
