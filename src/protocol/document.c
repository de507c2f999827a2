#include "protocol/document.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "base/text.h"
#include "protocol/limits.h"

#define BLANKS " \t\r\n"
/* libyaml compares each of them with all before it. */
#define TAG_DIRECTIVES_MAX 16

struct anchor {
	char *name;
	cJSON *value; /* a copy, as merging takes the original apart */
};

struct reader {
	yaml_parser_t parser;
	const char *line;
	size_t line_number;
	struct error *error;
	size_t values;
	size_t copied_values, copied_bytes;
	struct anchor anchors[YAML_ANCHORS_MAX];
	size_t anchor_count;
};

static void reader_clear_cleanup(struct reader *reader)
{
	yaml_parser_delete(&reader->parser);
	for (size_t i = 0; i < reader->anchor_count; i++) {
		free(reader->anchors[i].name);
		cJSON_Delete(reader->anchors[i].value);
	}
}

static void yaml_event_delete_cleanup(yaml_event_t *event)
{
	yaml_event_delete(event);
}

#define refuse(reader, event, number, ...)                                                         \
	(error_format((reader)->error, number, __VA_ARGS__),                                       \
	 error_prefix((reader)->error, number, "line %zu", (event)->start_mark.line + 1))

static bool is_blank(char c)
{
	return strchr(BLANKS, c); /* the end too */
}

/* Lines are asked for in their order. */
static const char *seek_line(struct reader *reader, size_t number)
{
	for (const char *end = NULL;
	     reader->line_number < number && (end = strchr(reader->line, '\n'));
	     reader->line_number++)
		reader->line = end + 1;
	return reader->line;
}

static int next_event(struct reader *reader, yaml_event_t *ret)
{
	const yaml_parser_t *parser = &reader->parser;

	if (yaml_parser_parse(&reader->parser, ret))
		return 0;
	if (parser->error == YAML_MEMORY_ERROR)
		return error_no_memory(reader->error);
	if (parser->error == YAML_READER_ERROR)
		return error_set(reader->error, -EINVAL, "neither JSON nor YAML: %s",
				 parser->problem);

	const char *line = seek_line(reader, parser->problem_mark.line);
	bool has_tab = memchr(line, '\t', strspn(line, " \t"));
	return error_set(reader->error, -EINVAL, "not valid YAML at line %zu, column %zu: %s; %s",
			 parser->problem_mark.line + 1, parser->problem_mark.column + 1,
			 parser->problem,
			 has_tab ? "indent with spaces, not tabs"
				 : "check the indentation, and quote text that holds \": \" or "
				   "starts with a sign");
}

static int refuse_depth(struct reader *reader, const yaml_event_t *event)
{
	return refuse(reader, event, -E2BIG, "nested deeper than the limit of %d",
		      LIMIT_JSON_DEPTH);
}

static int spend(struct reader *reader, const yaml_event_t *event, size_t values, size_t bytes)
{
	reader->copied_values += values;
	reader->copied_bytes += bytes;
	if (reader->copied_values > YAML_COPIED_VALUES_MAX ||
	    reader->copied_bytes > YAML_COPIED_BYTES_MAX)
		return refuse(
			reader, event, -E2BIG,
			"anchors and aliases copy more than the limit of %d values or %zu MiB",
			YAML_COPIED_VALUES_MAX, YAML_COPIED_BYTES_MAX / MEBIBYTE);
	return 0;
}

/* Counts a copy of `value` at that depth against the limits. */
/* NOLINTNEXTLINE(misc-no-recursion): at most LIMIT_JSON_DEPTH deep */
static int charge(struct reader *reader, const yaml_event_t *event, const cJSON *value, int depth)
{
	if (depth >= LIMIT_JSON_DEPTH && (cJSON_IsArray(value) || cJSON_IsObject(value)))
		return refuse_depth(reader, event);

	int r = spend(reader, event, 1,
		      (value->valuestring ? strlen(value->valuestring) : 0) +
			      (value->string ? strlen(value->string) : 0));
	for (const cJSON *item = value->child; item && r >= 0; item = item->next)
		r = charge(reader, event, item, depth + 1);
	return r;
}

static int copy(struct reader *reader, const yaml_event_t *event, const cJSON *value, int depth,
		cJSON **ret)
{
	int r = charge(reader, event, value, depth);
	if (r < 0)
		return r;
	*ret = cJSON_Duplicate(value, true);
	return *ret ? 0 : error_no_memory(reader->error);
}

static int remember(struct reader *reader, const yaml_event_t *event, const yaml_char_t *name,
		    const cJSON *value)
{
	if (reader->anchor_count == YAML_ANCHORS_MAX)
		return refuse(reader, event, -E2BIG, "more anchors than the limit of %d",
			      YAML_ANCHORS_MAX);

	struct anchor *anchor = &reader->anchors[reader->anchor_count++];
	anchor->name = strdup((const char *)name);
	return anchor->name ? copy(reader, event, value, 0, &anchor->value)
			    : error_no_memory(reader->error);
}

static int read_alias(struct reader *reader, const yaml_event_t *event, int depth, cJSON **ret)
{
	const char *name = (const char *)event->data.alias.anchor;

	for (size_t i = reader->anchor_count; i-- > 0;)
		if (strcmp(reader->anchors[i].name, name) == 0)
			return copy(reader, event, reader->anchors[i].value, depth, ret);
	return refuse(reader, event, -EINVAL,
		      "no anchor &%.60s has ended before *%.60s; quote text that starts with *",
		      name, name);
}

static cJSON *resolve_plain(const char *text)
{
	static const char *const words[] = {"true", "True", "TRUE", "false", "False", "FALSE",
					    "null", "Null", "NULL", "~",     ""};
	char printed[JSON_SCRATCH_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (strcmp(text, words[i]) == 0)
			return i < 6 ? cJSON_CreateBool(i < 3) : cJSON_CreateNull();

	double number = strtod(text, NULL);
	snprintf(printed, sizeof(printed), "%.15g", number);
	return isfinite(number) && strcmp(printed, text) == 0 ? cJSON_CreateNumber(number)
							      : cJSON_CreateString(text);
}

/* YAML reads `color: #f00` as no colour and a comment. */
static int check_lost_color(struct reader *reader, const yaml_event_t *event)
{
	const char *line = seek_line(reader, event->start_mark.line);
	size_t length = strnlen(line, 200);
	const char *colon = memchr(line, ':', length);

	if (!colon || memchr(line, '\n', (size_t)(colon - line)) || strncmp(colon, ": #", 3) != 0)
		return 0;
	int digits = (int)strspn(colon + 3, "0123456789abcdefABCDEF");
	if ((digits == 3 || digits == 6 || digits == 8) && is_blank(colon[3 + digits]))
		return refuse(reader, event, -EINVAL,
			      "# starts a comment in YAML; write \"#%.*s\" in quotes", digits,
			      colon + 3);
	return 0;
}

static int read_scalar(struct reader *reader, const yaml_event_t *event, cJSON **ret)
{
	const char *text = (const char *)event->data.scalar.value;
	const char *tag = (const char *)event->data.scalar.tag;
	bool is_text = tag ? strcmp(tag, YAML_STR_TAG) == 0
			   : event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;

	if (strlen(text) != event->data.scalar.length)
		return refuse(reader, event, -EINVAL, "text cannot hold the character \\0");
	if (!is_text && !*text && check_lost_color(reader, event) < 0)
		return -EINVAL;
	*ret = is_text ? cJSON_CreateString(text) : resolve_plain(text);
	return *ret ? 0 : error_no_memory(reader->error);
}

/* For `<<: *defaults`: the members of `from` that `object` lacks move over. */
static int merge(struct reader *reader, const yaml_event_t *event, cJSON *object, cJSON *from)
{
	if (!cJSON_IsObject(from))
		return refuse(reader, event, -EINVAL, "<< merges mappings, but got %s",
			      json_type_name(from));
	while (from->child) {
		int r = spend(reader, event, (size_t)cJSON_GetArraySize(object) / 16, 0);
		if (r < 0)
			return r;

		cJSON *member = cJSON_DetachItemViaPointer(from, from->child);
		if (cJSON_GetObjectItemCaseSensitive(object, member->string))
			cJSON_Delete(member);
		else
			cJSON_AddItemToArray(object, member); /* it keeps its key */
	}
	return 0;
}

/* NOLINTBEGIN(misc-no-recursion): at most LIMIT_JSON_DEPTH deep */
static int read_node(struct reader *reader, const yaml_event_t *event, int depth, cJSON **ret);

static int read_next_node(struct reader *reader, int depth, cJSON **ret)
{
	CLEANUP(yaml_event_delete) yaml_event_t event = {0};

	int r = next_event(reader, &event);
	return r < 0 ? r : read_node(reader, &event, depth, ret);
}

static int read_items(struct reader *reader, int depth, cJSON *array)
{
	for (;;) {
		CLEANUP(yaml_event_delete) yaml_event_t event = {0};
		cJSON *item = NULL;

		int r = next_event(reader, &event);
		if (r < 0 || event.type == YAML_SEQUENCE_END_EVENT)
			return r;
		r = read_node(reader, &event, depth, &item);
		if (r < 0)
			return r;
		cJSON_AddItemToArray(array, item);
	}
}

/* What follows a key of << goes to `merges`. */
static int read_member(struct reader *reader, const yaml_event_t *key, int depth, cJSON *object,
		       cJSON *merges)
{
	CLEANUP(cJSON_Delete) cJSON *checked = NULL;
	cJSON *value = NULL;

	if (key->type != YAML_SCALAR_EVENT)
		return refuse(reader, key, -EINVAL,
			      "a key must be plain text; quote text that starts with { or [, and "
			      "fill in any template first");
	int r = read_node(reader, key, depth, &checked);
	if (r >= 0)
		r = read_next_node(reader, depth, &value);
	if (r < 0)
		return r;

	const char *name = (const char *)key->data.scalar.value;
	bool is_merge = key->data.scalar.plain_implicit && strcmp(name, "<<") == 0;
	if (cJSON_AddItemToObject(is_merge ? merges : object, name, value))
		return 0;
	cJSON_Delete(value);
	return error_no_memory(reader->error);
}

static int read_members(struct reader *reader, const yaml_event_t *start, int depth, cJSON *object)
{
	CLEANUP(cJSON_Delete) cJSON *merges = cJSON_CreateObject();
	int r = 0;

	while (r >= 0) {
		CLEANUP(yaml_event_delete) yaml_event_t key = {0};

		r = next_event(reader, &key);
		if (r < 0 || key.type == YAML_MAPPING_END_EVENT)
			break;
		r = read_member(reader, &key, depth, object, merges);
	}
	for (cJSON *from = merges ? merges->child : NULL; from && r >= 0; from = from->next) {
		if (!cJSON_IsArray(from))
			r = merge(reader, start, object, from);
		else
			for (cJSON *item = from->child; item && r >= 0; item = item->next)
				r = merge(reader, start, object, item);
	}
	return r;
}

static int read_node(struct reader *reader, const yaml_event_t *event, int depth, cJSON **ret)
{
	static const char standard[] = "tag:yaml.org,2002:";
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	bool is_scalar = event->type == YAML_SCALAR_EVENT;
	bool is_array = event->type == YAML_SEQUENCE_START_EVENT;
	int r = 0;

	if (event->type == YAML_ALIAS_EVENT)
		return read_alias(reader, event, depth, ret);
	if (++reader->values > LIMIT_JSON_VALUES)
		return refuse(reader, event, -E2BIG, "more values than the limit of %d",
			      LIMIT_JSON_VALUES);

	/* The three kinds of event begin alike, with these two members. */
	const yaml_char_t *anchor = event->data.scalar.anchor;
	const char *tag = (const char *)event->data.scalar.tag;
	if (tag && strncmp(tag, standard, strlen(standard)) != 0)
		return refuse(reader, event, -EINVAL,
			      "%.60s is read as a tag, which has no meaning here; quote text that "
			      "starts with !",
			      tag);

	if (is_scalar)
		r = read_scalar(reader, event, &value);
	else if (depth >= LIMIT_JSON_DEPTH)
		r = refuse_depth(reader, event);
	else if (!(value = is_array ? cJSON_CreateArray() : cJSON_CreateObject()))
		r = error_no_memory(reader->error);
	else
		r = is_array ? read_items(reader, depth + 1, value)
			     : read_members(reader, event, depth + 1, value);
	if (r >= 0 && anchor)
		r = remember(reader, event, anchor, value);
	if (r >= 0)
		*ret = TAKE_PTR(value);
	return r;
}
/* NOLINTEND(misc-no-recursion) */

int document_parse_stream(const char *text, cJSON **ret, struct error *error)
{
	CLEANUP(reader_clear) struct reader reader = {.line = text, .error = error};
	CLEANUP(cJSON_Delete) cJSON *documents = cJSON_CreateArray();
	size_t directives = 0;

	for (const char *at = text; (at = strstr(at, "%TAG")); at++)
		if (++directives > TAG_DIRECTIVES_MAX)
			return error_set(error, -E2BIG, "more %%TAG lines than the limit of %d",
					 TAG_DIRECTIVES_MAX);
	if (!documents || !yaml_parser_initialize(&reader.parser))
		return error_no_memory(error);
	yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));

	int r = 0;
	while (r >= 0) {
		CLEANUP(yaml_event_delete) yaml_event_t event = {0};
		CLEANUP(cJSON_Delete) cJSON *value = NULL;

		r = next_event(&reader, &event);
		if (r < 0 || event.type == YAML_STREAM_END_EVENT)
			break;
		if (event.type == YAML_DOCUMENT_START_EVENT)
			r = read_next_node(&reader, 0, &value);
		if (value && !cJSON_IsNull(value))
			cJSON_AddItemToArray(documents, TAKE_PTR(value));
	}
	if (r >= 0)
		*ret = TAKE_PTR(documents);
	return r;
}

/* Broken JSON is often valid YAML of another meaning: [1 2] is one string. So brackets are YAML
 * only if their first word is not JSON's. */
static enum document_start start_in_brackets(const char *text)
{
	static const char *const words[] = {"true", "false", "null", "NaN", "Infinity"};

	text += strspn(text, BLANKS "[]{},");
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (strncmp(text, words[i], strlen(words[i])) == 0 &&
		    !isalnum((unsigned char)text[strlen(words[i])]))
			return DOCUMENT_START_JSON;
	return strchr("\"-0123456789/", *text) ? DOCUMENT_START_JSON : DOCUMENT_START_YAML;
}

enum document_start document_start(const char *text)
{
	text += strspn(text, BLANKS);
	if (*text == '[' || *text == '{')
		return start_in_brackets(text);
	if (strncmp(text, "//", 2) == 0 || strncmp(text, "/*", 2) == 0)
		return DOCUMENT_START_JSON;

	while (*text == '#') {
		text += strcspn(text, "\n");
		text += strspn(text, BLANKS);
	}
	size_t dashes = strspn(text, "-");
	if (((dashes == 1 || dashes == 3) && is_blank(text[dashes])) || *text == '[' ||
	    *text == '{' || strncmp(text, "%YAML", 5) == 0)
		return DOCUMENT_START_YAML;
	for (const char *at = text; *at && *at != '\n'; at++)
		if (*at == ':' && at > text && is_blank(at[1]))
			return strchr("\n|>[{&#", at[1 + strspn(at + 1, " \t")])
				       ? DOCUMENT_START_YAML
				       : DOCUMENT_START_PAIR;
	return DOCUMENT_START_OTHER;
}

/* Web pages indent with no-break spaces, and some keyboards put one after a colon. */
static void mend_no_break_spaces(char *text)
{
	char *out = text;

	for (bool is_syntax = true; *text; text++, out++) {
		bool is_blank_here = is_syntax && strncmp(text, "\u00A0", 2) == 0;

		text += is_blank_here;
		*out = (char)(is_blank_here ? ' ' : *text);
		is_syntax = strchr("\n:", *out) || (is_syntax && strchr(" -", *out));
	}
	*out = '\0';
}

int document_parse(const void *data, size_t length, cJSON **ret, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *documents = NULL;
	CLEANUP(free) char *text = NULL;

	if (text_decode(data, length, &text) < 0)
		return error_no_memory(error);
	text_drop_fence(text);
	if (document_start(text) == DOCUMENT_START_JSON)
		return json_parse(text, strlen(text), ret, error);

	mend_no_break_spaces(text);
	int r = document_parse_stream(text, &documents, error);
	if (r < 0)
		return r;
	if (!documents->child)
		return error_set(error, -EINVAL, "it is empty, where JSON or YAML is expected");
	if (documents->child->next)
		return error_set(error, -EINVAL,
				 "it holds %d YAML documents, where one is expected; remove the "
				 "line of ---",
				 cJSON_GetArraySize(documents));
	*ret = cJSON_DetachItemViaPointer(documents, documents->child);
	return 0;
}
