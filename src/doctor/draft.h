/* The config file that setup is writing: the one that is there, or else the commented sample. */
#pragma once

#include "config/config.h"

struct draft {
	const char *path;
	struct buffer text;
};

/* The caller frees `text` with buffer_clear(). */
int draft_open(struct draft *draft, const char *path, struct error *error);

/* Checks the key and the value as the daemon would, and writes them into the text. */
int draft_set(struct draft *draft, const char *key, const char *value, struct error *error);

/* What the text says now. After a failure, `ret` has as much as could be read. */
int draft_read(const struct draft *draft, struct config *ret, struct error *error);

/* Has the daemon check the text, and only then replaces the file, whose mode and owner stay. With
 * `dry_run` it only checks. */
int draft_save(const struct draft *draft, bool dry_run, struct error *error);
