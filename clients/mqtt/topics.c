#include "mqtt/topics.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "bridge/service.h"

#define FILE_HEADER "epaper-mqtt retained 1\n"
#define FILE_BYTES_MOST 65536

#define FNV_OFFSET UINT64_C(0xCBF29CE484222325)
#define FNV_PRIME UINT64_C(0x100000001B3)

/* FNV-1a, and never 0. It need only tell one message from the next. */
static uint64_t digest(uint64_t hash, const void *data, size_t length)
{
	for (size_t i = 0; i < length; i++)
		hash = (hash ^ ((const uint8_t *)data)[i]) * FNV_PRIME;
	return hash ? hash : 1;
}

static void file_path(const struct topics *topics, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s.retained", topics->config->state_dir, topics->config->name);
}

/* After the header, a line for each topic: two digests in hex, and its name. */
static void load(struct topics *topics)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	char path[PATH_MAX];

	file_path(topics, path);
	if (io_read_file(path, FILE_BYTES_MOST, &text) < 0 || text.length < strlen(FILE_HEADER) ||
	    memcmp(text.data, FILE_HEADER, strlen(FILE_HEADER)) != 0)
		return;
	for (char *rest = text.data + strlen(FILE_HEADER); rest;) {
		char *at = strsep(&rest, "\n");
		uint64_t retained = strtoull(at, &at, 16);
		uint64_t last = strtoull(at, &at, 16);
		struct topic *topic = *at == ' ' ? topics_find(topics, at + 1) : NULL;

		if (topic) {
			topic->retained = retained;
			topic->last = last;
		}
	}
}

void topics_init(struct topics *topics, const struct config *config)
{
	/* Of several new retained messages the last wins: `show` over `clear`, and the panel's own
	 * over a group's. */
	static const struct {
		const char *leaf;
		enum command command;
		const char *as;
	} kinds[TOPIC_KINDS] = {
		{"clear", COMMAND_CLEAR, NULL},	    {"text", COMMAND_SHOW, "text"},
		{"show", COMMAND_SHOW, NULL},	    {"page", COMMAND_PAGE, NULL},
		{"refresh", COMMAND_REFRESH, NULL}, {"preview", COMMAND_PREVIEW, NULL},
	};
	const char *socket = config->common.socket ? config->common.socket : "";

	/* Another broker's messages are all new, and so are they all to another daemon. */
	*topics = (struct topics){.config = config};
	topics->seed =
		digest(FNV_OFFSET + (uint64_t)config->port, config->host, strlen(config->host));
	topics->seed = digest(topics->seed, socket, strlen(socket));

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		for (size_t j = 0; j <= config->group_count; j++) {
			struct topic *topic = &topics->all[topics->count++];
			topic->command = kinds[i].command;
			topic->as = kinds[i].as;
			snprintf(topic->name, sizeof(topic->name), "%s/%s/%s", config->prefix,
				 j < config->group_count ? config->groups[j] : config->name,
				 kinds[i].leaf);
		}
	load(topics);
}

struct topic *topics_find(struct topics *topics, const char *name)
{
	for (size_t i = 0; i < topics->count; i++)
		if (strcmp(topics->all[i].name, name) == 0)
			return &topics->all[i];
	return NULL;
}

void topics_reconnected(struct topics *topics)
{
	for (size_t i = 0; i < topics->count; i++)
		topics->all[i].live = false;
}

static void set_retained(struct topics *topics, struct topic *topic, uint64_t value)
{
	topics->changed = topics->changed || topic->retained != value;
	topic->retained = value;
	topic->last = 0;
}

struct verdict topics_judge(struct topics *topics, struct topic *topic, const void *data,
			    size_t length, bool retain_flag)
{
	uint64_t value = length > 0 ? digest(topics->seed, data, length) : 0;
	bool known = value == topic->retained;

	if (retain_flag) {
		bool news = !topic->live && !known && value != topic->last;
		set_retained(topics, topic, value);
		return (struct verdict){.act = news};
	}
	topic->live = true;
	/* An empty message is how a retained one is deleted. If it was not, the broker will say. */
	if (length == 0)
		set_retained(topics, topic, 0);
	topic->last = known ? 0 : value;
	bool may_be_empty = topic->command == COMMAND_CLEAR || topic->command == COMMAND_REFRESH;
	return (struct verdict){.act = length > 0 || may_be_empty, .subscribe_again = !known};
}

void topics_save(struct topics *topics, bool leaving)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	char path[PATH_MAX];

	for (size_t i = 0; i < topics->count && leaving; i++)
		topics->changed = topics->changed || topics->all[i].last != 0;
	if (!topics->changed)
		return;
	topics->changed = false;

	int r = buffer_printf(&text, FILE_HEADER);
	for (const struct topic *topic = topics->all; topic < topics->all + topics->count; topic++)
		if (r >= 0 && (topic->retained || topic->last))
			r = buffer_printf(&text, "%016" PRIx64 " %016" PRIx64 " %s\n",
					  topic->retained, topic->last, topic->name);
	file_path(topics, path);
	if (r >= 0)
		r = io_make_directories(topics->config->state_dir, 0700);
	if (r >= 0)
		r = io_replace_file(path, text.data, text.length, 0600, true);
	if (r < 0 && !topics->warned)
		log_line("cannot write %s: %s; retained messages will be shown again after a "
			 "restart "
			 "until state-dir is writable",
			 path, strerror(-r));
	topics->warned = r < 0;
}
