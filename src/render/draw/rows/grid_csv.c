/* Fields between separators, through libcsv. */
#include "render/draw/rows/grid_private.h"

#include <csv.h>
#include <string.h>

#define SAMPLE_BYTES 16384
/* libcsv grows a field by this much at a time. */
#define BLOCK_BYTES 65536

struct callbacks {
	void (*field)(void *text, size_t length, void *data);
	void (*record)(int ending, void *data);
	void *data;
};

enum quoting { QUOTING_STRICT, QUOTING_LOOSE, QUOTING_NONE };

static int is_space(unsigned char c)
{
	return c == ' ';
}

/* False if the quotes are wrong. The text's last record is left open unless `is_whole`. */
static bool parse(const char *text, size_t length, bool is_whole, char separator,
		  enum quoting quoting, struct callbacks callbacks)
{
	struct csv_parser parser;

	if (csv_init(&parser, quoting == QUOTING_STRICT ? CSV_STRICT | CSV_STRICT_FINI : 0) != 0)
		return false;
	csv_set_delim(&parser, (unsigned char)separator);
	csv_set_space_func(&parser, is_space);
	csv_set_blk_size(&parser, BLOCK_BYTES);
	if (quoting == QUOTING_NONE)
		csv_set_quote(&parser, '\0');

	bool is_right = csv_parse(&parser, text, length, callbacks.field, callbacks.record,
				  callbacks.data) == length;
	if (is_right && is_whole)
		is_right =
			csv_fini(&parser, callbacks.field, callbacks.record, callbacks.data) == 0;
	csv_free(&parser);
	return is_right;
}

/* How many records have each number of fields. */
struct census {
	size_t records[GRID_COLUMNS_MAX + 1];
	size_t total;
	size_t fields;		  /* of the open record */
	size_t first;		  /* of the first */
	size_t commas_in_numbers; /* records such as 21,5 */
	bool is_digits;
	bool is_filled;
};

static void count_field(void *text, size_t length, void *data)
{
	struct census *census = data;
	const char *field = text;
	size_t digits = length > 0 && field[0] == '-' && census->fields == 0;

	while (digits < length && field[digits] >= '0' && field[digits] <= '9')
		digits++;
	census->is_digits =
		(census->fields == 0 || census->is_digits) && length > 0 && digits == length;
	census->is_filled |= length > 0;
	census->fields++;
}

static void count_record(int ending UNUSED, void *data)
{
	struct census *census = data;

	if (census->is_filled) {
		census->records[MIN(census->fields, GRID_COLUMNS_MAX)]++;
		census->commas_in_numbers += census->fields == 2 && census->is_digits;
		if (census->total++ == 0)
			census->first = census->fields;
	}
	census->fields = 0;
	census->is_filled = false;
}

/* From 0 to 1: how many records have the separator at all, and how many agree on how often. */
static double score(const char *text, char separator)
{
	struct census census = {0};
	size_t length = strnlen(text, SAMPLE_BYTES);
	size_t usual = 2;

	parse(text, length, length < SAMPLE_BYTES, separator,
	      separator == '\t' ? QUOTING_NONE : QUOTING_LOOSE,
	      (struct callbacks){count_field, count_record, &census});
	for (size_t i = 3; i <= GRID_COLUMNS_MAX; i++)
		if (census.records[i] >= census.records[usual] && census.records[i] > 0)
			usual = i;

	size_t split = census.total - census.records[1];
	/* One column of decimal commas under its heading; or a time of day. */
	if (split == 0 ||
	    (separator == ',' && census.first == 1 && census.commas_in_numbers == split) ||
	    (separator == ':' && (usual < 4 || census.records[usual] < census.total)))
		return 0;
	return (double)(split + census.records[usual]) / (double)(2 * census.total);
}

/* A command's output may well have commas in its rows, but then not in its headings. */
static bool starts_aligned(const char *text, char separator)
{
	text += strspn(text, "\n");

	size_t length = strcspn(text, "\n");
	const char *gap = memmem(text, length, "  ", 2);
	return gap && gap + strspn(gap, " ") < text + length && !memchr(text, separator, length) &&
	       separator != '\t' && separator != '|';
}

char csv_find_separator(const char *text)
{
	/* Of two that fit as well, the first is the less likely to stand in a field. */
	static const char separators[] = "\t;|,^~\x1F:";
	char best = '\0';
	double least = 0.4;

	for (const char *separator = separators; *separator; separator++) {
		if (!memchr(text, *separator, strnlen(text, SAMPLE_BYTES)) ||
		    starts_aligned(text, *separator) ||
		    (*separator == ':' && (best || strchr(text, ' '))))
			continue;

		double fit = score(text, *separator);
		if (fit > least && (fit > 0.9 || strchr("\t;|,", *separator))) {
			best = *separator;
			least = fit;
		}
	}
	return best;
}

static void add_field(void *text, size_t length, void *data)
{
	records_add(data, text, length);
}

static void end_record(int ending UNUSED, void *data)
{
	records_end(data);
}

/* Of a parse that takes every quote at its word: the record that one leaves open, if any. */
struct ending {
	size_t records;
	bool is_open;
};

static void note_record(int ending, void *data)
{
	struct ending *seen = data;

	seen->records++;
	seen->is_open = ending < 0;
}

int csv_split(const char *text, char separator, struct records *records, struct error *error)
{
	size_t length = strlen(text);
	enum quoting quoting = QUOTING_STRICT;

	/* Few programs that write tabs quote anything. Others write 5" with no quotes around it. */
	if (strchr(text, '"') &&
	    !parse(text, length, true, separator, quoting, (struct callbacks){0}))
		quoting = separator == '\t' || separator == '|' ? QUOTING_NONE : QUOTING_LOOSE;
	if (quoting == QUOTING_LOOSE) {
		CLEANUP(free) char *ended = malloc(length + 2);
		struct ending seen = {0};

		if (!ended)
			return error_no_memory(error);
		stpcpy(stpcpy(ended, text), "\n");
		parse(ended, length + 1, true, separator, quoting,
		      (struct callbacks){.record = note_record, .data = &seen});
		if (seen.is_open)
			return error_set(error, -EINVAL,
					 "row %zu opens a quote that is never closed; close it, or "
					 "double it inside quotes",
					 seen.records);
	}
	if (!parse(text, length, true, separator, quoting,
		   (struct callbacks){add_field, end_record, records}))
		return error_no_memory(error);
	return 0;
}
