/* Home Assistant's MQTT discovery: one retained message for each entity, all of one device. */
#pragma once

#include "mqtt/broker.h"

/* `status` is the daemon's, for the model and the version. */
void discovery_announce(struct broker *broker, const struct config *config, const cJSON *status);
