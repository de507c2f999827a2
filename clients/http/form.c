#include "http/form.h"

#include <microhttpd.h>
#include <string.h>

#include "base/text.h"
#include "bridge/notice.h"
#include "bridge/sniff.h"

int form_add(cJSON *form, const char *name, const char *value, size_t length, struct error *error)
{
	CLEANUP(free) char *text = NULL;

	if (*name == '\0')
		return 0;
	if (cJSON_GetArraySize(form) == FORM_FIELDS_MOST)
		return error_set(error, -E2BIG, "the form has more than the limit of %d fields",
				 FORM_FIELDS_MOST);
	if (value && text_decode(value, length, &text) < 0)
		return error_no_memory(error);
	if (!(text ? cJSON_AddStringToObject(form, name, text) : cJSON_AddNullToObject(form, name)))
		return error_no_memory(error);
	return 0;
}

/* Slack, Discord and Uptime Kuma each have a name for the field that holds their JSON. */
static cJSON *parse_wrapped(const cJSON *form)
{
	static const char *const names[] = {"payload", "payload_json", "data"};
	cJSON *value = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const char *text = reply_string(form, names[i]);
		if (sniff(text, strlen(text)) == SNIFFED_JSON &&
		    json_parse(text, strlen(text), &value, NULL) >= 0)
			return value;
	}
	return NULL;
}

/* Slack's plainest message has the form of a request of ours, but is none in this wrapping. */
static cJSON *unwrap(const cJSON *form)
{
	cJSON *value = parse_wrapped(form);

	if (json_member(value, "text") && !json_member(value, "mrkdwn"))
		cJSON_AddTrueToObject(value, "mrkdwn");
	return value;
}

bool form_is_webhook(const cJSON *form, const struct webhook_keys *keys)
{
	CLEANUP(cJSON_Delete) cJSON *wrapped = unwrap(form);

	return form->child &&
	       (webhook_keys_name_words(keys) || webhook_is_known(wrapped ? wrapped : form));
}

int form_set_webhook(struct request *request, const cJSON *form, const struct webhook_keys *keys,
		     struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *wrapped = unwrap(form);

	return notice_set(request, wrapped ? wrapped : form, keys, error);
}

static bool is_ours(const struct request *request, const cJSON *form)
{
	return cJSON_IsString(form->child) && sniff_is_request_key(form->child->string) &&
	       (!request_takes_content(request) || request_has_content(form));
}

int form_parse_encoded(const struct request *request, const struct body *body, cJSON **ret,
		       struct error *error)
{
	if (sniff(body->data, body->length) != SNIFFED_TEXT)
		return 0;

	CLEANUP(cJSON_Delete) cJSON *form = cJSON_CreateObject();
	CLEANUP(free) char *copy = strndup(body->data, body->length);
	if (!form || !copy)
		return error_no_memory(error);
	for (char *plus = strchr(copy, '+'); plus; plus = strchr(plus, '+'))
		*plus = ' ';

	int r = 0;
	for (char *rest = copy; rest && r >= 0;) {
		char *value = strsep(&rest, "&");
		char *name = strsep(&value, "=");

		MHD_http_unescape(name);
		if (value)
			MHD_http_unescape(value);
		r = form_add(form, name, value, value ? strlen(value) : 0, error);
	}
	if (r == -ENOMEM)
		return r;
	if (!is_ours(request, form) &&
	    !(request_takes_content(request) && form_is_webhook(form, &body->keys)))
		return 0;
	if (r >= 0)
		*ret = TAKE_PTR(form);
	return r;
}

int form_set_fields(struct request *request, const cJSON *form, struct error *error)
{
	int r = 0;

	for (const cJSON *field = form->child; field && r >= 0; field = field->next) {
		int index = names_find(option_names, field->string);
		bool is_flag = index >= 0 && !option_specs[index].argument;

		r = request_set_field(request, field->string,
				      cJSON_IsString(field) ? field->valuestring
				      : is_flag		    ? "true"
							    : "",
				      error);
	}
	return r;
}
