/* Picks values out of a stranger's JSON.
 *
 *   heartbeat.msg            a member of a member; a step on an array is taken on each item
 *   embeds.0.title           an item by its place
 *   blocks.type=header.text  only those objects whose member has that value
 *   summary,description      both
 *   message|msg              the first that gives anything; '|' binds loosest
 */
#pragma once

#include "base/buffer.h"
#include "protocol/json.h"

/* More than any panel holds. */
#define KEYPATH_BYTES_MOST 4000

/* Whether the path leads to anything but null or "". A NULL path never does. */
bool keypath_exists(const cJSON *root, const char *path);

/* Appends each value as a line, unless `out` has that line or is full. An object with a `value` and
 * a `name` or `title` gives "name: value". 0 or -ENOMEM. */
int keypath_lines(const cJSON *root, const char *path, struct buffer *out);

/* Appends one line by the same rules. */
int keypath_add_line(struct buffer *out, const char *line);
