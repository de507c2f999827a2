/* Notifications in other programs' formats, to a title and a message. */
#pragma once

#include "base/buffer.h"
#include "protocol/json.h"

/* Where a sender keeps things, as paths of bridge/keypath.h. Any may be NULL. */
struct webhook_keys {
	const char *title;
	const char *message;
	const char *firing;   /* exists while an alert fires */
	const char *resolved; /* exists when it has ended */
};

#define WEBHOOK_NTFY_LOUD "priority=4|priority=5|priority=high|priority=max|priority=urgent"

static inline bool webhook_keys_name_words(const struct webhook_keys *keys)
{
	return keys->title || keys->message;
}

enum notice_state {
	NOTICE_PLAIN,
	NOTICE_LOUD,   /* it should stand out, but no end will be told */
	NOTICE_FIRING, /* it should stand out until it is resolved */
	NOTICE_RESOLVED,
};

struct notice {
	struct buffer title;
	struct buffer message;
	enum notice_state state;
	uint32_t alert; /* the same for an alert's firing and its resolution */
};

/* Whether the body is in a known sender's format. A request of ours never is, even a wrong one. */
bool webhook_is_known(const cJSON *body);

/* Reads a body that is known, or for which `keys` names the message or the title. What `keys` names
 * takes the place of the sender's. Fills the zeroed *ret, which the caller clears in any case. */
int webhook_read(const cJSON *body, const struct webhook_keys *keys, struct notice *ret,
		 struct error *error);

void notice_clear(struct notice *notice);

static inline void notice_clear_cleanup(struct notice *notice)
{
	notice_clear(notice);
}
