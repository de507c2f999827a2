/* What a broker allows. Only MQTT 5 says so, and says why it refuses something; so the bridge asks
 * in MQTT 5 first, and then for less and less. */
#pragma once

#include <mosquitto.h>

#include "mqtt/config.h"

#define TERMS_SENT_KEPT 32
#define TERMS_COMPLAINTS_MOST 32

struct terms {
	int version; /* MQTT_PROTOCOL_V5 or MQTT_PROTOCOL_V311 */
	int qos;
	bool retain;
	uint32_t packet_bytes_most; /* 0 for no limit */
	uint64_t keepalive_us;

	/* An acknowledgement names its message by number alone. */
	struct {
		int id;
		char topic[TOPIC_SIZE];
	} sent[TERMS_SENT_KEPT];
	char complaints[TERMS_COMPLAINTS_MOST][32];
	size_t complaint_count;
};

/* The most that the bridge asks for. */
void terms_reset(struct terms *terms, const struct config *config);

/* Takes the code with which a broker refused to connect, or 0 if it hung up or kept silent. True if
 * there is less to ask for. */
bool terms_lower(struct terms *terms, int code);

/* Takes the properties of a CONNACK, and logs what they cost. */
void terms_accept(struct terms *terms, const mosquitto_property *properties);

bool terms_allow_size(const struct terms *terms, const char *topic, size_t length);

void terms_note_sent(struct terms *terms, int id, const char *topic);

/* These log a refusal, once for each kind of topic and connection. */
void terms_too_large(struct terms *terms, const char *topic, size_t length);
void terms_publish_refused(struct terms *terms, int id, int code);
void terms_subscription_refused(struct terms *terms, int id, int code);
