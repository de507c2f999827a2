/* What happens, told to the watchers, the log and systemd. */
#pragma once

#include "daemon/daemon.h"

/* {"event": name, "time": now}, to add to and give to event_send(), which frees it. NULL,
 * which cJSON puts up with, if nobody watches. */
cJSON *event_new(const struct daemon *daemon, const char *name);
void event_send(struct daemon *daemon, cJSON *event);

void events_refresh_started(struct daemon *daemon);
void events_refresh_shown(struct daemon *daemon);
void events_fault(struct daemon *daemon, const struct moment *now);
void events_recovered(struct daemon *daemon);
void events_scene_changed(struct daemon *daemon, const struct scene_changes *changes);
/* At the start of a refresh of SCOPE_MARKS, with what scene_marked_layers() gave before it. */
void events_marks_shown(struct daemon *daemon, uint32_t marked_before);
void events_temperature(struct daemon *daemon, double celsius);

/* After each decision: tells of a change of page or power, and logs warnings that are new. */
void events_update(struct daemon *daemon, const struct decision *decision,
		   const struct moment *now);
