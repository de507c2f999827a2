#include "bridge/request.h"

#include <string.h>

#include "base/text.h"
#include "bridge/sniff.h"
#include "protocol/document.h"

bool request_takes_content(const struct request *request)
{
	return request->command == COMMAND_SHOW || request->command == COMMAND_PREVIEW;
}

bool request_has_content(const cJSON *object)
{
	for (size_t i = 0; i < CONTENT_COUNT; i++)
		if (json_member(object, content_names[i]))
			return true;
	return false;
}

int request_put(struct request *request, const char *name, cJSON *value, struct error *error)
{
	cJSON *object = request->json;

	for (cJSON *member = object->child, *next = NULL; member; member = next) {
		next = member->next;
		if (name_equal(member->string, name))
			cJSON_Delete(cJSON_DetachItemViaPointer(object, member));
	}
	if (value && cJSON_AddItemToObject(object, name, value))
		return 0;
	cJSON_Delete(value);
	return error_no_memory(error);
}

static int pin_command(struct request *request, struct error *error)
{
	const char *command = command_names[request->command];
	const cJSON *member = NULL;

	cJSON_ArrayForEach (member, request->json) {
		if (!name_equal(member->string, "cmd") || cJSON_IsNull(member))
			continue;
		if (!cJSON_IsString(member) || !name_equal(member->valuestring, command))
			return error_set(error, -EINVAL,
					 "cmd: only \"%s\" is taken here; leave \"cmd\" out, since "
					 "the route or topic names the command",
					 command);
	}
	return request_put(request, "cmd", cJSON_CreateString(command), error);
}

int request_new(enum command command, struct request **ret, struct error *error)
{
	CLEANUP(request_free) struct request *request = malloc(sizeof(*request));
	if (!request)
		return error_no_memory(error);
	*request = (struct request){.command = command, .json = cJSON_CreateObject(), .fd = -1};
	if (!request->json)
		return error_no_memory(error);

	int r = pin_command(request, error);
	if (r >= 0)
		*ret = TAKE_PTR(request);
	return r;
}

void request_free(struct request *request)
{
	cJSON_Delete(request->json);
	close_cleanup(&request->fd);
	free(request);
}

static int set_string(struct request *request, const char *name, const void *data, size_t length,
		      struct error *error)
{
	CLEANUP(free) char *text = NULL;

	if (text_decode(data, length, &text) < 0)
		return error_no_memory(error);
	for (size_t end = strlen(text); end > 0 && text[end - 1] == '\n'; end--)
		text[end - 1] = '\0';
	return request_put(request, name, cJSON_CreateString(text), error);
}

static bool is_document(enum content content, const void *data, size_t length)
{
	CLEANUP(free) char *text = NULL;

	/* The daemon reads the other forms that a table may have. */
	if (content == CONTENT_TABLE || content == CONTENT_CHART)
		return text_decode(data, length, &text) >= 0 &&
		       document_start(text) == DOCUMENT_START_YAML;
	return content == CONTENT_CARD || content == CONTENT_DRAW ||
	       content == CONTENT_DRAWCUSTOM || content == CONTENT_LAYOUT;
}

int request_set_content(struct request *request, enum content content, const void *data,
			size_t length, struct error *error)
{
	const char *name = content_names[content];
	cJSON *json = NULL;

	/* "doorbell" sent to `clear` most likely means one layer, and must not wipe them all. */
	if (!request_takes_content(request))
		return error_set(error, -EINVAL, "%s takes nothing, or options in JSON such as %s",
				 command_names[request->command],
				 request->command == COMMAND_CLEAR ? "{\"layer\":\"doorbell\"}"
								   : "{\"urgent\":true}");
	if (json_member(request->json, name))
		return error_set(error, -EINVAL, "%s: it is given twice", name);
	if (content == CONTENT_TEST_PATTERN)
		return request_put(request, name, cJSON_CreateTrue(), error);
	if (!is_document(content, data, length))
		return set_string(request, name, data, length, error);

	int r = document_parse(data, length, &json, error);
	/* A file of CSV may begin as YAML does. */
	if (r == -EINVAL && (content == CONTENT_TABLE || content == CONTENT_CHART))
		return set_string(request, name, data, length, error);
	if (r < 0)
		return error_prefix(error, r, "%s", name);
	return request_put(request, name, json, error);
}

int request_set_field(struct request *request, const char *name, const char *value,
		      struct error *error)
{
	struct options options = options_default();

	if (name_equal(name, "id"))
		return set_string(request, "id", value, strlen(value), error);
	if (name_equal(name, "cmd")) {
		int r = pin_command(request, error);
		return r < 0 ? r : set_string(request, "cmd", value, strlen(value), error);
	}
	int index = names_find(NAMES(content_names), name);
	if (index >= 0)
		return request_set_content(request, (enum content)index, value, strlen(value),
					   error);

	index = names_find(option_names, name);
	if (index < 0 && !names_nearest(option_names, name) &&
	    names_nearest(NAMES(content_names), name))
		return names_lookup(NAMES(content_names), name, "an option", error);
	if (index < 0)
		return names_lookup(option_names, name, "an option", error);

	const struct option_spec *spec = &option_specs[index];
	/* An empty value, as a template leaves it, keeps whatever the body said. */
	if (*value == '\0')
		return 0;
	int r = set_string(request, spec->name, value, strlen(value), error);
	return r < 0 ? r
		     : options_set(&options, spec, json_member(request->json, spec->name), error);
}

static void turn_into_clear(struct request *request)
{
	static const char *const kept[] = {"layer", "id", "client", "wait", "urgent", "refresh"};

	for (cJSON *member = request->json->child, *next = NULL; member; member = next) {
		next = member->next;
		if (names_find(NAMES(kept), member->string) < 0)
			cJSON_Delete(cJSON_DetachItemViaPointer(request->json, member));
	}
	request->command = COMMAND_CLEAR;
}

int request_finish(struct request *request, const char *client, struct error *error)
{
	const cJSON *member = NULL;
	const char *unknown_key = NULL;
	bool near_content = false;

	/* Without a layer, it would clear them all. */
	if (request->ends_alert && request->command == COMMAND_SHOW) {
		struct options options = options_default();
		const struct option_spec *spec = &option_specs[names_find(option_names, "layer")];
		const cJSON *layer = json_member(request->json, "layer");

		if (!layer || options_set(&options, spec, layer, NULL) < 0 ||
		    options.layer[0] == '\0')
			return error_set(error, -EINVAL, "layer: an alert needs one with a name");
		turn_into_clear(request);
	}

	int r = pin_command(request, error);
	if (r < 0)
		return r;
	/* For a misspelt key the daemon has the better message. */
	cJSON_ArrayForEach (member, request->json) {
		if (!unknown_key && !sniff_is_request_key(member->string))
			unknown_key = member->string;
		near_content = near_content ||
			       names_find(NAMES(content_names), member->string) >= 0 ||
			       names_nearest(NAMES(content_names), member->string);
	}
	if (request_takes_content(request) && !request_has_content(request->json) && !unknown_key)
		return error_set(error, -EINVAL,
				 "there is nothing to %s; send text, a picture or a JSON request",
				 command_names[request->command]);
	/* With nothing like content in it, it is no slip of the pen. */
	if (request_takes_content(request) && unknown_key && !near_content)
		return error_set(
			error, -EINVAL,
			"\"%.60s\" is not a key of a request, and this is no known sender's "
			"webhook; "
			"over HTTP, name its keys with message_key and title_key in the URL",
			unknown_key);
	if (json_member(request->json, "client"))
		return 0;
	return request_put(request, "client", cJSON_CreateString(client), error);
}

cJSON *reply_from_error(const struct error *error)
{
	bool away = error->number == -ECONNREFUSED || error->number == -ECONNRESET;
	CLEANUP(cJSON_Delete) cJSON *reply = cJSON_CreateObject();

	cJSON *detail = cJSON_AddFalseToObject(reply, "ok")
				? cJSON_AddObjectToObject(reply, "error")
				: NULL;
	if (!cJSON_AddStringToObject(detail, "code",
				     away ? "unavailable" : error_code_name(error->number)) ||
	    !cJSON_AddStringToObject(detail, "message", error->message))
		return NULL;
	return TAKE_PTR(reply);
}

const char *reply_error_code(const cJSON *reply)
{
	if (cJSON_IsTrue(json_member(reply, "ok")))
		return NULL;
	return reply_string(json_member(reply, "error"), "code");
}

const char *reply_string(const cJSON *object, const char *name)
{
	const char *text = cJSON_GetStringValue(json_member(object, name));

	return text ? text : "";
}
