/* What store.c, which writes, shares with restore.c, which reads. */
#pragma once

#include "store/format.h"
#include "store/store.h"

/* An empty file, which takes no space: a write has failed, so the glass may be ahead of the files.
 */
#define OUTDATED_NAME "outdated"

struct store {
	struct state *state;
	char *directory, *state_path;
	int directory_fd; /* holds the lock */
	int journal_fd;

	struct state saved; /* as the files have it */
	struct piece last;  /* the snapshot or entry that the next entry follows */
	size_t snapshot_size, journal_size, journal_entries;
	bool journal_has_news;
	bool needs_snapshot; /* no entry can follow what the files have */
	bool name_is_synced; /* the journal's, in the directory */

	bool is_touched;    /* the next flush writes */
	bool sync_is_owed;  /* and syncs */
	bool sync_put_off;  /* by store_touch_lightly() */
	uint64_t synced_us; /* the stamp of the last sync */
	bool found_crash;
	char problem[280];
};

/* Opens and locks the directory, unless that is done and nobody has removed it since. */
int store_attach(struct store *store);

/* Appends what has changed to the journal, with no sync; or writes a snapshot if that cannot be
 * done. A failure is noted for store_problem(). */
int store_write(struct store *store, bool closes);
