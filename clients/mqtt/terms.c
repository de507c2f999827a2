#include "mqtt/terms.h"

#include <mqtt_protocol.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "bridge/service.h"

/* The fixed header, the topic's length, the number, and the length of the properties. */
#define PUBLISH_OVERHEAD_BYTES (5 + 2 + 2 + 1)

void terms_reset(struct terms *terms, const struct config *config)
{
	*terms = (struct terms){.version = MQTT_PROTOCOL_V5,
				.qos = 1,
				.retain = true,
				.keepalive_us = config->keepalive_us};
}

bool terms_lower(struct terms *terms, int code)
{
	if (code == MQTT_RC_RETAIN_NOT_SUPPORTED && terms->retain)
		terms->retain = false;
	else if (code == MQTT_RC_QOS_NOT_SUPPORTED && terms->qos > 0)
		terms->qos = 0;
	else if ((code == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION || code == 0) &&
		 terms->version == MQTT_PROTOCOL_V5)
		terms->version = MQTT_PROTOCOL_V311;
	else
		return false;
	return true;
}

void terms_accept(struct terms *terms, const mosquitto_property *properties)
{
	uint16_t seconds = 0;

	mosquitto_property_read_int32(properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
				      &terms->packet_bytes_most, false);
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false);
	if (seconds > 0)
		terms->keepalive_us = seconds * USEC_PER_SEC;
	if (!terms->retain)
		log_line("the broker retains no messages (retain_available in Mosquitto), so a "
			 "later "
			 "subscriber gets status and snapshot only at their next change");
	if (terms->qos == 0)
		log_line("the broker allows only QoS 0 (max_qos in Mosquitto), so it confirms "
			 "nothing");
}

bool terms_allow_size(const struct terms *terms, const char *topic, size_t length)
{
	return terms->packet_bytes_most == 0 ||
	       PUBLISH_OVERHEAD_BYTES + strlen(topic) + length <= terms->packet_bytes_most;
}

void terms_note_sent(struct terms *terms, int id, const char *topic)
{
	terms->sent[id % TERMS_SENT_KEPT].id = id;
	snprintf(terms->sent[id % TERMS_SENT_KEPT].topic, TOPIC_SIZE, "%s", topic);
}

static const char *topic_sent(const struct terms *terms, int id)
{
	return terms->sent[id % TERMS_SENT_KEPT].id == id ? terms->sent[id % TERMS_SENT_KEPT].topic
							  : "";
}

/* Topics that end alike, as those of discovery do, are of one kind. */
static bool is_news(struct terms *terms, const char *complaint, const char *topic)
{
	const char *leaf = strrchr(topic, '/');
	char key[sizeof(terms->complaints[0])];

	snprintf(key, sizeof(key), "%s%s", complaint, leaf ? leaf : "");
	for (size_t i = 0; i < terms->complaint_count; i++)
		if (strcmp(terms->complaints[i], key) == 0)
			return false;
	if (terms->complaint_count == TERMS_COMPLAINTS_MOST)
		return false;
	memcpy(terms->complaints[terms->complaint_count++], key, sizeof(key));
	return true;
}

void terms_too_large(struct terms *terms, const char *topic, size_t length)
{
	if (is_news(terms, "size", topic))
		log_line("%s: %zu bytes do not fit the broker's limit of %u for a packet; raise it "
			 "(max_packet_size in Mosquitto)",
			 topic, length, terms->packet_bytes_most);
}

static void refused(struct terms *terms, const char *verb, int id, int code)
{
	const char *topic = topic_sent(terms, id);

	if (!is_news(terms, verb, topic))
		return;
	if (*topic == '\0')
		topic = "one of its topics";
	if (code == MQTT_RC_PACKET_TOO_LARGE) {
		log_line("%s: the broker dropped a message as too large; raise its limit "
			 "(message_size_limit in Mosquitto)",
			 topic);
	} else if (code == MQTT_RC_NOT_AUTHORIZED || code == MQTT_RC_UNSPECIFIED) {
		log_line(
			"the broker denied access: this user may not %s %s; check its access rules "
			"(acl_file in Mosquitto)",
			verb, topic);
		sd_notifyf(false, "STATUS=Connected, but the broker's access rules deny %s", topic);
	} else {
		log_line("the broker refused to let this user %s %s: %s", verb, topic,
			 mosquitto_reason_string(code));
	}
}

void terms_publish_refused(struct terms *terms, int id, int code)
{
	refused(terms, "publish to", id, code);
}

void terms_subscription_refused(struct terms *terms, int id, int code)
{
	refused(terms, "subscribe to", id, code);
}
