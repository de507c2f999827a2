/* What store.c, which writes, shares with restore.c, which reads. */
#pragma once

#include "store/store.h"

struct store {
	struct state *state;
	char *directory, *state_path;
	int directory_fd; /* holds the lock */
	int mark_fd;
	uint32_t checksum;	  /* of the state file; 0 while there is none */
	uint32_t digest;	  /* of what needs no saving: see state_digest() */
	struct timeline timeline; /* as that file has it */
	bool touched;
	bool glass_saved; /* the file has the picture of the latest refresh */
	bool found_crash;
	bool simulated;
	char problem[280];
};

/* Opens and locks the directory, unless that is done and nobody has removed it since. */
int store_attach(struct store *store);
int store_write_mark(struct store *store, bool closed);

/* Words the failure `r` for store_problem(), and returns it. */
int store_note_problem(struct store *store, int r);

/* A checksum of all but the timeline, which changes by the mere passing of time. */
uint32_t state_digest(const struct state *state);
