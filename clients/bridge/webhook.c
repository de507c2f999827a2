#include "bridge/webhook.h"

#include <string.h>

#include "base/text.h"
#include "bridge/chat.h"
#include "bridge/keypath.h"
#include "protocol/options.h"

#define FNV_OFFSET UINT32_C(0x811C9DC5)
#define FNV_PRIME UINT32_C(0x01000193)

static int describe_alerts(const cJSON *body, struct buffer *out);

/* The first row whose `mark` exists is taken. */
/* clang-format off */
static const struct sender {
	const char *mark;
	struct webhook_keys keys;
	const char *loud;
	const char *alert; /* tells one alert from another; without it, the title does */
	const char *firing_words; /* follow the title */
	int (*describe)(const cJSON *body, struct buffer *out); /* if `keys` give no message */
	bool is_chat;	   /* the text has markup */
} senders[] = {
	/* Alertmanager and Grafana */
	{"alerts.labels",
	 {"title|commonLabels.alertname|alerts.status=firing.labels.alertname|alerts.labels.alertname",
	  "message", "status=firing", "status=resolved"},
	 .alert = "groupKey|alerts.0.labels.alertname", .describe = describe_alerts},
	/* Uptime Kuma. Its tests and its warnings about certificates have a "msg" alone. */
	{"heartbeat.status",
	 {"monitor.name", "heartbeat.msg|msg", "heartbeat.status=0", "heartbeat.status=1"},
	 .alert = "monitor.id|monitor.name", .firing_words = " is down"},
	/* Discord */
	{"embeds|content",
	 {"embeds.0.title|title", "content,embeds.title,embeds.description,embeds.fields", NULL, NULL},
	 .is_chat = true},
	/* Slack, whose "text" only stands in for blocks if there are any */
	{"blocks.type|attachments.blocks.type",
	 {"blocks.type=header.text.text|attachments.blocks.type=header.text.text",
	  "blocks.text.text,blocks.fields.text,attachments.blocks.text.text,"
	  "attachments.blocks.fields.text|text", NULL, NULL},
	 .loud = "attachments.color=danger", .is_chat = true},
	{"attachments.text|attachments.title|attachments.fallback|attachments.fields",
	 {"attachments.0.title",
	  "text,attachments.pretext,attachments.title,attachments.text,attachments.fields"
	  "|attachments.fallback", NULL, NULL},
	 .loud = "attachments.color=danger", .is_chat = true},
	/* ntfy */
	{"topic", {"title", "message", NULL, NULL}, .loud = WEBHOOK_NTFY_LOUD},
	/* Apprise, Gotify, Home Assistant's REST notifier, and many more */
	{"message|msg|body", {"title|subject", "message|msg|body", NULL, NULL},
	 .loud = "type=failure|priority=8|priority=9|priority=10"},
	/* Slack at its plainest, Mattermost and Rocket.Chat: see has_slack_key() */
	{NULL,
	 {"title", "text", NULL, NULL}, .is_chat = true},
};
/* clang-format on */

/* Alertmanager sends no message. This makes a line for each alert that is not over. */
static int describe_alerts(const cJSON *body, struct buffer *out)
{
	const cJSON *alerts = json_member(body, "alerts");
	const cJSON *alert = NULL;
	const cJSON *last = NULL;
	size_t count = 0;

	if (cJSON_GetArraySize(alerts) > 1 && keypath_exists(body, "commonAnnotations.summary"))
		return keypath_lines(
			body, "commonAnnotations.summary,alerts.status=firing.labels.instance",
			out);
	cJSON_ArrayForEach (alert, alerts) {
		CLEANUP(buffer_clear) struct buffer what = {0};
		CLEANUP(buffer_clear) struct buffer line = {0};

		if (keypath_exists(alert, "status=resolved"))
			continue;
		last = alert;
		count++;
		if (keypath_lines(alert,
				  "annotations.summary|annotations.description|annotations.message",
				  &what) < 0 ||
		    keypath_lines(alert, "labels.instance", &line) < 0)
			return -ENOMEM;
		if (line.data && what.data && strstr(what.data, line.data))
			buffer_clear(&line);
		if ((what.data &&
		     buffer_printf(&line, "%s%s", line.data ? ": " : "", what.data) < 0) ||
		    (line.data && keypath_add_line(out, line.data) < 0))
			return -ENOMEM;
	}
	if (count == 1 && keypath_exists(last, "annotations.summary"))
		return keypath_lines(last, "annotations.description", out);
	return 0;
}

/* ntfy has a flag called "markdown". */
static bool has_our_content(const cJSON *body, bool but_text)
{
	for (size_t i = 0; i < CONTENT_COUNT; i++) {
		const cJSON *value = json_member(body, content_names[i]);

		if (value && !(i == CONTENT_TEXT && but_text) &&
		    !(cJSON_IsBool(value) && i != CONTENT_TEST_PATTERN))
			return true;
	}
	return false;
}

/* Even one that is null or empty: libraries send them all. */
static bool has_slack_key(const cJSON *body)
{
	static const char *const keys[] = {
		"alias",	 "as_user",   "attachments",  "blocks",	      "channel",
		"icon_emoji",	 "icon_url",  "link_names",   "mrkdwn",	      "parse",
		"response_type", "thread_ts", "unfurl_links", "unfurl_media", "username"};
	const cJSON *member = NULL;

	cJSON_ArrayForEach (member, body)
		if (names_find(NAMES(keys), member->string) >= 0)
			return true;
	return false;
}

static bool has_our_option(const cJSON *body)
{
	const cJSON *member = NULL;

	cJSON_ArrayForEach (member, body)
		if (names_find(option_names, member->string) >= 0 &&
		    !name_equal(member->string, "title"))
			return true;
	return false;
}

static const struct sender *find_sender(const cJSON *body)
{
	if (!cJSON_IsObject(body) || json_member(body, "cmd"))
		return NULL;
	for (const struct sender *row = senders; row < senders + ARRAY_SIZE(senders); row++) {
		/* {"text": "a", "content": "b"} and {"text": "a", "ttl": 5, "channel": "b"} are
		 * requests of ours, with a mistake. */
		bool takes_text = strstr(row->keys.message, "text") && !has_our_option(body);

		if ((row->mark ? keypath_exists(body, row->mark) : has_slack_key(body)) &&
		    !has_our_content(body, takes_text) &&
		    (row->describe || keypath_exists(body, row->keys.message)))
			return row;
	}
	return NULL;
}

bool webhook_is_known(const cJSON *body)
{
	return find_sender(body) != NULL;
}

/* Grafana's stock message lists every value, label and link of every alert. */
static bool is_stock_message(const struct buffer *message)
{
	return message->data && strncmp(message->data, "**Firing**\n", 11) == 0;
}

/* For the formats that carry no more than that. */
static int condense_stock_message(struct buffer *message)
{
	static const char *const wanted[] = {
		" - summary = ", " - description = ", " - instance = "};
	CLEANUP(buffer_clear) struct buffer lines = {0};

	if (!is_stock_message(message))
		return 0;
	char *over = strstr(message->data, "\n**Resolved**\n");
	if (over)
		*over = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(wanted) && lines.length == 0; i++)
		for (const char *at = message->data; (at = strstr(at, wanted[i]));) {
			at += strlen(wanted[i]);
			CLEANUP(free) char *line = strndup(at, strcspn(at, "\n"));
			if (!line || keypath_add_line(&lines, line) < 0)
				return -ENOMEM;
		}
	buffer_clear(message);
	*message = lines;
	lines = (struct buffer){0};
	return 0;
}

/* Puts the trimmed `text`, which lies within the buffer, in the place of the whole. */
static void keep(struct buffer *buffer, char *text)
{
	text = text_trim(text);
	buffer->length = strlen(text);
	memmove(buffer->data, text, buffer->length + 1);
}

/* In whatever format Alertmanager and Grafana send, their stock title is "[FIRING:2] GROUP (other
 * labels)" or "[RESOLVED] GROUP (other labels)". Only the group is the same in both. */
static void read_stock_title(struct notice *notice)
{
	char *title = notice->title.data;
	char *name = title ? strchr(title, ']') : NULL;
	bool firing = name && strncmp(title, "[FIRING:", 8) == 0;

	if (!firing && (!name || strncmp(title, "[RESOLVED]", 10) != 0))
		return;
	notice->state = firing ? NOTICE_FIRING : NOTICE_RESOLVED;
	name = text_trim(name + 1);
	char *others = *name == '(' ? strrchr(name++, ')') : strstr(name, " (");
	if (others)
		*others = '\0';
	keep(&notice->title, name);
}

/* A path for the message may pass the title on its way. */
static void drop_title_line(struct notice *notice)
{
	struct buffer *message = &notice->message;
	size_t length = notice->title.length;

	for (char *line = length ? message->data : NULL; line; line = strchr(line, '\n')) {
		line += *line == '\n';
		if (strncmp(line, notice->title.data, length) != 0 || !strchr("\n", line[length]))
			continue;
		const char *rest = line + length + (line[length] == '\n');
		memmove(line, rest, strlen(rest) + 1);
		keep(message, message->data);
		return;
	}
}

static void unmark(struct buffer *text)
{
	if (!text->data)
		return;
	chat_unmark(text->data);
	keep(text, text->data);
}

static int read_words(const cJSON *body, const struct sender *sender, struct notice *notice)
{
	if (keypath_lines(body, sender->keys.title, &notice->title) < 0 ||
	    keypath_lines(body, sender->keys.message, &notice->message) < 0)
		return -ENOMEM;
	drop_title_line(notice);
	if (sender->describe && is_stock_message(&notice->message))
		buffer_clear(&notice->message);
	int r = sender->describe && notice->message.length == 0
			? sender->describe(body, &notice->message)
			: condense_stock_message(&notice->message);
	if (sender->is_chat) {
		unmark(&notice->title);
		unmark(&notice->message);
	}
	read_stock_title(notice);
	return r;
}

static int identify(const cJSON *body, const struct sender *sender, struct notice *notice)
{
	CLEANUP(buffer_clear) struct buffer named = {0};

	if (keypath_lines(body, sender->alert, &named) < 0)
		return -ENOMEM;
	const struct buffer *name = named.length ? &named : &notice->title;
	notice->alert = FNV_OFFSET;
	for (size_t i = 0; i < name->length; i++)
		notice->alert = (notice->alert ^ (uint8_t)name->data[i]) * FNV_PRIME;
	return 0;
}

static int nothing_found(const cJSON *body, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer keys = {0};

	for (const cJSON *member = cJSON_IsObject(body) ? body->child : NULL;
	     member && keys.length < 200; member = member->next)
		buffer_printf(&keys, "%s%.40s", keys.length ? ", " : "; the body's keys are ",
			      member->string);
	return error_set(
		error, -EINVAL,
		"the webhook has no words where they were looked for; name their keys with "
		"message_key and title_key%s",
		keys.data ? keys.data : "");
}

/* Its Test button sends an alert that is never resolved. */
static bool is_test_of_grafana(const struct notice *notice)
{
	return notice->title.data && notice->message.data &&
	       strstr(notice->title.data, "TestAlert") &&
	       strstr(notice->message.data, "Notification test");
}

static void override(const char **path, const char *given)
{
	if (given)
		*path = given;
}

int webhook_read(const cJSON *body, const struct webhook_keys *keys, struct notice *ret,
		 struct error *error)
{
	const struct sender *known = find_sender(body);
	struct sender sender = known ? *known : (struct sender){0};

	override(&sender.keys.title, keys->title);
	override(&sender.keys.message, keys->message);
	override(&sender.keys.firing, keys->firing);
	override(&sender.keys.resolved, keys->resolved);
	if (keypath_exists(body, sender.loud))
		ret->state = NOTICE_LOUD;
	if (read_words(body, &sender, ret) < 0 || identify(body, &sender, ret) < 0)
		return error_no_memory(error);

	if (keypath_exists(body, sender.keys.resolved))
		ret->state = NOTICE_RESOLVED;
	else if (keypath_exists(body, sender.keys.firing))
		ret->state = sender.keys.resolved ? NOTICE_FIRING : NOTICE_LOUD;
	if (ret->state != NOTICE_RESOLVED && ret->title.length + ret->message.length == 0)
		return nothing_found(body, error);
	if (ret->state == NOTICE_FIRING && is_test_of_grafana(ret))
		ret->state = NOTICE_LOUD;
	if (ret->state == NOTICE_FIRING && sender.firing_words && ret->title.length &&
	    buffer_printf(&ret->title, "%s", sender.firing_words) < 0)
		return error_no_memory(error);
	return 0;
}

void notice_clear(struct notice *notice)
{
	buffer_clear(&notice->title);
	buffer_clear(&notice->message);
}
