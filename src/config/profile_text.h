/* The lines of a profile, and of those that it builds on, before their values are read. */
#pragma once

#include "config/profile.h"

#define PROFILE_KEY_SIZE 48

struct profile_line {
	char key[PROFILE_KEY_SIZE]; /* SECTION.KEY, or SECTION. for a section's header */
	char *value;
	char *place; /* FILE:LINE */
};

/* Start with {0}. A key stands once, unless it belongs to a sequence. */
struct profile_text {
	struct profile_line *lines;
	size_t count;
};

void profile_text_clear(struct profile_text *text);
static inline void profile_text_clear_cleanup(struct profile_text *text)
{
	profile_text_clear(text);
}

/* -EINVAL, with the file and line, for a key that is unknown or given twice, and for a later
 * format. */
int profile_text_read(struct profile_text *text, const char *path, struct error *error);
int profile_text_parse(struct profile_text *text, const char *path, const void *data, size_t length,
		       struct error *error);

/* Takes from `base` what `text` does not say: each key, and each section's sequence as a whole.
 * What names or describes a panel stays behind, and so does what panel.without lists. */
int profile_text_inherit(struct profile_text *text, struct profile_text *base, struct error *error);

/* NULL if the key is not given. */
const struct profile_line *profile_text_find(const struct profile_text *text, const char *key);
