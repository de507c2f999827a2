/* Where a very long word may be broken, without a dictionary. */
#pragma once

#include <glib.h>

#define SOFT_HYPHEN "\u00AD"

/* The byte offsets (of guint), in order, of the breaks in words of `letters` or more. The rule is
 * that of most languages that compound their words: a syllable starts with the consonant before
 * its vowel. Anything with digits, inner capitals or inner punctuation is no word. */
GArray *hyphenate(const char *text, int letters);
