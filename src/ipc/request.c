#include "ipc/request.h"

#include <string.h>

/* The most JSON that the daemon itself parses for one key or value. */
#define SMALL_JSON_BYTES 4096
#define KEYS_MAX 96

static int parse_small(struct span span, cJSON **ret, struct error *error)
{
	if (span.length > SMALL_JSON_BYTES)
		return error_set(error, -E2BIG, "longer than the limit of %d bytes",
				 SMALL_JSON_BYTES);
	return json_parse(span.start, span.length, ret, error);
}

static bool span_is(struct span span, const char *text)
{
	return span.length == strlen(text) && strncasecmp(span.start, text, span.length) == 0;
}

static int set_id(struct request *request, struct span span, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;

	int r = parse_small(span, &value, error);
	if (r < 0)
		return error_prefix(error, r, "id");

	/* A whole number is repeated digit for digit: a double would round a 64-bit one. */
	const char *digits = span.start + (*span.start == '-');
	bool whole =
		*digits != '0' && digits + strspn(digits, "0123456789") == span.start + span.length;
	free(request->id);
	request->id = whole ? strndup(span.start, span.length) : cJSON_PrintUnformatted(value);
	return request->id ? 0 : error_no_memory(error);
}

static bool is_false(struct span span)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	bool truth = true;

	return parse_small(span, &value, NULL) >= 0 && json_bool(value, &truth, NULL) >= 0 &&
	       !truth;
}

static int set_content(struct request *request, enum content content, struct span span,
		       struct error *error)
{
	if (span_is(span, "null") || (content == CONTENT_TEST_PATTERN && is_false(span)))
		return 0;
	if (request->content_json.length > 0)
		return error_set(
			error, -EINVAL,
			"the request has both \"%s\" and \"%s\"; send one, or combine them "
			"in \"draw\"",
			content_names[request->content], content_names[content]);
	request->content = content;
	request->content_json = span;
	return 0;
}

static int unknown_key(const char *key, struct error *error)
{
	const char *keys[KEYS_MAX] = {"cmd", "id"};
	size_t count = 2;

	for (size_t i = 0; i < CONTENT_COUNT; i++)
		keys[count++] = content_names[i];
	for (size_t i = 0; i < option_names.count && count < KEYS_MAX; i++)
		keys[count++] = names_at(option_names, i);
	const char *nearest = names_nearest(NAMES(keys), key);
	if (nearest)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a key of a request; did you mean \"%s\"?", key,
				 nearest);
	return error_set(error, -EINVAL,
			 "\"%.60s\" is not a key of a request; epaperd-protocol(7) lists them",
			 key);
}

static int set_member(struct request *request, const struct member *member, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *parsed_key = NULL;
	CLEANUP(cJSON_Delete) cJSON *value = NULL;

	int r = parse_small(member->key, &parsed_key, error);
	if (r < 0)
		return error_prefix(error, r, "a key of the request");
	const char *key = parsed_key->valuestring;
	if (name_equal(key, "id"))
		return set_id(request, member->value, error);

	int content = names_find(NAMES(content_names), key);
	if (content >= 0)
		return set_content(request, (enum content)content, member->value, error);

	int option = names_find(option_names, key);
	if (option < 0 && !name_equal(key, "cmd"))
		return unknown_key(key, error);
	r = parse_small(member->value, &value, error);
	if (r < 0)
		return error_prefix(error, r, "%s", key);
	if (option >= 0)
		return options_set(&request->options, &option_specs[option], value, error);

	r = json_choice(value, NAMES(command_names), "a command", error);
	if (r < 0)
		return error_prefix(error, r, "cmd");
	request->command = (enum command)r;
	return 0;
}

/* Else the pages of `show --page a` and `show --page b` would be one layer, which moves. */
static int name_layer_after_page(struct options *options, struct error *error)
{
	if (name_equal(options->page, PAGE_NEXT))
		return error_set(error, -EINVAL,
				 "page: \"" PAGE_NEXT
				 "\" means the following page; choose another name");
	if (!options->layer[0])
		memcpy(options->layer, options->page, sizeof(options->layer));
	return 0;
}

static int check_whole(struct request *request, struct error *error)
{
	bool has_content = request->content_json.length > 0;
	char list[256];

	if (request->command == COMMAND_COUNT && has_content)
		request->command = COMMAND_SHOW;
	if (request->command == COMMAND_COUNT) {
		names_join(NAMES(command_names), list, sizeof(list));
		return error_set(error, -EINVAL, "the request has no \"cmd\"; use %s", list);
	}

	const char *command = command_names[request->command];
	bool needs_content =
		request->command == COMMAND_SHOW || request->command == COMMAND_PREVIEW;
	if (needs_content && !has_content) {
		names_join(NAMES(content_names), list, sizeof(list));
		return error_set(error, -EINVAL, "\"%s\" needs content: one of %s", command, list);
	}
	if (has_content && !needs_content)
		return error_set(error, -EINVAL, "\"%s\" takes no \"%s\"; use \"show\" for that",
				 command, content_names[request->content]);
	if (request->command == COMMAND_TEMPERATURE && !options_given(&request->options, "celsius"))
		return error_set(error, -EINVAL, "\"temperature\" needs \"celsius\", the reading");
	return needs_content ? name_layer_after_page(&request->options, error) : 0;
}

int request_parse(struct request *request, struct error *error)
{
	struct members members;

	request->command = COMMAND_COUNT;
	request->options = options_default();

	/* Only the first mistake is told, but the rest is still read for the id. */
	int first = members_split(request->text.data, request->text.length, &members, error);
	for (size_t i = 0; i < members.count; i++) {
		int r = set_member(request, &members.items[i], first < 0 ? NULL : error);
		first = first < 0 ? first : r;
	}
	return first < 0 ? first : check_whole(request, error);
}

void request_find_id(struct request *request, const struct buffer *text)
{
	CLEANUP(free) char *head = text->data ? strndup(text->data, SMALL_JSON_BYTES) : NULL;
	struct members members;

	if (!head)
		return;
	members_split(head, strlen(head), &members, NULL);
	for (const struct member *member = members.items; member < members.items + members.count;
	     member++)
		if (span_is(member->key, "\"id\"") && member->value.start[member->value.length])
			set_id(request, member->value, NULL);
}

bool request_is_job(const struct request *request)
{
	return request->command == COMMAND_SHOW || request->command == COMMAND_CLEAR ||
	       request->command == COMMAND_REFRESH || request->command == COMMAND_STORE ||
	       request->command == COMMAND_PAGE;
}

bool request_is_pressing(const struct request *request)
{
	return request->command == COMMAND_STATUS ||
	       (request_is_job(request) && request->options.urgent);
}

bool request_wants_fd(const struct request *request)
{
	const struct span json = request->content_json;

	/* Within a string the quotes would be escaped, and only a key has a colon after it. */
	for (size_t i = 0; i + 4 < json.length; i++) {
		const char *at = json.start + i;
		if (*at == '"' && strncasecmp(at + 1, "fd\"", 3) == 0 &&
		    at[4 + strspn(at + 4, " \t\r\n")] == ':')
			return true;
	}
	return false;
}

void request_drop_text(struct request *request)
{
	buffer_clear(&request->text);
	request->content_json = (struct span){0};
}

void request_clear(struct request *request)
{
	request_drop_text(request);
	free(TAKE_PTR(request->id));
}
