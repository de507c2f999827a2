#include "ipc/members.h"

#include <string.h>

#include "protocol/json.h"
#include "protocol/json_scan.h"
#include "protocol/limits.h"

struct cursor {
	const char *at;
	const char *end;
};

static void skip_blanks(struct cursor *cursor)
{
	while (cursor->at < cursor->end && json_is_blank(*cursor->at))
		cursor->at++;
}

static bool take_char(struct cursor *cursor, char c)
{
	skip_blanks(cursor);
	if (cursor->at == cursor->end || *cursor->at != c)
		return false;
	cursor->at++;
	return true;
}

static bool take_value(struct cursor *cursor, struct span *ret)
{
	struct json_scan scan = {0};

	skip_blanks(cursor);
	ret->start = cursor->at;
	if (*cursor->at != '"' && *cursor->at != '{' && *cursor->at != '[')
		ret->length = strcspn(cursor->at, ",}] \t\r\n");
	else if (json_scan_feed(&scan, cursor->at, (size_t)(cursor->end - cursor->at), &ret->length,
				NULL) <= 0)
		return false;
	cursor->at += ret->length;
	return ret->length > 0;
}

/* cJSON says where the mistake is, if the request is small enough to hand to it. */
static int syntax_error(const char *text, const struct cursor *cursor, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *whole = NULL;
	size_t length = (size_t)(cursor->end - text);

	if (length <= LIMIT_SMALL_REQUEST_BYTES && json_parse(text, length, &whole, error) < 0)
		return error_prefix(error, -EINVAL, "the request");
	return error_set(error, -EINVAL,
			 "the request is not valid JSON at byte %zu; look for a missing or extra "
			 "comma, and put keys and text in double quotes",
			 (size_t)(cursor->at - text));
}

int members_split(const char *text, size_t length, struct members *ret, struct error *error)
{
	struct cursor cursor = {text, text + length};

	ret->count = 0;
	if (!take_char(&cursor, '{'))
		return error_set(
			error, -EINVAL,
			"a request is a JSON object, not an array; send drawing commands as "
			"{\"cmd\":\"show\",\"draw\":[...]}");
	if (take_char(&cursor, '}'))
		return 0;
	do {
		struct member member = {0};

		if (!take_value(&cursor, &member.key) || *member.key.start != '"' ||
		    !take_char(&cursor, ':') || !take_value(&cursor, &member.value))
			return syntax_error(text, &cursor, error);
		if (ret->count == MEMBERS_MAX)
			return error_set(error, -EINVAL,
					 "the request has more than %d keys; give each key once",
					 MEMBERS_MAX);
		ret->items[ret->count++] = member;
	} while (take_char(&cursor, ','));
	return take_char(&cursor, '}') ? 0 : syntax_error(text, &cursor, error);
}
