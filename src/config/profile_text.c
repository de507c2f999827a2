#include "config/profile_text.h"

#include <stdio.h>
#include <string.h>

#include "base/ini.h"
#include "base/parse.h"
#include "config/profile_keys.h"

struct reader {
	struct profile_text *text;
	const char *path;
};

void profile_text_clear(struct profile_text *text)
{
	for (size_t i = 0; i < text->count; i++) {
		free(text->lines[i].value);
		free(text->lines[i].place);
	}
	free(text->lines);
	*text = (struct profile_text){0};
}

const struct profile_line *profile_text_find(const struct profile_text *text, const char *key)
{
	for (size_t i = 0; i < text->count; i++)
		if (strcmp(text->lines[i].key, key) == 0)
			return &text->lines[i];
	return NULL;
}

static int make_room(struct profile_text *text, size_t more, struct error *error)
{
	struct profile_line *lines =
		reallocarray(text->lines, text->count + more + 1, sizeof(*lines));

	if (!lines)
		return error_no_memory(error);
	text->lines = lines;
	return 0;
}

/* At once, since a later format may have keys that would seem mistakes. */
static int check_format(const char *text, struct error *error)
{
	int format = 0;

	if (parse_int(text, 1, INT_MAX, &format, error) < 0)
		return error_prefix(error, -EINVAL, "panel.format");
	if (format > PROFILE_FORMAT)
		return error_set(
			error, -EINVAL,
			"panel.format: this epaperd reads format %d, and %d needs a newer one",
			PROFILE_FORMAT, format);
	return 0;
}

static int on_entry(void *userdata, const struct ini_entry *entry, struct error *error)
{
	const struct reader *reader = userdata;
	struct profile_text *text = reader->text;
	struct profile_line line = {0};

	if (entry->key && !entry->section[0])
		return error_set(error, -EINVAL, "\"%.60s\" stands before [panel]", entry->key);
	if (text->count == PROFILE_LINES_MAX)
		return error_set(error, -EINVAL, "more than %d keys", PROFILE_LINES_MAX);
	if (profile_key_spell(entry->section, entry->key, line.key, error) < 0)
		return -EINVAL;

	const struct profile_line *earlier = profile_text_find(text, line.key);
	if (earlier && entry->key && !profile_key_is_instruction(line.key))
		return error_set(error, -EINVAL, "%s is already set in line %s", line.key,
				 strrchr(earlier->place, ':') + 1);
	if (strcmp(line.key, "panel.format") == 0 && check_format(entry->value, error) < 0)
		return -EINVAL;

	if (make_room(text, 1, error) < 0 ||
	    asprintf(&line.place, "%.300s:%d", reader->path, entry->line) < 0)
		return error_no_memory(error);
	line.value = strdup(entry->key ? entry->value : "");
	text->lines[text->count++] = line;
	return line.value ? 0 : error_no_memory(error);
}

int profile_text_read(struct profile_text *text, const char *path, struct error *error)
{
	return ini_parse_file(path, on_entry, &(struct reader){text, path}, error);
}

int profile_text_parse(struct profile_text *text, const char *path, const void *data, size_t length,
		       struct error *error)
{
	return ini_parse(path, data, length, on_entry, &(struct reader){text, path}, error);
}

static bool in_section_of(const char *key, const char *other)
{
	return strncmp(key, other, strcspn(other, ".") + 1) == 0;
}

static bool is_replaced(const struct profile_text *text, const char *key)
{
	static const char *const own[] = {
		"panel.base",
		"panel.without",
		"panel.title",
		"panel.aliases",
		"panel.checked_against",
		"panel.tell_by",
		"panel.eeprom_variants",
	};

	if (!profile_key_is_instruction(key))
		return names_find(NAMES(own), key) >= 0 || profile_text_find(text, key);
	for (size_t i = 0; i < text->count; i++)
		if (in_section_of(text->lines[i].key, key) &&
		    profile_key_is_instruction(text->lines[i].key))
			return true;
	return false;
}

/* Each word is an ink or a section. */
static int leave_out(struct profile_text *base, const struct profile_line *without,
		     struct error *error)
{
	for (const char *rest = without->value; *(rest += strspn(rest, ", \t"));) {
		int length = (int)MIN(strcspn(rest, ", \t"), PROFILE_KEY_SIZE);
		char ink[2 * PROFILE_KEY_SIZE], section[2 * PROFILE_KEY_SIZE];
		bool found = false;

		snprintf(ink, sizeof(ink), "inks.%.*s", length, rest);
		snprintf(section, sizeof(section), "%.*s.", length, rest);
		for (size_t i = 0; i < base->count; i++)
			if (name_equal(base->lines[i].key, ink) ||
			    strncasecmp(base->lines[i].key, section, strlen(section)) == 0) {
				base->lines[i].key[0] = '\0';
				found = true;
			}
		if (!found)
			return error_set(
				error, -EINVAL,
				"%s: panel.without: the base has no ink or section \"%.*s\"",
				without->place, length, rest);
		rest += length;
	}
	return 0;
}

int profile_text_inherit(struct profile_text *text, struct profile_text *base, struct error *error)
{
	const struct profile_line *without = profile_text_find(text, "panel.without");

	int r = without ? leave_out(base, without, error) : 0;
	if (r >= 0)
		r = make_room(text, base->count, error);
	if (r < 0)
		return r;

	const struct profile_text own = *text;
	for (size_t i = 0; i < base->count; i++)
		if (base->lines[i].key[0] && !is_replaced(&own, base->lines[i].key)) {
			text->lines[text->count++] = base->lines[i];
			base->lines[i] = (struct profile_line){0};
		}
	return 0;
}
