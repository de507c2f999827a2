#include "mqtt/discovery.h"

#include <stdio.h>
#include <string.h>

#include "bridge/request.h"

#define DIAGNOSTIC "entity_category", "diagnostic"

/* A template that gives None leaves its sensor unknown. Every ID here is a promise: users'
 * dashboards and histories hang on it. */
/* clang-format off */
static const struct entity {
	const char *platform;
	const char *id;
	const char *name;
	const char *topic_key;
	const char *topic;
	const char *more[13]; /* keys and values */
} entities[] = {
	{"notify", "message", "Message", "command_topic", "text", {NULL}},
	{"image", "screen", "Screen", "image_topic", "snapshot", {"content_type", "image/png"}},
	{"button", "refresh", "Refresh", "command_topic", "refresh",
	 {"payload_press", "{}", "icon", "mdi:refresh"}},
	{"button", "clear", "Clear", "command_topic", "clear",
	 {"payload_press", "{}", "icon", "mdi:eraser"}},
	{"button", "next_page", "Next page", "command_topic", "page",
	 {"payload_press", "next", "icon", "mdi:book-open-page-variant"}},
	{"binary_sensor", "fault", "Fault", "state_topic", "status",
	 {"value_template", "{{ 'ON' if value_json.fault else 'OFF' }}",
	  "json_attributes_template",
	  "{{ {'message': value_json.fault.message if value_json.fault else None} | tojson }}",
	  "device_class", "problem", DIAGNOSTIC}},
	{"sensor", "faults", "Faults", "state_topic", "status",
	 {"value_template", "{{ value_json.counters.faults }}",
	  "state_class", "total_increasing", "icon", "mdi:alert-circle-outline", DIAGNOSTIC}},
	{"sensor", "wear", "Wear", "state_topic", "status",
	 {"value_template", "{{ value_json.wear.percent | round(2) }}",
	  "json_attributes_template",
	  ("{{ {'rated_refreshes': value_json.wear.rated, "
	   "'busiest_client': value_json.wear.busiest_client} | tojson }}"),
	  "unit_of_measurement", "%", "state_class", "measurement", "icon", "mdi:timer-sand",
	  DIAGNOSTIC}},
	{"sensor", "refreshes", "Refreshes", "state_topic", "status",
	 {"value_template", "{{ value_json.counters.full + value_json.counters.partial }}",
	  "state_class", "total_increasing", "icon", "mdi:counter", DIAGNOSTIC}},
	{"sensor", "last_refresh", "Last refresh", "state_topic", "status",
	 {"value_template",
	  "{{ value_json.last_refresh.time | int | timestamp_utc if value_json.last_refresh "
	  "else None }}",
	  "json_attributes_template",
	  "{{ ({'kind': value_json.last_refresh.refresh, 'reason': value_json.last_refresh.reason} "
	  "if value_json.last_refresh else {}) | tojson }}",
	  "device_class", "timestamp"}},
};
/* clang-format on */

/* Wherever one of these fails for lack of memory, the payload lacks a key until the next time. */
static void add_device(cJSON *payload, const struct config *config, const char *id,
		       const cJSON *status)
{
	const cJSON *panel = json_member(status, "panel");
	const char *title = reply_string(panel, "title");
	cJSON *device = cJSON_AddObjectToObject(payload, "device");
	cJSON *origin = cJSON_AddObjectToObject(payload, "origin");
	cJSON *identifiers = cJSON_AddArrayToObject(device, "identifiers");

	if (identifiers)
		cJSON_AddItemToArray(identifiers, cJSON_CreateString(id));
	cJSON_AddStringToObject(device, "name", config->name);
	cJSON_AddStringToObject(device, "manufacturer", "epaperd");
	cJSON_AddStringToObject(device, "model", *title ? title : reply_string(panel, "model"));
	cJSON_AddStringToObject(device, "sw_version", reply_string(status, "version"));
	cJSON_AddStringToObject(origin, "name", "epaper-mqtt");
	cJSON_AddStringToObject(origin, "sw_version", PACKAGE_VERSION);
}

static void announce(struct broker *broker, const struct config *config, const cJSON *status,
		     const struct entity *entity)
{
	CLEANUP(cJSON_Delete) cJSON *payload = cJSON_CreateObject();
	char device[sizeof("epaperd_") + NAME_LENGTH_MOST];
	char text[TOPIC_SIZE];

	snprintf(device, sizeof(device), "epaperd_%s", config->name);
	snprintf(text, sizeof(text), "%s_%s", device, entity->id);
	cJSON_AddStringToObject(payload, "name", entity->name);
	cJSON_AddStringToObject(payload, "unique_id", text);
	cJSON_AddNumberToObject(payload, "qos", broker_qos(broker));
	cJSON_AddStringToObject(payload, "availability_topic",
				config_topic(config, "availability", text));
	cJSON_AddStringToObject(payload, entity->topic_key,
				config_topic(config, entity->topic, text));
	for (const char *const *pair = entity->more; *pair; pair += 2) {
		cJSON_AddStringToObject(payload, pair[0], pair[1]);
		if (strcmp(pair[0], "json_attributes_template") == 0)
			cJSON_AddStringToObject(payload, "json_attributes_topic", text);
	}
	add_device(payload, config, device, status);

	snprintf(text, sizeof(text), "%s/%s/%s/%s/config", config->discovery_prefix,
		 entity->platform, device, entity->id);
	broker_publish_json(broker, text, payload, true);
}

void discovery_announce(struct broker *broker, const struct config *config, const cJSON *status)
{
	for (size_t i = 0; i < ARRAY_SIZE(entities); i++)
		if (strcmp(entities[i].topic, "page") != 0 || json_member(status, "pages"))
			announce(broker, config, status, &entities[i]);
}
