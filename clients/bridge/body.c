#include "bridge/body.h"

#include <fcntl.h>
#include <string.h>

#include "base/text.h"
#include "bridge/keypath.h"
#include "bridge/notice.h"
#include "bridge/sniff.h"
#include "lib/client.h"
#include "protocol/document.h"
#include "protocol/json_scan.h"

/* A longer text is not searched for YAML. */
#define YAML_GUESS_BYTES_MOST MEBIBYTE

static bool is_drawcustom(const cJSON *array)
{
	const cJSON *element = NULL;

	cJSON_ArrayForEach (element, array) {
		if (cJSON_IsArray(element) || json_member(element, "op"))
			return false;
		if (json_member(element, "type"))
			return true;
	}
	return false;
}

/* The data of OpenEPaperLink's service. Our own keys may stand beside `payload`, but for those that
 * mean something else there. */
static int set_service_data(struct request *request, cJSON *data, struct error *error)
{
	static const char *const theirs[] = {"rotate", "dither", "ttl"};

	int r = request_put(request, "drawcustom", data, error);
	for (cJSON *member = r < 0 ? NULL : data->child, *next = NULL; member; member = next) {
		next = member->next;
		if (sniff_is_request_key(member->string) &&
		    names_find(NAMES(theirs), member->string) < 0)
			cJSON_AddItemToObject(request->json, member->string,
					      cJSON_DetachItemViaPointer(data, member));
	}
	return r;
}

/* A whole action, as Home Assistant's editor shows it and as layouts are published. */
static bool is_action(const cJSON *object)
{
	return (json_member(object, "action") || json_member(object, "service")) &&
	       json_member(json_member(object, "data"), "payload");
}

static bool is_layout(const cJSON *object)
{
	return cJSON_IsArray(json_member(object, "row")) ||
	       cJSON_IsArray(json_member(object, "column"));
}

/* Home Assistant turns a template's result that looks like a list into one. */
static int join_text_list(struct request *request, struct error *error)
{
	const cJSON *list = json_member(request->json, "text");
	CLEANUP(buffer_clear) struct buffer lines = {0};
	char scratch[JSON_SCRATCH_SIZE];

	if (!cJSON_IsArray(list) || !list->child)
		return 0;
	for (const cJSON *item = list->child; item; item = item->next) {
		const char *line = json_text(item, scratch);
		if (!line)
			return 0;
		if (buffer_printf(&lines, "%s%s", item == list->child ? "" : "\n", line) < 0)
			return error_no_memory(error);
	}
	return request_put(request, "text", cJSON_CreateString(lines.data), error);
}

/* Takes `document`. */
static int set_document(struct request *request, cJSON *document, const struct webhook_keys *keys,
			struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *value = document;
	bool takes_content = request_takes_content(request);

	if (takes_content && webhook_keys_name_words(keys))
		return notice_set(request, value, keys, error);
	if (cJSON_IsArray(value)) {
		const char *name = is_drawcustom(value) ? "drawcustom" : "draw";
		return request_put(request, name, TAKE_PTR(value), error);
	}
	if (!cJSON_IsObject(value))
		return error_set(error, -EINVAL,
				 "expected a request, such as `text: Hello`, but got %s",
				 json_type_name(value));
	if (!request_has_content(value)) {
		if (json_member(value, "payload"))
			return set_service_data(request, TAKE_PTR(value), error);
		if (is_action(value))
			return set_service_data(request,
						cJSON_DetachItemViaPointer(
							value, (cJSON *)json_member(value, "data")),
						error);
		if (is_layout(value))
			return request_put(request, "layout", TAKE_PTR(value), error);
	}
	if (takes_content && webhook_is_known(value))
		return notice_set(request, value, keys, error);
	cJSON_Delete(request->json);
	request->json = TAKE_PTR(value);
	return join_text_list(request, error);
}

static bool is_drawing_in_yaml(const cJSON *list)
{
	const cJSON *item = NULL;

	cJSON_ArrayForEach (item, list)
		if (json_member(item, "op") ||
		    (json_member(item, "type") &&
		     keypath_exists(item, "x|x_start|points|value|data|type=debug_grid")) ||
		    (cJSON_IsArray(item) && cJSON_IsString(item->child) &&
		     cJSON_IsNumber(item->child->next)))
			return true;
	return false;
}

/* Much prose is valid YAML: a shopping list, or "Text: call Bob" over "From: Alice". */
static bool is_request_in_yaml(const struct request *request, const cJSON *value)
{
	bool has_content = !request_takes_content(request);
	bool all_ours = true;
	const cJSON *member = NULL;

	if (!cJSON_IsObject(value))
		return cJSON_IsArray(value) && is_drawing_in_yaml(value);
	if (is_action(value))
		return true;
	cJSON_ArrayForEach (member, value) {
		const char *key = member->string;
		bool is_lower = !strpbrk(key, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
		bool is_content = is_lower && names_find(NAMES(content_names), key) >= 0;

		if (member->child && (is_content || strcmp(key, "payload") == 0 ||
				      strcmp(key, "row") == 0 || strcmp(key, "column") == 0))
			return true;
		has_content = has_content || (is_content && !cJSON_IsNull(member));
		all_ours = all_ours && is_lower && sniff_is_request_key(key);
	}
	return has_content && all_ours;
}

/* Whether YAML that is broken was meant as a request. */
static bool has_telling_line(const char *text)
{
	static const char *const starts[] = {"card:\n",	      "layout:\n",  "draw:\n",
					     "drawcustom:\n", "payload:\n", "row:\n",
					     "column:\n",     "- type: ",   "- op: "};

	for (const char *line = text; *line; line = strchrnul(line, '\n')) {
		line += strspn(line, " \n");
		for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
			if (strncmp(line, starts[i], strlen(starts[i])) == 0)
				return true;
	}
	return false;
}

/* Leaves *ret NULL if it is only text. A single line always is, if text can be shown. */
static int guess_yaml(const struct request *request, const char *text, cJSON **ret,
		      struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	enum document_start start = document_start(text);
	size_t length = strlen(text);

	if ((start != DOCUMENT_START_YAML && start != DOCUMENT_START_PAIR) ||
	    length > YAML_GUESS_BYTES_MOST ||
	    (request_takes_content(request) && !strchr(text, '\n') && start == DOCUMENT_START_PAIR))
		return 0;
	int r = document_parse(text, length, &value, error);
	if (r < 0)
		return has_telling_line(text) ? r : 0;
	if (is_request_in_yaml(request, value))
		*ret = TAKE_PTR(value);
	return 0;
}

static int set_text(struct request *request, const struct body *body, struct error *error)
{
	CLEANUP(free) char *text = NULL;
	cJSON *value = NULL;

	if (text_decode(body->data, body->length, &text) < 0)
		return error_no_memory(error);
	for (size_t end = strlen(text); end > 0 && text[end - 1] == '\n'; end--)
		text[end - 1] = '\0';

	int r = guess_yaml(request, text, &value, error);
	if (r < 0 || value)
		return r < 0 ? r : set_document(request, value, &body->keys, error);
	if (request->command == COMMAND_PAGE)
		return request_set_field(request, "page", text, error);
	return request_set_content(request, CONTENT_TEXT, text, strlen(text), error);
}

static int set_image(struct request *request, const struct body *body, struct error *error)
{
	close_cleanup(&request->fd);
	if (body->fd < 0)
		request->fd = client_memfd(body->data, body->length, error);
	else if ((request->fd = fcntl(body->fd, F_DUPFD_CLOEXEC, 0)) < 0 ||
		 lseek(body->fd, 0, SEEK_SET) < 0)
		return error_set(error, -EBUSY, "cannot pass the picture on: %m");
	if (request->fd < 0)
		return request->fd;
	return request_put(request, "image", cJSON_Parse("{\"fd\":true}"), error);
}

static int read_as(struct request *request, const struct body *body, struct error *error)
{
	cJSON *value = NULL;

	if (name_equal(body->as, "yaml") || name_equal(body->as, "json")) {
		int r = document_parse(body->data, body->length, &value, error);
		return r < 0 ? r : set_document(request, value, &body->keys, error);
	}
	int content = names_lookup(NAMES(content_names), body->as, "a kind of content", error);
	if (content < 0)
		return error_prefix(error, content, "as");
	if (content == CONTENT_IMAGE && sniff(body->data, body->length) != SNIFFED_ENCODED_IMAGE)
		return set_image(request, body, error);
	return request_set_content(request, (enum content)content, body->data, body->length, error);
}

/* "['Kitchen', 'Hall'] are on": a template has printed a list. No drawing is so flat. */
static bool is_printed_list(const struct body *body)
{
	const char *text = body->data;
	const char *end = memchr(text, ']', body->length);

	if (text[0] != '[' || !end || memchr(text + 1, '[', (size_t)(end - text)) ||
	    memchr(text, '{', (size_t)(end - text)))
		return false;
	const char *rest = end + 1;
	while (rest < text + body->length && json_is_blank(*rest))
		rest++;
	return text[1] == '\'' || (rest < text + body->length && !strchr(",]", *rest));
}

int body_read(struct request *request, const struct body *body, struct error *error)
{
	cJSON *value = NULL;

	if (body->length > LIMIT_REQUEST_BYTES)
		return error_set(error, -E2BIG, "the message is larger than the limit of %zu MiB",
				 LIMIT_REQUEST_BYTES / MEBIBYTE);

	enum sniffed kind = sniff(body->data, body->length);
	if (kind == SNIFFED_NOTHING)
		return 0;
	if (body->as)
		return read_as(request, body, error);
	if (kind == SNIFFED_IMAGE && request_takes_content(request))
		return set_image(request, body, error);
	if (kind == SNIFFED_IMAGE || kind == SNIFFED_ENCODED_IMAGE)
		return request_set_content(request, CONTENT_IMAGE, body->data, body->length, error);
	if (kind == SNIFFED_TEXT)
		return set_text(request, body, error);

	int r = json_parse(body->data, body->length, &value, error);
	if (r == -EINVAL && is_printed_list(body))
		return set_text(request, body, error);
	return r < 0 ? r : set_document(request, value, &body->keys, error);
}
