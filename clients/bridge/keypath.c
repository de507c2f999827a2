#include "bridge/keypath.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define STEP_SIZE 128

struct search {
	struct buffer *out; /* NULL to ask only whether there is anything */
	bool found;
	int result;
};

static bool has_line(const struct buffer *lines, const char *line)
{
	size_t length = strlen(line);

	for (const char *at = lines->data; at && (at = strstr(at, line)); at++)
		if ((at == lines->data || at[-1] == '\n') && strchr("\n", at[length]))
			return true;
	return false;
}

int keypath_add_line(struct buffer *out, const char *line)
{
	if (out->length >= KEYPATH_BYTES_MOST)
		return 0;

	size_t length = strnlen(line, KEYPATH_BYTES_MOST - out->length);
	while (length > 0 && ((unsigned char)line[length] & 0xC0) == 0x80)
		length--;
	CLEANUP(free) char *copy = strndup(line, length);
	if (!copy)
		return -ENOMEM;
	const char *trimmed = text_trim(copy);
	if (*trimmed == '\0' || has_line(out, trimmed))
		return 0;
	return buffer_printf(out, "%s%s", out->length ? "\n" : "", trimmed);
}

static void take(struct search *search, const cJSON *value)
{
	CLEANUP(buffer_clear) struct buffer pair = {0};
	char scratch[2][JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch[0]);
	if (!search->out) {
		search->found = search->found || !text || *text;
		return;
	}
	if (!text && (text = json_text(json_member(value, "value"), scratch[0]))) {
		const cJSON *name = json_member(value, "name");
		const char *label =
			json_text(name ? name : json_member(value, "title"), scratch[1]);

		if (label && *label && buffer_printf(&pair, "%s: %s", label, text) >= 0)
			text = pair.data;
	}
	if (!text || *text == '\0')
		return;
	search->found = true;
	if (keypath_add_line(search->out, text) < 0)
		search->result = -ENOMEM;
}

static bool has_value(const cJSON *object, const char *name, const char *wanted)
{
	char scratch[JSON_SCRATCH_SIZE];
	const char *text = json_text(json_member(object, name), scratch);

	return text && name_equal(text, wanted);
}

/* `path` ends at a ',', a '|' or its NUL. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the JSON, since a filter does not recurse */
static void follow(struct search *search, const cJSON *value, const char *path)
{
	while (value && !cJSON_IsNull(value)) {
		size_t length = strcspn(path, ".,|");
		char step[STEP_SIZE];

		snprintf(step, sizeof(step), "%.*s", (int)length, path);
		bool is_place = length > 0 && length < 9 && strspn(step, "0123456789") == length;
		if (cJSON_IsArray(value) && !is_place) {
			for (const cJSON *item = value->child; item; item = item->next)
				follow(search, item, path);
			return;
		}
		if (length == 0) {
			take(search, value);
			return;
		}

		char *wanted = step;
		const char *name = strsep(&wanted, "=");
		if (cJSON_IsArray(value))
			value = cJSON_GetArrayItem(value, (int)strtol(step, NULL, 10));
		else if (wanted)
			value = has_value(value, name, wanted) ? value : NULL;
		else
			value = json_member(value, name);
		path += length + (path[length] == '.');
	}
}

static void search_path(struct search *search, const cJSON *root, const char *path)
{
	while (path && *path) {
		size_t length = strcspn(path, ",|");

		if (length > 0)
			follow(search, root, path);
		if (path[length] == '\0' || (path[length] == '|' && search->found))
			return;
		path += length + 1;
	}
}

bool keypath_exists(const cJSON *root, const char *path)
{
	struct search search = {0};

	search_path(&search, root, path);
	return search.found;
}

int keypath_lines(const cJSON *root, const char *path, struct buffer *out)
{
	struct search search = {.out = out};

	search_path(&search, root, path);
	return search.result;
}
