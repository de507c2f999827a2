/* The connection to the broker: libmosquitto on the bridge's event loop. It comes back by itself,
 * always with a clean session, so that no old notice is queued for it. The last will is "offline"
 * on the availability topic. */
#pragma once

#include <mosquitto.h>

#include "bridge/service.h"
#include "mqtt/config.h"

struct broker_handlers {
	void (*connected)(void *userdata); /* each time; the place to subscribe */
	void (*message)(const struct mosquitto_message *message, void *userdata);
	void *userdata;
};

struct broker;
int broker_new(struct service *service, const struct config *config,
	       struct broker_handlers handlers, struct broker **ret, struct error *error);

/* Says "offline", and disconnects. Call it last: in the middle of an attempt to connect, it ends
 * the process. */
void broker_free(struct broker *broker);

bool broker_is_connected(const struct broker *broker);

/* 1, or 0 if the broker allows no more. */
int broker_qos(const struct broker *broker);

/* These do nothing while there is no connection. What the broker refuses is logged. */
void broker_subscribe(struct broker *broker, const char *topic);

/* Mosquitto grants a subscription that its access rules deny, and then sends nothing. So this
 * publishes an empty message, which the handler does not get, and logs if it does not come back. */
void broker_probe(struct broker *broker, const char *topic);

/* False if the message is over the broker's limit, and was not sent. */
bool broker_publish(struct broker *broker, const char *topic, const void *data, size_t length,
		    bool retain);
bool broker_publish_json(struct broker *broker, const char *topic, const cJSON *json, bool retain);
void broker_publish_availability(struct broker *broker, bool online);
