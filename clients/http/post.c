#include "http/post.h"

#include <string.h>

#include "base/base64.h"
#include "bridge/keypath.h"
#include "bridge/notice.h"
#include "bridge/sniff.h"
#include "http/form.h"

/* The query, sorted by whom its fields are for. */
struct query {
	cJSON *options; /* for the request */
	cJSON *reading; /* for the bridge: how to read the body */
	cJSON *notice;	/* what the clients of ntfy, Gotify and Discord put there */
	bool is_foreign;
	struct error *error;
	int result;
};

static void query_clear_cleanup(struct query *query)
{
	cJSON_Delete(query->options);
	cJSON_Delete(query->reading);
	cJSON_Delete(query->notice);
}

static enum MHD_Result on_query_field(void *userdata, UNUSED enum MHD_ValueKind kind,
				      const char *name, const char *value)
{
	static const char *const reading[] = {"as", "title_key", "message_key", "firing_if",
					      "resolved_if"};
	static const char *const notice[] = {"message", "priority", "tags", "thread_id"};
	struct query *query = userdata;
	cJSON *form = query->options;

	if (names_find(NAMES(reading), name) >= 0)
		form = query->reading;
	else if (names_find(NAMES(notice), name) >= 0 ||
		 (query->is_foreign &&
		  (!sniff_is_request_key(name) || name_equal(name, "markdown"))))
		form = query->notice;
	query->result = form_add(form, name, value, value ? strlen(value) : 0, query->error);
	return query->result < 0 ? MHD_NO : MHD_YES;
}

static const char *header(struct MHD_Connection *connection, const char *name)
{
	const char *value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);

	return value ? value : "";
}

bool post_has_type(struct MHD_Connection *connection, const char *type)
{
	return strncasecmp(header(connection, "Content-Type"), type, strlen(type)) == 0;
}

static const char *given(const cJSON *form, const char *name)
{
	const char *value = reply_string(form, name);

	return *value ? value : NULL;
}

/* Where a library allows only ASCII in a header, ntfy's clients write =?UTF-8?B?BASE64?=. */
static int add_header(cJSON *notice, const char *key, const char *value, struct error *error)
{
	static const char start[] = "=?UTF-8?B?";
	CLEANUP(buffer_clear) struct buffer decoded = {0};

	if (strncasecmp(value, start, strlen(start)) == 0) {
		const char *rest = value + strlen(start);
		CLEANUP(free) char *encoded = strndup(rest, strcspn(rest, "?"));

		if (encoded && strcmp(rest + strlen(encoded), "?=") == 0 &&
		    base64_decode(&decoded, encoded, NULL) >= 0 && decoded.data)
			value = decoded.data;
	}
	return form_add(notice, key, value, strlen(value), error);
}

/* ntfy takes each of these with or without the "X-". A browser's Priority is such as "u=1". */
static int add_ntfy_headers(struct MHD_Connection *connection, cJSON *notice, struct error *error)
{
	static const char *const names[] = {"X-Title", "X-Priority", "X-Message"};
	int r = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names) && r >= 0; i++) {
		const char *key = names[i] + strlen("X-");
		const char *value = header(connection, names[i]);

		if (*value == '\0')
			value = header(connection, key);
		if (*value && !(name_equal(key, "priority") &&
				(strchr(value, '=') || name_equal(value, "i"))))
			r = add_header(notice, key, value, error);
	}
	return r;
}

/* The body is the message, or an attachment, or absent; the rest is in the query or the headers. */
static int set_loose_notice(const struct post *post, struct request *request, cJSON *notice,
			    struct error *error)
{
	const struct body *body = &post->body;
	int r = 0;

	if (!given(notice, "message"))
		r = form_add(notice, "message", body->data, body->length, error);
	/* Gotify's priorities run to 10, and ntfy's to 5. */
	if (r >= 0 && !given(notice, "token"))
		r = form_add(notice, "topic", "ntfy", strlen("ntfy"), error);
	return r < 0 ? r : notice_set(request, notice, &(struct webhook_keys){0}, error);
}

static bool is_loose_notice(const struct post *post, const cJSON *notice)
{
	enum sniffed kind = sniff(post->body.data, post->body.length);

	if (given(notice, "message"))
		return kind == SNIFFED_NOTHING || (post->is_foreign && kind != SNIFFED_JSON);
	return kind == SNIFFED_TEXT && !post->body.as && !post->form->child &&
	       (post->is_foreign || given(notice, "title") || given(notice, "priority"));
}

static int read_content(const struct post *post, struct request *request, cJSON *notice,
			struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *encoded = NULL;
	const struct webhook_keys *keys = &post->body.keys;
	int r = 0;

	if (!post->body.as && post_has_type(post->connection, "application/x-www-form-urlencoded"))
		r = form_parse_encoded(request, &post->body, &encoded, error);
	if (r < 0)
		return r;

	const cJSON *form = encoded ? encoded : post->form;
	if (request_takes_content(request) && form_is_webhook(form, keys))
		return form_set_webhook(request, form, keys, error);
	if (request_takes_content(request) && !encoded && is_loose_notice(post, notice))
		return set_loose_notice(post, request, notice, error);
	if (!encoded)
		r = body_read(request, &post->body, error);
	/* Apprise sends ntfy's JSON, but its priority as a header. */
	if (r >= 0 && request->is_webhook && json_member(request->json, "title") &&
	    keypath_exists(notice, WEBHOOK_NTFY_LOUD))
		r = request_put(request, "alert", cJSON_CreateTrue(), error);
	return r < 0 ? r : form_set_fields(request, form, error);
}

int post_read(const struct post *post, struct request *request, struct error *error)
{
	CLEANUP(query_clear)
	struct query query = {cJSON_CreateObject(),
			      cJSON_CreateObject(),
			      cJSON_CreateObject(),
			      post->is_foreign,
			      error,
			      0};
	struct post told = *post;

	if (!query.options || !query.reading || !query.notice)
		return error_no_memory(error);
	MHD_get_connection_values(post->connection, MHD_GET_ARGUMENT_KIND, on_query_field, &query);
	if (query.result < 0)
		return query.result;

	told.body.as = given(query.reading, "as");
	if (!told.body.as && strcasestr(header(post->connection, "Content-Type"), "yaml") &&
	    sniff(post->body.data, post->body.length) == SNIFFED_TEXT)
		told.body.as = "yaml";
	told.body.keys = (struct webhook_keys){
		given(query.reading, "title_key"), given(query.reading, "message_key"),
		given(query.reading, "firing_if"), given(query.reading, "resolved_if")};

	CLEANUP(cJSON_Delete) cJSON *notice = cJSON_Duplicate(query.notice, true);
	int r = notice ? add_ntfy_headers(post->connection, notice, error) : error_no_memory(error);
	if (r >= 0)
		r = read_content(&told, request, notice, error);
	/* Beside a request of ours they are mistakes, which this names. */
	if (r >= 0 && !request->is_webhook && !post->is_foreign)
		r = form_set_fields(request, query.notice, error);
	return r < 0 ? r : form_set_fields(request, query.options, error);
}
