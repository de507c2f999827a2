/* Takes the temperature when the policy asks for it, from a file or from the panel. */
#pragma once

#include "daemon/daemon.h"

/* `measured` is called with the daemon when a file has been read. Needs the device open. */
int thermometer_open(struct daemon *daemon, void (*measured)(void *daemon));
void thermometer_close(struct daemon *daemon);

/* Forgets the readings, and follows the config anew. */
void thermometer_reset(struct daemon *daemon);

/* Begins ACTIVITY_MEASURE. */
int thermometer_start(struct daemon *daemon, struct error *error);

/* After the panel has measured or refreshed. */
void thermometer_read_panel(struct daemon *daemon, const struct moment *now);
