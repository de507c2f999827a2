#pragma once

#include "daemon/daemon.h"

/* Derives the policy and the worker's limits from the settings. */
void reload_derive(struct daemon *daemon);

/* Reads the config again, and applies what can change while running. A bad one changes nothing. */
void reload_config(struct daemon *daemon);
