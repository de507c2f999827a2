#include "base/ini.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "base/text.h"

#define NAME_SIZE 96
#define KEY_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

struct reader {
	ini_callback *callback;
	void *userdata;
	struct error *error;
	bool flat;
	int line;	/* the one being read */
	int error_line; /* the one that a failure is about */
	char section[NAME_SIZE];

	/* A key is held back until the next line shows that its value is complete. */
	char key[NAME_SIZE];
	int key_line; /* 0 while none is held */
	int last_line;
	struct buffer value;
	bool goes_on;
};

static bool is_comment(char c)
{
	return c == '#' || c == ';';
}

static bool is_color(const char *text)
{
	return text[0] == '#' && strspn(text + 1, "0123456789abcdefABCDEF") == 6 &&
	       (text[7] == '\0' || text[7] == ' ' || text[7] == '\t');
}

static bool follows_blank(const char *start, const char *at)
{
	return at == start || at[-1] == ' ' || at[-1] == '\t' ||
	       (at - start >= 2 && memcmp(at - 2, "\xC2\xA0", 2) == 0);
}

static char *cut_comment(char *text, bool flat)
{
	for (char *at = !flat && is_color(text) ? text + 1 : text; *at; at++)
		if (is_comment(*at) && follows_blank(text, at)) {
			*at = '\0';
			break;
		}
	return text_trim(text);
}

/* What stands between the quotes that `text` starts with; NULL if it is not one quoted string. */
static char *unquote(char *text, bool flat)
{
	static const char *const pairs[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"},
					       {"”", "”"},   {"„", "“"}, {"‘", "’"}};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		size_t length = strlen(pairs[i][0]);
		char *end = strncmp(text, pairs[i][0], length) == 0
				    ? strstr(text + length, pairs[i][1])
				    : NULL;
		if (!end)
			continue;
		const char *rest = end + strlen(pairs[i][1]);
		rest += strspn(rest, " \t");
		if (*rest && !is_comment(*rest) && !flat)
			continue;
		*end = '\0';
		return flat ? text + length : text_trim(text + length);
	}
	return NULL;
}

static void copy_name(char out[NAME_SIZE], const char *name, char dash)
{
	text_copy_line(out, NAME_SIZE, name);
	for (char *at = out; *at; at++)
		if (*at == '-')
			*at = dash;
		else if (*at >= 'A' && *at <= 'Z')
			*at = (char)(*at - 'A' + 'a');
}

static int deliver_key(struct reader *reader)
{
	if (reader->key_line == 0)
		return 0;

	struct ini_entry entry = {reader->section, reader->key,
				  reader->value.length ? reader->value.data : "", reader->key_line,
				  reader->last_line};
	int r = reader->callback(reader->userdata, &entry, reader->error);
	if (r < 0)
		reader->error_line = reader->key_line;
	reader->key_line = 0;
	reader->value.length = 0;
	reader->goes_on = false;
	return r;
}

static int add_to_value(struct reader *reader, char *text)
{
	text = text_trim(text);
	char *part = unquote(text, reader->flat);
	reader->last_line = reader->line;
	reader->goes_on = false;
	if (!part && reader->flat) {
		part = cut_comment(text, true);
	} else if (!part) {
		part = cut_comment(text, false);
		char *last = *part ? part + strlen(part) - 1 : part;
		reader->goes_on = *last == '\\' || *last == ',';
		if (*last == '\\')
			*last = '\0';
		part = text_trim(part);
	}
	if (*part &&
	    buffer_printf(&reader->value, "%s%s", reader->value.length ? " " : "", part) < 0)
		return error_no_memory(reader->error);
	return 0;
}

static int read_header(struct reader *reader, char *text)
{
	char *end = strchr(text, ']');
	if (!end)
		return error_set(reader->error, -EINVAL, "the section's name lacks its closing ]");
	*end = '\0';
	if (*cut_comment(text_trim(end + 1), false))
		return error_set(reader->error, -EINVAL,
				 "text follows the section's name; give it a line of its own");

	copy_name(reader->section, text_trim(text + 1), '-');
	struct ini_entry entry = {.section = reader->section, .line = reader->line};
	return reader->callback(reader->userdata, &entry, reader->error);
}

/* The '=' or ':' after the key that the line starts with, or NULL. */
static char *find_separator(char *text)
{
	char *at = text + strspn(text, KEY_CHARACTERS);
	at += strspn(at, " \t");
	if (at[0] == ':' && (at[1] == ' ' || at[1] == '\t') && isalpha((unsigned char)text[0]))
		return at;

	at = text + strcspn(text, "=#;\"");
	return *at == '=' && at != text ? at : NULL;
}

static int read_line(struct reader *reader, char *line)
{
	char *text = text_trim(line);
	if (!*text || is_comment(*text))
		return 0;

	char *separator = find_separator(text);
	if (!separator && *text != '[' && reader->key_line && !reader->flat &&
	    (reader->goes_on || text != line))
		return add_to_value(reader, text);

	int r = deliver_key(reader);
	if (r < 0)
		return r;
	if (reader->flat && !separator)
		return error_set(reader->error, -EINVAL, "expected KEY = VALUE%s",
				 *text == '[' ? "; this file has no sections" : "");
	if (*text == '[')
		return read_header(reader, text);
	if (!separator) {
		char shown[64];
		text_copy_line(shown, sizeof(shown), text);
		return error_set(reader->error, -EINVAL,
				 "\"%s\" is neither KEY = VALUE nor a [section]; a comment starts "
				 "with #",
				 shown);
	}
	*separator = '\0';
	copy_name(reader->key, text_trim(text), '_');
	reader->key_line = reader->line;
	return add_to_value(reader, separator + 1);
}

static int parse(struct reader reader, const char *name, const void *data, size_t length)
{
	CLEANUP(free) char *text = NULL;

	if (text_decode(data, length, &text) < 0)
		return error_no_memory(reader.error);

	int r = 0;
	for (char *rest = text; rest && r >= 0;) {
		reader.error_line = ++reader.line;
		r = read_line(&reader, strsep(&rest, "\n"));
	}
	if (r >= 0)
		r = deliver_key(&reader);
	buffer_clear(&reader.value);
	return r < 0 ? error_prefix(reader.error, r, "%s:%d", name, reader.error_line) : 0;
}

static int parse_file(struct reader reader, const char *path)
{
	CLEANUP(buffer_clear) struct buffer file = {0};

	int r = io_read_file(path, INI_FILE_LIMIT, &file);
	if (r == -EFBIG)
		return error_set(reader.error, r, "%s is over 1 MiB, so it is not an INI file",
				 path);
	if (r < 0)
		return error_set(reader.error, r, "cannot read %s: %s", path, strerror(-r));
	return parse(reader, path, file.length ? file.data : "", file.length);
}

int ini_parse(const char *name, const void *data, size_t length, ini_callback *callback,
	      void *userdata, struct error *error)
{
	return parse((struct reader){.callback = callback, .userdata = userdata, .error = error},
		     name, data, length);
}

int ini_parse_file(const char *path, ini_callback *callback, void *userdata, struct error *error)
{
	return parse_file(
		(struct reader){.callback = callback, .userdata = userdata, .error = error}, path);
}

int ini_parse_flat_file(const char *path, ini_callback *callback, void *userdata,
			struct error *error)
{
	return parse_file(
		(struct reader){
			.callback = callback, .userdata = userdata, .error = error, .flat = true},
		path);
}

const char *ini_quote_for(const char *value)
{
	if (strchr(value, '"'))
		return "'";
	return strpbrk(value, "#;,'\\") || (unsigned char)value[0] >= 0x80 ? "\"" : "";
}
