/* Words of a vocabulary, as people type them, and the nearest right spelling for a wrong one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Equal but for letter case, blanks at either end, and '-' against '_'. */
bool name_equal(const char *a, const char *b);

/* The names of a table whose rows begin with a `const char *`; a plain array of names is one too.
 * Rows with a NULL name are passed over. */
struct names {
	const void *table;
	size_t count;
	size_t stride;
};
#define NAMES(array) ((struct names){(array), ARRAY_SIZE(array), sizeof((array)[0])})

const char *names_at(struct names names, size_t index);

/* The index of `word`, or -ENOENT. */
int names_find(struct names names, const char *word);

/* The name that `word` is most likely a slip for, or NULL if none is near. */
const char *names_nearest(struct names names, const char *word);

/* The index of `word`, or -EINVAL with `"rectangel" is not a command; did you mean "rectangle"?`,
 * where `what` is "a command". With nothing near, the message lists a short vocabulary. */
int names_lookup(struct names names, const char *word, const char *what, struct error *error);

/* "a, b or c", cut to fit. */
void names_join(struct names names, char *out, size_t size);
