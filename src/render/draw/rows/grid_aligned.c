/* Columns that a command has lined up with blanks, as df, ps and docker do. */
#include "render/draw/rows/grid_private.h"

#include <glib.h>
#include <string.h>

#include "base/text.h"

/* The columns are found in this many lines, and this far to the right. */
#define SAMPLE_LINES 500
#define PLACES_MAX 1024
#define WORDS_MAX 64

/* A run of characters between blanks. Places are the columns of a terminal. */
struct word {
	const char *start, *end;
	size_t first, past;
};

struct line {
	const char *text;
	size_t words;
	bool has_gap;	 /* of two blanks or more, before a word */
	bool has_number; /* among its words */
	bool follows_blank;
};

/* Moves to the line's next word. Start with {line, line}. */
static bool next_word(struct word *word)
{
	const char *at = word->end;
	size_t place = word->past;

	for (; *at == ' ' || *at == '\t'; at++)
		place += *at == '\t' ? 8 - place % 8 : 1;
	if (!*at || *at == '\n')
		return false;

	*word = (struct word){at, at + strcspn(at, " \t\n"), place, place};
	while (at < word->end) {
		uint32_t character = 0;

		at += text_next(at, (size_t)(word->end - at), &character);
		word->past += character < 0x300			 ? 1
			      : g_unichar_iszerowidth(character) ? 0
			      : g_unichar_iswide(character)	 ? 2
								 : 1;
	}
	return true;
}

static struct word before_words(const char *line)
{
	return (struct word){.start = line, .end = line};
}

static const char *next_line(const char *line)
{
	line += strcspn(line, "\n");
	return line + (*line == '\n');
}

static size_t sample_lines(const char *text, struct line lines[SAMPLE_LINES])
{
	size_t count = 0;
	bool follows_blank = false;

	for (; *text && count < SAMPLE_LINES; text = next_line(text)) {
		struct line line = {text, .follows_blank = follows_blank};
		struct word word = before_words(text);

		for (size_t past = 0; next_word(&word); past = word.past, line.words++) {
			line.has_gap |= word.first > past + 1;
			line.has_number |=
				strchr("0123456789", word.start[word.start[0] == '-']) != NULL;
		}
		follows_blank = line.words == 0;
		if (line.words > 0 && text[strspn(text, "-=+ ")] != '\n')
			lines[count++] = line;
	}
	return count;
}

/* How lines are split into fields. */
struct cut {
	enum { CUT_AT_PLACES, CUT_AT_WORDS, CUT_AT_GAPS, CUT_LAST_WORD } kind;
	size_t count;		  /* of fields */
	size_t starts[WORDS_MAX]; /* for CUT_AT_PLACES */
};

/* Columns lie between the places that are blank in every line. One blank also parts the words of
 * "Mounted on" and "3 weeks ago", so it counts only if the first line and others go on after it. */
static struct cut cut_at_places(const struct line *lines, size_t count)
{
	enum { HEAD = 1, BODY = 2 };
	uint8_t used[PLACES_MAX + 1] = {0};
	struct cut cut = {CUT_AT_PLACES};

	for (size_t i = 0; i < count; i++)
		for (struct word word = before_words(lines[i].text); next_word(&word);)
			for (size_t place = word.first; place < MIN(word.past, PLACES_MAX); place++)
				used[place] |= i == 0 ? HEAD : BODY;

	for (size_t place = 0; place < PLACES_MAX && cut.count < WORDS_MAX; place++) {
		size_t start = place;
		unsigned holds = 0;

		for (; used[place]; place++)
			holds |= used[place];
		if (holds != 0 &&
		    (cut.count == 0 || holds == (HEAD | BODY) || (start > 1 && !used[start - 2])))
			cut.starts[cut.count++] = start;
	}
	return cut;
}

/* Whether the first `count` words of the line each stand under their heading. */
static bool stands_under(const struct line *line, const struct line *head, size_t count)
{
	struct word word = before_words(line->text);
	struct word heading = before_words(head->text);

	for (size_t i = 0; i < count && next_word(&word) && next_word(&heading); i++)
		if (word.past <= heading.first || word.first >= heading.past)
			return false;
	return true;
}

/* In the output of ps, a wide number pushes the rest of its line to the right. Then each word is a
 * field, and the last field takes what is left. */
static size_t count_words(const struct line *lines, size_t count)
{
	struct word word = before_words(lines[0].text);
	size_t least = WORDS_MAX;
	size_t aligned = 0;
	bool are_alike = true;
	bool have_numbers = true;

	for (size_t i = 0; i < count; i++) {
		least = MIN(least, lines[i].words);
		are_alike = are_alike && lines[i].words == lines[0].words;
		have_numbers = have_numbers && (i == 0 || lines[i].has_number);
	}
	for (size_t i = 0, past = 0; next_word(&word); i++, past = word.past)
		if (i >= least && word.first > past + 1)
			return 0;
	for (size_t i = 1; i < count; i++)
		aligned += stands_under(&lines[i], &lines[0], least);
	return (are_alike && have_numbers) || (lines[0].has_gap && 3 * aligned + 1 >= count) ? least
											     : 0;
}

/* The number of fields between gaps, if every line has as many. */
static size_t count_gaps(const struct line *lines, size_t count)
{
	size_t first = 0;

	for (size_t i = 0; i < count; i++) {
		struct word word = before_words(lines[i].text);
		size_t fields = 0;

		for (size_t past = 0; next_word(&word); past = word.past)
			fields += fields == 0 || word.first > past + 1;
		if (i > 0 && fields != first)
			return 0;
		first = fields;
	}
	return MIN(first, WORDS_MAX);
}

/* As in "Living room 21.5". */
static bool end_in_numbers(const struct line *lines, size_t count)
{
	for (size_t i = count > 2; i < count; i++) {
		struct word word = before_words(lines[i].text);
		struct number number;
		char last[32];

		while (next_word(&word))
			continue;
		text_copy_line(last, MIN(sizeof(last), (size_t)(word.end - word.start) + 1),
			       word.start);
		if (lines[i].words < 2 || !number_read_alone(last, DECIMAL_UNKNOWN, &number))
			return false;
	}
	return true;
}

static struct cut choose_cut(const struct line *lines, size_t count)
{
	struct cut cut = cut_at_places(lines, count);
	size_t words = count_words(lines, count);
	size_t gaps = count_gaps(lines, count);
	bool has_gap = false;
	bool have_numbers = count > 1;

	for (size_t i = 0; i < count; i++) {
		has_gap |= lines[i].has_gap;
		have_numbers = have_numbers && (i == 0 || lines[i].has_number);
	}
	/* The blanks of "Buy milk" and "Pay rent" meet by chance. */
	if (!has_gap && !have_numbers)
		cut = (struct cut){CUT_AT_GAPS, .count = 1};
	if (words > cut.count)
		cut = (struct cut){CUT_AT_WORDS, .count = words};
	if (gaps >= cut.count || count == 1)
		cut = (struct cut){CUT_AT_GAPS, .count = gaps};
	if (cut.count == 1 && end_in_numbers(lines, count))
		cut = (struct cut){CUT_LAST_WORD, .count = 2};
	return cut;
}

/* The field of `word`, which follows one in `field` that ended at `past`. */
static size_t field_of(const struct cut *cut, struct word word, size_t past, size_t field)
{
	switch (cut->kind) {
	case CUT_AT_PLACES:
		while (field + 1 < cut->count && word.first >= cut->starts[field + 1])
			field++;
		return field;
	case CUT_AT_WORDS:
		return MIN(field + (past > 0), cut->count - 1);
	case CUT_AT_GAPS:
		return MIN(field + (past > 0 && word.first > past + 1), cut->count - 1);
	case CUT_LAST_WORD:
		break;
	}
	return past > 0 && !next_word(&word);
}

static void split_line(const char *line, const struct cut *cut, struct records *records)
{
	struct word word = before_words(line);
	const char *start = line;
	const char *end = line;
	size_t field = 0;

	for (size_t past = 0; next_word(&word); past = word.past, end = word.end) {
		for (size_t next = field_of(cut, word, past, field); field < next; field++) {
			records_add(records, start, (size_t)(end - start));
			start = end;
		}
	}
	records_add(records, start, (size_t)(end - start));
	records_end(records);
}

int aligned_split(const char *text, struct records *records, struct error *error)
{
	CLEANUP(free) struct line *lines = calloc(SAMPLE_LINES, sizeof(*lines));
	if (!lines)
		return error_no_memory(error);

	size_t count = sample_lines(text, lines);
	if (count == 0)
		return 0;

	/* Titles above the table, and notes after a blank line below it, run across its columns. */
	struct cut cut = choose_cut(lines, count);
	size_t first = 0;
	size_t past = count;
	for (size_t i = count - 1; i > count / 2 && count - i <= TITLE_LINES_MAX; i--) {
		if (!lines[i].follows_blank)
			continue;

		struct cut other = choose_cut(lines, i);
		if (other.count + (other.count > 1 && !lines[i].has_gap) > cut.count) {
			cut = other;
			past = i;
		}
	}
	bool has_gap = false;
	for (size_t i = 1; i <= TITLE_LINES_MAX && 2 * i <= past && i + 1 < past; i++) {
		bool starts_anew = lines[i].has_gap || 2 * lines[i - 1].words < lines[i].words;

		has_gap |= lines[i - 1].has_gap;
		if (!lines[i].follows_blank && (has_gap || !starts_anew))
			continue;

		struct cut other = choose_cut(lines + i, past - i);
		if (other.count > cut.count) {
			cut = other;
			first = i;
		}
	}

	const struct cut whole = {CUT_AT_GAPS, .count = 1};
	for (text = lines[first].text; *text && records->status >= 0; text = next_line(text))
		split_line(text, past < count && text >= lines[past].text ? &whole : &cut, records);
	return 0;
}
