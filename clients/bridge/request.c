#include "bridge/request.h"

#include <fcntl.h>
#include <string.h>

#include "base/text.h"
#include "bridge/sniff.h"
#include "lib/client.h"

static bool takes_content(const struct request *request)
{
	return request->command == COMMAND_SHOW || request->command == COMMAND_PREVIEW;
}

static bool has_content(const cJSON *object)
{
	for (size_t i = 0; i < CONTENT_COUNT; i++)
		if (json_member(object, content_names[i]))
			return true;
	return false;
}

/* Takes `value`, which may be NULL for lack of memory, in place of every spelling of `name`. */
static int set_member(cJSON *object, const char *name, cJSON *value, struct error *error)
{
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
	return set_member(request->json, "cmd", cJSON_CreateString(command), error);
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

	int r = set_member(request->json, "drawcustom", data, error);
	for (cJSON *member = r < 0 ? NULL : data->child, *next = NULL; member; member = next) {
		next = member->next;
		if (sniff_is_request_key(member->string) &&
		    names_find(NAMES(theirs), member->string) < 0)
			cJSON_AddItemToObject(request->json, member->string,
					      cJSON_DetachItemViaPointer(data, member));
	}
	return r;
}

static int set_json(struct request *request, const void *data, size_t length, struct error *error)
{
	cJSON *value = NULL;

	int r = json_parse(data, length, &value, error);
	if (r < 0)
		return r;
	if (!cJSON_IsObject(value))
		return set_member(request->json, is_drawcustom(value) ? "drawcustom" : "draw",
				  value, error);
	if (json_member(value, "payload") && !has_content(value))
		return set_service_data(request, value, error);
	cJSON_Delete(request->json);
	request->json = value;
	return 0;
}

static int set_string(struct request *request, const char *name, const void *data, size_t length,
		      struct error *error)
{
	CLEANUP(free) char *text = NULL;

	if (text_decode(data, length, &text) < 0)
		return error_no_memory(error);
	for (size_t end = strlen(text); end > 0 && text[end - 1] == '\n'; end--)
		text[end - 1] = '\0';
	return set_member(request->json, name, cJSON_CreateString(text), error);
}

static int set_image(struct request *request, const void *data, size_t length, int fd,
		     struct error *error)
{
	close_cleanup(&request->fd);
	if (fd < 0)
		request->fd = client_memfd(data, length, error);
	else if ((request->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0)) < 0 || lseek(fd, 0, SEEK_SET) < 0)
		return error_set(error, -EBUSY, "cannot pass the picture on: %m");
	if (request->fd < 0)
		return request->fd;
	return set_member(request->json, "image", cJSON_Parse("{\"fd\":true}"), error);
}

int request_set_body(struct request *request, const void *data, size_t length, int fd,
		     struct error *error)
{
	if (length > LIMIT_REQUEST_BYTES)
		return error_set(error, -E2BIG, "the message is larger than the limit of %zu MiB",
				 LIMIT_REQUEST_BYTES / MEBIBYTE);

	enum sniffed kind = sniff(data, length);
	if (kind == SNIFFED_NOTHING)
		return 0;
	if (kind == SNIFFED_JSON)
		return set_json(request, data, length, error);
	/* "doorbell" sent to `clear` most likely means one layer, and must not wipe them all. */
	if (!takes_content(request))
		return error_set(error, -EINVAL, "%s takes nothing, or options in JSON such as %s",
				 command_names[request->command],
				 request->command == COMMAND_CLEAR ? "{\"layer\":\"doorbell\"}"
								   : "{\"urgent\":true}");
	if (kind == SNIFFED_IMAGE)
		return set_image(request, data, length, fd, error);
	return set_string(request, kind == SNIFFED_TEXT ? "text" : "image", data, length, error);
}

static int set_content_field(struct request *request, enum content content, const char *value,
			     struct error *error)
{
	const char *name = content_names[content];
	cJSON *json = NULL;

	if (json_member(request->json, name))
		return error_set(error, -EINVAL, "%s: it is given twice", name);
	if (content == CONTENT_TEST_PATTERN)
		return set_member(request->json, name, cJSON_CreateTrue(), error);
	if (content != CONTENT_CARD && content != CONTENT_DRAW && content != CONTENT_DRAWCUSTOM)
		return set_string(request, name, value, strlen(value), error);

	int r = json_parse(value, strlen(value), &json, error);
	if (r < 0)
		return error_prefix(error, r, "%s", name);
	return set_member(request->json, name, json, error);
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
		return set_content_field(request, (enum content)index, value, error);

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

int request_finish(struct request *request, const char *client, struct error *error)
{
	const cJSON *member = NULL;
	bool unknown_keys = false;

	int r = pin_command(request, error);
	if (r < 0)
		return r;
	/* For a misspelt key the daemon has the better message. */
	cJSON_ArrayForEach (member, request->json)
		unknown_keys = unknown_keys || !sniff_is_request_key(member->string);
	if (takes_content(request) && !has_content(request->json) && !unknown_keys)
		return error_set(error, -EINVAL,
				 "there is nothing to %s; send text, a picture or a JSON request",
				 command_names[request->command]);
	if (json_member(request->json, "client"))
		return 0;
	return set_member(request->json, "client", cJSON_CreateString(client), error);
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
