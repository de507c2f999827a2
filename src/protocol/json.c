#include "protocol/json.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "protocol/json_scan.h"

/* What other languages have and JSON has not. */
static const char *advice_at(const char *text, size_t length)
{
	static const char *const advice[][2] = {
		{"NaN", "JSON has no NaN; write null for a missing number"},
		{"nan", "JSON has no NaN; write null for a missing number"},
		{"Infinity", "JSON has no Infinity; write null for a missing number"},
		{"-Infinity", "JSON has no Infinity; write null for a missing number"},
		{"//", "JSON has no comments; take this one out"},
		{"/*", "JSON has no comments; take this one out"},
		{"#", "JSON has no comments; take this one out"},
		{"None", "JSON has null for Python's None"},
		{"True", "JSON has true for Python's True"},
		{"False", "JSON has false for Python's False"},
		{"undefined", "JSON has no undefined; write null"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(advice); i++)
		if (strlen(advice[i][0]) <= length &&
		    memcmp(text, advice[i][0], strlen(advice[i][0])) == 0)
			return advice[i][1];
	return "look for a missing or extra comma, and put keys and text in double quotes";
}

static int syntax_error(const char *text, size_t length, size_t offset, struct error *error)
{
	size_t line = 1;
	size_t column = 1;
	char near[32];

	for (size_t i = 0; i < offset; i++) {
		column = text[i] == '\n' ? 1 : column + 1;
		line += text[i] == '\n';
	}
	/* Where a key is expected, cJSON points one past the fault. */
	size_t from = offset - (offset > 0 && strchr("/#", text[offset - 1]));
	size_t start = offset - MIN(column - 1, 8);
	snprintf(near, sizeof(near), "%.*s", (int)MIN(length - start, sizeof(near)), text + start);
	return error_set(error, -EINVAL, "not valid JSON at line %zu, column %zu, near `%s`; %s",
			 line, column, near, advice_at(text + from, length - from));
}

/* cJSON would end a string at \u0000 and lose the rest. */
static void replace_nul_escapes(char *text)
{
	for (char *at = strchr(text, '\\'); at && at[1]; at = strchr(at + 2, '\\'))
		if (strncmp(at, "\\u0000", 6) == 0) {
			memset(at + 2, 'F', 3);
			at[5] = 'D';
		}
}

/* Moves *at past the next number of valid JSON. Returns whether that has a decimal point. */
static bool pass_number(const char **at, const char *end)
{
	bool in_string = false;
	bool has_point = false;

	for (; *at < end && (in_string || **at < '0' || **at > '9'); ++*at)
		if (**at == '\\')
			++*at;
		else if (**at == '"')
			in_string = !in_string;
	for (; *at < end && **at && strchr("0123456789+-.eE", **at); ++*at)
		has_point |= **at == '.';
	return has_point;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most LIMIT_JSON_DEPTH deep */
static void note_points(cJSON *value, const char **at, const char *end)
{
	double number = value->valuedouble;

	if (cJSON_IsNumber(value) && pass_number(at, end) && fabs(number) < 1e15 &&
	    number == (double)(int64_t)number) {
		value->valuestring = cJSON_malloc(JSON_SCRATCH_SIZE);
		if (value->valuestring)
			snprintf(value->valuestring, JSON_SCRATCH_SIZE, "%.1f", number);
	}
	for (cJSON *item = value->child; item; item = item->next)
		note_points(item, at, end);
}

static int parse_clean(const char *text, size_t length, cJSON **ret, struct error *error)
{
	struct json_scan scan = {0};
	const char *end = NULL;
	size_t used = 0;

	int complete = json_scan_feed(&scan, text, length, &used, error);
	if (complete < 0)
		return complete;
	if (scan.values == 0)
		return error_set(error, -EINVAL, "it is empty, where JSON is expected");
	if (!complete && (scan.depth > 0 || scan.in_string))
		return error_set(error, -EINVAL, "the JSON is cut off: a closing %s is missing",
				 json_scan_missing(&scan));

	CLEANUP(cJSON_Delete) cJSON *value = cJSON_ParseWithLengthOpts(text, length, &end, false);
	size_t offset = end ? (size_t)(end - text) : 0;
	while (value && offset < length && json_is_blank(text[offset]))
		offset++;
	if (!value || offset < length)
		return syntax_error(text, length, MIN(offset, length), error);
	if (memmem(text, length, ".0", 2))
		note_points(value, &(const char *){text}, text + length);
	*ret = TAKE_PTR(value);
	return 0;
}

int json_parse(const void *data, size_t length, cJSON **ret, struct error *error)
{
	CLEANUP(free) char *copy = NULL;
	size_t mark = 0;

	if (length == 0)
		return parse_clean("", 0, ret, error);
	text_detect(data, length, &mark);
	if (mark == 0 && text_is_utf8(data, length) && !memmem(data, length, "\\u0000", 6))
		return parse_clean(data, length, ret, error);
	if (text_decode(data, length, &copy) < 0)
		return error_no_memory(error);
	replace_nul_escapes(copy);
	return parse_clean(copy, strlen(copy), ret, error);
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than cJSON's printing goes */
static bool has_points(const cJSON *value)
{
	bool found = cJSON_IsNumber(value) && value->valuestring;

	for (const cJSON *item = value->child; item && !found; item = item->next)
		found = has_points(item);
	return found;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than cJSON's printing goes */
static void make_points_raw(cJSON *value)
{
	if (cJSON_IsNumber(value) && value->valuestring)
		value->type = cJSON_Raw | (value->type & cJSON_StringIsConst);
	for (cJSON *item = value->child; item; item = item->next)
		make_points_raw(item);
}

char *json_print(const cJSON *value)
{
	if (!value || !has_points(value))
		return cJSON_PrintUnformatted(value);

	CLEANUP(cJSON_Delete) cJSON *copy = cJSON_Duplicate(value, true);
	if (copy)
		make_points_raw(copy);
	return cJSON_PrintUnformatted(copy);
}

const cJSON *json_member(const cJSON *object, const char *name)
{
	if (!object || !cJSON_IsObject(object))
		return NULL;
	for (const cJSON *member = object->child; member; member = member->next)
		if (name_equal(member->string, name))
			return cJSON_IsNull(member) ? NULL : member;
	return NULL;
}

const char *json_type_name(const cJSON *value)
{
	if (!value)
		return "nothing";
	if (cJSON_IsString(value))
		return "a string";
	if (cJSON_IsNumber(value))
		return "a number";
	if (cJSON_IsBool(value))
		return "a boolean";
	if (cJSON_IsArray(value))
		return "an array";
	return cJSON_IsObject(value) ? "an object" : "null";
}

int json_number(const cJSON *value, double *ret, struct error *error)
{
	if (value && cJSON_IsString(value))
		return parse_number(value->valuestring, ret, error);
	if (!value || !cJSON_IsNumber(value))
		return error_set(error, -EINVAL, "expected a number, got %s",
				 json_type_name(value));
	if (!isfinite(value->valuedouble))
		return error_set(error, -EINVAL, "the number is too large to be finite");
	*ret = value->valuedouble;
	return 0;
}

int json_int(const cJSON *value, int low, int high, int *ret, struct error *error)
{
	double number = 0;

	int r = json_number(value, &number, error);
	return r < 0 ? r : number_to_int(number, low, high, ret, error);
}

const char *json_text(const cJSON *value, char scratch[JSON_SCRATCH_SIZE])
{
	if (!value)
		return NULL;
	if (cJSON_IsString(value))
		return value->valuestring;
	if (cJSON_IsBool(value))
		return cJSON_IsTrue(value) ? "true" : "false";
	if (!cJSON_IsNumber(value))
		return NULL;
	snprintf(scratch, JSON_SCRATCH_SIZE, "%.15g", value->valuedouble);
	return scratch;
}

int json_bool(const cJSON *value, bool *ret, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(error, -EINVAL, "expected true or false, got %s",
				 json_type_name(value));
	return parse_bool(text, ret, error);
}

int json_duration(const cJSON *value, uint64_t *ret_us, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(error, -EINVAL,
				 "expected seconds or a duration like \"5m\", got %s",
				 json_type_name(value));
	return parse_duration(text, ret_us, error);
}

int json_choice(const cJSON *value, struct names names, const char *what, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(value, scratch);
	if (!text)
		return error_set(error, -EINVAL, "expected %s, got %s", what,
				 json_type_name(value));
	return names_lookup(names, text, what, error);
}
