#include "render/draw/text/hyphenate.h"

#include <stdbool.h>
#include <string.h>

#include "base/util.h"

#define WORD_MAX 100
#define PIECE_MIN 4 /* letters at either end of the word */
#define PUNCTUATION ".,:;!?()\"'"

struct word {
	char letters[WORD_MAX + 1]; /* in lower case, without accents */
	guint offsets[WORD_MAX];
	int count;
};

static bool is_vowel(char letter)
{
	return strchr("aeiouy", letter);
}

static char plain_letter(gunichar character)
{
	gunichar base = 0;

	g_unichar_fully_decompose(g_unichar_tolower(character), FALSE, &base, 1);
	if (base < 0x80)
		return (char)base;
	return base == 0xE6 || base == 0xF8 ? 'e' : 'x'; /* æ and ø are vowels */
}

static bool read_word(const char *text, const char *start, const char *end, struct word *word)
{
	start += strspn(start, PUNCTUATION);
	while (end > start && strchr(PUNCTUATION, end[-1]))
		end--;
	for (const char *c = start; c < end; c = g_utf8_next_char(c)) {
		gunichar character = g_utf8_get_char(c);

		if (word->count == WORD_MAX || (c > start && g_unichar_isupper(character)) ||
		    g_unichar_get_script(character) != G_UNICODE_SCRIPT_LATIN)
			return false;
		word->offsets[word->count] = (guint)(c - text);
		word->letters[word->count++] = plain_letter(character);
	}
	return true;
}

/* How many of the `count` consonants before `vowel` go with it. */
static int onset_length(const char *vowel, int count)
{
	static const char *const sounds[] = {"sch", "ch", "ck", "ph", "th"};
	static const char *const clusters[] = {
		"schl", "schm", "schn", "schr", "schw", "pfl", "spr", "str", "sp", "st", "bl",
		"br",	"dr",	"fl",	"fr",	"gl",	"gr",  "kl",  "kr",  "pl", "pr", "tr"};

	for (size_t i = 0; i < ARRAY_SIZE(clusters); i++) {
		size_t length = strlen(clusters[i]);
		if ((int)length < count && strncmp(vowel - length, clusters[i], length) == 0)
			return (int)length;
	}
	for (size_t i = 0; i < ARRAY_SIZE(sounds); i++) {
		size_t length = strlen(sounds[i]);
		if ((int)length <= count && strncmp(vowel - length, sounds[i], length) == 0)
			return (int)length;
	}
	return 1;
}

static void add_breaks(const struct word *word, GArray *breaks)
{
	int consonants = 0;

	for (int i = 0; i < word->count; i++) {
		if (!is_vowel(word->letters[i])) {
			consonants++;
			continue;
		}
		int at = consonants > 0 ? i - onset_length(word->letters + i, consonants) : 0;
		if (at >= PIECE_MIN && word->count - at >= PIECE_MIN)
			g_array_append_val(breaks, word->offsets[at]);
		consonants = 0;
	}
}

GArray *hyphenate(const char *text, int letters)
{
	GArray *breaks = g_array_new(FALSE, FALSE, sizeof(guint));

	for (const char *start = text; *start; start += strspn(start, " \n")) {
		const char *end = start + strcspn(start, " \n");

		if (end - start >= letters) {
			struct word word = {0};
			if (read_word(text, start, end, &word) && word.count >= letters)
				add_breaks(&word, breaks);
		}
		start = end;
	}
	return breaks;
}
