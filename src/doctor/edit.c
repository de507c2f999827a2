#include "doctor/edit.h"

#include <stdio.h>
#include <string.h>

#include "base/ini.h"
#include "base/names.h"
#include "config/config.h"

#define MATCHES_MAX 32

/* Lines count from 1; 0 is none. */
struct search {
	const char *key;
	char section[CONFIG_NAME_SIZE];
	const char *short_key;

	int header, section_end; /* of the first such section; the end is the next header */
	struct {
		int first, last;
		bool whole; /* written as SECTION.KEY */
	} matches[MATCHES_MAX];
	size_t match_count;
};

static int on_entry(void *userdata, const struct ini_entry *entry, struct error *error)
{
	struct search *search = userdata;
	bool in_section = name_equal(entry->section, search->section);

	if (!entry->key) {
		if (search->header && !search->section_end)
			search->section_end = entry->line;
		if (in_section && !search->header)
			search->header = entry->line;
		return 0;
	}

	bool whole = name_equal(entry->key, search->key);
	if (!whole && !(in_section && name_equal(entry->key, search->short_key)))
		return 0;
	if (search->match_count == MATCHES_MAX)
		return error_set(error, -EINVAL, "%s is set over %d times; keep one", search->key,
				 MATCHES_MAX);
	search->matches[search->match_count].first = entry->line;
	search->matches[search->match_count].last = entry->last_line;
	search->matches[search->match_count++].whole = whole;
	return 0;
}

/* The start of the line, or the end of the text. */
static size_t line_offset(const struct buffer *text, int line)
{
	const char *at = text->data;

	while (--line > 0 && *at)
		at = strchr(at, '\n') + 1;
	return (size_t)(at - text->data);
}

/* Replaces the lines from `first` up to, and not including, `end`. */
static int replace_lines(struct buffer *text, int first, int end, const char *key,
			 const char *value)
{
	const char *quote = ini_quote_for(value);
	struct buffer result = {0};

	int r = buffer_printf(&result, "%.*s%s =%s%s%s%s\n%s", (int)line_offset(text, first),
			      text->data, key, *value ? " " : "", quote, value, quote,
			      text->data + line_offset(text, end));
	buffer_clear(text);
	*text = result;
	return r;
}

static int find_example(const struct buffer *text, const struct search *search)
{
	size_t length = strlen(search->short_key);
	const char *at = text->data + line_offset(text, search->header);

	for (int line = search->header; *at && line != search->section_end; line++) {
		if (at[0] == ';' && strncmp(at + 1, search->short_key, length) == 0 &&
		    strncmp(at + 1 + length, " =", 2) == 0)
			return line;
		at = strchr(at, '\n') + 1;
	}
	return 0;
}

int edit_set_key(struct buffer *text, const char *name, const char *key, const char *value,
		 struct error *error)
{
	struct search search = {.key = key, .short_key = strchr(key, '.') + 1};

	snprintf(search.section, sizeof(search.section), "%.*s", (int)strcspn(key, "."), key);
	if ((text->length == 0 || text->data[text->length - 1] != '\n') &&
	    buffer_printf(text, "\n") < 0)
		return error_no_memory(error);
	int r = ini_parse(name, text->data, text->length, on_entry, &search, error);
	if (r < 0)
		return r;

	if (search.match_count > 0) {
		for (size_t i = search.match_count; i-- > 0 && r >= 0;)
			r = replace_lines(text, search.matches[i].first, search.matches[i].last + 1,
					  search.matches[i].whole ? key : search.short_key, value);
	} else if (search.header) {
		int example = find_example(text, &search);
		r = example ? replace_lines(text, example, example + 1, search.short_key, value)
			    : replace_lines(text, search.header + 1, search.header + 1,
					    search.short_key, value);
	} else {
		r = buffer_printf(text, "\n[%s]\n", search.section);
		if (r >= 0)
			r = replace_lines(text, INT32_MAX, INT32_MAX, search.short_key, value);
	}
	return r < 0 ? error_no_memory(error) : 0;
}
