#include "bridge/notice.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "bridge/sniff.h"

#define ALERT_Z 100

/* {"message": "Ding", "ttl": "2m"} was written for us. In a stranger's body, a "ttl" or a "region"
 * is about something else. */
static int keep_options(struct request *request, const cJSON *body, struct error *error)
{
	const cJSON *member = NULL;

	if (!json_member(body, "message"))
		return 0;
	cJSON_ArrayForEach (member, body)
		if (!name_equal(member->string, "message") && !sniff_is_request_key(member->string))
			return 0;
	cJSON_ArrayForEach (member, body)
		if ((names_find(option_names, member->string) >= 0 ||
		     name_equal(member->string, "id")) &&
		    !name_equal(member->string, "title") &&
		    request_put(request, member->string, cJSON_Duplicate(member, true), error) < 0)
			return -ENOMEM;
	return 0;
}

static int set_title(struct request *request, const char *lines, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer joined = {0};
	char title[sizeof((struct options){0}.title)];

	for (const char *at = lines; *at; at++)
		if ((*at == '\n' ? buffer_printf(&joined, ", ") : buffer_append(&joined, at, 1)) <
		    0)
			return error_no_memory(error);
	text_copy_line(title, sizeof(title), joined.data ? joined.data : "");
	return request_put(request, "title", cJSON_CreateString(title), error);
}

static int set_words(struct request *request, const struct notice *notice, struct error *error)
{
	static const char *const fallbacks[] = {[NOTICE_PLAIN] = "",
						[NOTICE_LOUD] = "Alert",
						[NOTICE_FIRING] = "Alert",
						[NOTICE_RESOLVED] = "Resolved"};
	const char *title = notice->title.length ? notice->title.data : "";
	const char *message = notice->message.length ? notice->message.data : "";

	if (*message == '\0') {
		message = title;
		title = "";
	}
	if (*title == '\0')
		title = fallbacks[notice->state];
	int r = request_put(request, "text", cJSON_CreateString(message), error);
	if (r >= 0 && *title)
		r = set_title(request, title, error);
	if (r >= 0 && (notice->state == NOTICE_LOUD || notice->state == NOTICE_FIRING))
		r = request_put(request, "alert", cJSON_CreateTrue(), error);
	return r;
}

int notice_set(struct request *request, const cJSON *body, const struct webhook_keys *keys,
	       struct error *error)
{
	CLEANUP(notice_clear) struct notice notice = {0};
	char layer[LAYER_NAME_SIZE];

	int r = webhook_read(body, keys, &notice, error);
	if (r >= 0)
		r = set_words(request, &notice, error);
	if (r >= 0 && (notice.state == NOTICE_FIRING || notice.state == NOTICE_RESOLVED)) {
		snprintf(layer, sizeof(layer), "alert-%08" PRIx32, notice.alert);
		r = request_put(request, "layer", cJSON_CreateString(layer), error);
		if (r >= 0)
			r = request_put(request, "z", cJSON_CreateNumber(ALERT_Z), error);
	}
	request->is_webhook = true;
	request->ends_alert = notice.state == NOTICE_RESOLVED;
	return r < 0 ? r : keep_options(request, body, error);
}
