#include "epctl/stream.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "epctl/content.h"
#include "epctl/exchange.h"
#include "epctl/input.h"
#include "epctl/output.h"
#include "protocol/json_scan.h"

/* Goes by the members and not by the event's name, so that a newer daemon's events read well. */
static void print_event(const cJSON *event)
{
	static const struct detail {
		const char *key, *before, *after; /* `after` is NULL for a duration */
	} details[] = {
		{"job", "job ", ""},
		{"layer", "layer ", ""},
		{"page", "page ", ""},
		{"client", "from ", ""},
		{"power", "", ""},
		{"celsius", "", " °C"},
		{"message", "", ""},
		{"eta", "due in ", NULL},
		{"retry_in", "next try in ", NULL},
		{"expected", "about ", NULL},
	};
	double seconds = field_number(event, "time");
	time_t when = (time_t)CLAMP(seconds, 0, sizeof(time_t) > 4 ? 1e11 : INT32_MAX);
	const char *name = FIELD_TEXT(event, "event");
	int gap = (int)(12 - MIN(strlen(name), 11));
	const char *separator = "";
	char clock[16] = "";
	struct tm local;

	if (localtime_r(&when, &local))
		strftime(clock, sizeof(clock), "%H:%M:%S", &local);
	printf("%s  %s", clock, name);
	for (const struct detail *at = details; at < details + ARRAY_SIZE(details); at++) {
		if (!json_member(event, at->key) || name_equal(FIELD_TEXT(event, at->key), ""))
			continue;
		printf("%*s%s%s%s", gap, separator, at->before,
		       at->after ? FIELD_TEXT(event, at->key) : FIELD_DURATION(event, at->key),
		       at->after ? at->after : "");
		gap = 0;
		separator = ", ";
	}
	if (json_member(event, "refresh"))
		printf("%*s%s", gap, separator[0] ? ": " : "", REFRESH_TEXT(event));
	else if (json_member(event, "reason"))
		printf("; %s", FIELD_TEXT(event, "reason"));
	putchar('\n');
}

/* Until the daemon or the reader goes. */
static int follow_events(struct client *client, bool as_json, struct error *error)
{
	while (fflush(stdout) == 0) {
		CLEANUP(cJSON_Delete) cJSON *event = NULL;

		int r = client_wait(client, USEC_NEVER, &event, error);
		if (r >= 0 && as_json)
			r = output_json(event, error);
		else if (r >= 0)
			print_event(event);
		if (r < 0)
			return r;
	}
	return EXIT_DONE;
}

int stream_watch(struct invocation *invocation, struct error *error)
{
	CLEANUP(client_free) struct client *client = NULL;
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;

	int r = input_set(invocation->request, "cmd", cJSON_CreateString("watch"), error);
	if (r >= 0)
		r = exchange_connect(invocation, &client, error);
	if (r >= 0)
		r = client_send(client, invocation->request, -1, error);
	if (r >= 0)
		r = exchange_wait(invocation, client, USEC_NEVER, &reply, error);
	if (r >= 0)
		r = client_reply_error(reply, error);
	if (r < 0)
		return r;
	if (!invocation->own[FLAG_JSON] && !invocation->own[FLAG_QUIET] && isatty(STDOUT_FILENO))
		puts("Watching; press Ctrl-C to stop.");
	return follow_events(client, invocation->own[FLAG_JSON], error);
}

/* How many replies are due. What is not JSON counts as one more request, which gets a refusal. */
static size_t count_requests(const char *text)
{
	size_t length = strlen(text);
	size_t count = 0;

	for (size_t at = 0, used = 0; text[at + strspn(text + at, " \t\n")]; at += used) {
		struct json_scan scan = {0};

		count++;
		if (json_scan_feed(&scan, text + at, length - at, &used, NULL) <= 0)
			break;
	}
	return count;
}

/* Prints each line that comes until the daemon closes. Returns the status of the first refusal. */
static int relay_replies(const struct invocation *invocation, struct client *client, size_t due,
			 struct error *error)
{
	int status = EXIT_DONE;

	for (size_t count = 0; fflush(stdout) == 0; count++) {
		CLEANUP(cJSON_Delete) cJSON *reply = NULL;

		int r = exchange_wait(invocation, client, USEC_NEVER, &reply, error);
		if (r == -ECONNRESET && (count >= due || status != EXIT_DONE))
			break;
		if (r >= 0)
			r = output_json(reply, error);
		if (r < 0)
			return r;
		r = json_member(reply, "event") ? 0 : client_reply_error(reply, error);
		if (r < 0)
			output_problem("", error->message);
		if (r < 0 && status == EXIT_DONE)
			status = (int)exit_status_for(r);
	}
	return status;
}

static bool is_yaml(const char *text)
{
	enum document_start start = document_start(text);

	return start == DOCUMENT_START_PAIR || start == DOCUMENT_START_YAML;
}

/* Replaces *text with a line of JSON for each document. */
static int convert_yaml(const char *path, char **text, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *documents = NULL;
	CLEANUP(buffer_clear) struct buffer lines = {0};

	int r = document_parse_stream(*text, &documents, error);
	if (r < 0)
		return error_prefix(error, r, "%s", input_name(path));
	if (buffer_reserve(&lines, 0) < 0)
		return error_no_memory(error);
	for (const cJSON *request = documents->child; request; request = request->next) {
		CLEANUP(free) char *line = cJSON_PrintUnformatted(request);
		if (!line || buffer_printf(&lines, "%s\n", line) < 0)
			return error_no_memory(error);
	}
	free(*text);
	*text = TAKE_PTR(lines.data);
	return 0;
}

int stream_raw(struct invocation *invocation, struct error *error)
{
	const char *path = invocation->operands[0];
	CLEANUP(client_free) struct client *client = NULL;
	CLEANUP(free) char *text = NULL;

	int r = input_text(path, &text, error);
	if (r >= 0 && is_yaml(text))
		r = convert_yaml(path, &text, error);
	if (r < 0)
		return r;
	size_t due = count_requests(text);
	if (due == 0)
		return error_set(error, -EINVAL, "%s: empty, where a request is expected",
				 input_name(path));

	r = content_attach(invocation, invocation->own[FLAG_IMAGE], error);
	if (r >= 0)
		r = exchange_connect(invocation, &client, error);
	if (r >= 0)
		r = client_send_text(client, text, strlen(text), invocation->picture_fd, error);
	if (r < 0)
		return r;
	client_finish(client);
	return relay_replies(invocation, client, due, error);
}
