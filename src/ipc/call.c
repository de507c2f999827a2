#include "ipc/call.h"

#include <string.h>

struct call *call_new(void)
{
	struct call *call = calloc(1, sizeof(*call));

	if (call)
		call->fd = -1;
	return call;
}

void call_free(struct call *call)
{
	request_clear(&call->request);
	buffer_clear(&call->reply);
	close_cleanup(&call->fd);
	free(call);
}

static void drop_content(struct call *call)
{
	request_drop_text(&call->request);
	close_cleanup(&call->fd);
}

void call_accept(struct call *call)
{
	drop_content(call);
	call->state = CALL_ACCEPTED;
	if (call->changed)
		call->changed(call->userdata);
}

cJSON *reply_new(void)
{
	cJSON *reply = cJSON_CreateObject();

	cJSON_AddTrueToObject(reply, "ok");
	return reply;
}

void reply_add_warnings(cJSON *reply, const struct warnings *warnings)
{
	cJSON *list = cJSON_AddArrayToObject(reply, "warnings");

	for (unsigned i = 0; list && i < warnings->count; i++)
		cJSON_AddItemToArray(list, cJSON_CreateString(warnings->messages[i]));
}

void call_reply(struct call *call, cJSON *reply)
{
	static const char no_memory[] =
		"{\"ok\":false,\"error\":{\"code\":\"internal\",\"message\":\"out of memory\"}}";

	if (call->request.id)
		cJSON_AddRawToObject(reply, "id", call->request.id);
	CLEANUP(free) char *line = cJSON_PrintUnformatted(reply);
	cJSON_Delete(reply);
	if (call_is_abandoned(call)) {
		call_free(call);
		return;
	}
	buffer_printf(&call->reply, "%s\n", line ? line : no_memory);
	drop_content(call);
	call->state = CALL_ANSWERED;
	call->changed(call->userdata);
}

void call_fail(struct call *call, const struct error *error)
{
	cJSON *reply = cJSON_CreateObject();

	cJSON_AddFalseToObject(reply, "ok");
	cJSON *details = cJSON_AddObjectToObject(reply, "error");
	cJSON_AddStringToObject(details, "code", error_code_name(error->number));
	cJSON_AddStringToObject(details, "message", error->message);
	call_reply(call, reply);
}

void call_fail_no_memory(struct call *call)
{
	call_fail(call, &(struct error){-ENOMEM, "out of memory"});
}

void call_start_watch(struct call *call)
{
	call->starts_watch = true;
	call_reply(call, reply_new());
}
