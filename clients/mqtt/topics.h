/* The topics that carry commands, and which retained message of each has been acted on.
 *
 * A broker sends a topic's retained message at every subscription. It is news only if it was
 * published while the bridge was away, so the bridge keeps a digest of it. But a message that
 * arrives live does not say whether it was retained. So after each, the bridge subscribes again,
 * and notes what the broker then sends without acting on it. */
#pragma once

#include "mqtt/config.h"
#include "protocol/options.h"

#define TOPIC_KINDS 6

struct topic {
	char name[TOPIC_SIZE];
	enum command command;
	const char *as;	   /* what every message is, or NULL if its bytes decide */
	uint64_t retained; /* the digest of what the broker holds; 0 for nothing */
	uint64_t last;	   /* of the last live message, until the broker has said what it holds */
	bool live;	   /* this connection has brought a live message */
};

struct topics {
	struct topic all[TOPIC_KINDS * (GROUPS_MOST + 1)]; /* in the order of subscribing */
	size_t count;
	uint64_t seed;
	bool changed;
	bool warned;
	const struct config *config;
};

/* Lists the topics, and reads what was saved. A missing or damaged file means nothing was seen. */
void topics_init(struct topics *topics, const struct config *config);

/* NULL for a topic that is none of these. */
struct topic *topics_find(struct topics *topics, const char *name);

void topics_reconnected(struct topics *topics);

struct verdict {
	bool act;
	bool subscribe_again;
};

struct verdict topics_judge(struct topics *topics, struct topic *topic, const void *data,
			    size_t length, bool retain_flag);

/* Writes the digests if a retained message has changed, or with `leaving` if a live one is not
 * settled. Call it only when the daemon has every message judged so far. A failure is logged once.
 */
void topics_save(struct topics *topics, bool leaving);
