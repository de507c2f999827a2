/* Which of the panel's wires goes where, for a config. */
#pragma once

#include "config/config.h"
#include "protocol/json.h"

void wiring_print(const struct config_bus *bus);

/* Appends {"wire","line","header_pin"} for each; the last is null off a Raspberry Pi's header. */
void wiring_to_json(const struct config_bus *bus, cJSON *array);
