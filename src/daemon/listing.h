/* What the daemon prints instead of running. */
#pragma once

#include "daemon/settings.h"

int listing_print_panels(struct error *error);
int listing_print_keys(struct error *error);

/* One line for a config that passed its checks; with `verbose`, every key. */
int listing_print_config(const struct settings *settings, bool verbose, struct error *error);
