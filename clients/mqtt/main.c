/* epaper-mqtt: epaperd on an MQTT broker. */
#include <stdio.h>
#include <string.h>

#include "mqtt/inbox.h"
#include "mqtt/report.h"
#include "mqtt/topics.h"

/* Home Assistant asks for a random delay after its birth message, to spread the load. */
#define BIRTH_DELAY_US (2 * USEC_PER_SEC)

struct bridge {
	struct config config;
	struct service service;
	struct topics topics;
	struct inbox inbox;
	struct report report;
	struct broker *broker;
	struct watch *watch;
	char birth_topic[TOPIC_SIZE];
};

static void on_connected(void *userdata)
{
	struct bridge *bridge = userdata;
	char topic[TOPIC_SIZE];

	topics_reconnected(&bridge->topics);
	for (size_t i = 0; i < bridge->topics.count; i++)
		broker_subscribe(bridge->broker, bridge->topics.all[i].name);
	if (bridge->config.discovery)
		broker_subscribe(bridge->broker, bridge->birth_topic);
	broker_probe(bridge->broker, config_topic(&bridge->config, "show", topic));
	report_all(&bridge->report, 0);
}

static void save_if_drained(void *userdata)
{
	struct bridge *bridge = userdata;

	if (inbox_is_drained(&bridge->inbox))
		topics_save(&bridge->topics, false);
}

static void on_message(const struct mosquitto_message *message, void *userdata)
{
	struct bridge *bridge = userdata;
	size_t length = (size_t)message->payloadlen;

	struct topic *topic = topics_find(&bridge->topics, message->topic);
	if (!topic) {
		if (strcmp(message->topic, bridge->birth_topic) == 0 && !message->retain &&
		    length > 0 && strcmp(message->payload, "online") == 0)
			report_all(&bridge->report, jitter(BIRTH_DELAY_US));
		return;
	}

	struct verdict verdict =
		topics_judge(&bridge->topics, topic, message->payload, length, message->retain);
	if (verdict.subscribe_again)
		broker_subscribe(bridge->broker, topic->name);
	if (verdict.act) {
		inbox_add(&bridge->inbox, topic, message->payload, length);
		watch_hurry(bridge->watch);
	}
	save_if_drained(bridge);
}

/* For a result over the broker's limit. A preview is nothing without its picture. */
static cJSON *shorten(const cJSON *result)
{
	static const struct error too_large = {
		-E2BIG, "the picture is over the broker's limit on the size of a packet"};
	bool is_picture = json_member(result, "png") || json_member(result, "rows");
	cJSON *shorter = is_picture ? reply_from_error(&too_large) : cJSON_Duplicate(result, true);

	if (!is_picture)
		cJSON_DeleteItemFromObject(shorter, "warnings");
	for (const cJSON *member = result->child; member && shorter && is_picture;
	     member = member->next)
		if (strcmp(member->string, "id") == 0 || strcmp(member->string, "topic") == 0)
			cJSON_AddItemToObject(shorter, member->string,
					      cJSON_Duplicate(member, true));
	return shorter;
}

static void on_answered(const char *topic, const cJSON *reply, void *userdata)
{
	CLEANUP(cJSON_Delete) cJSON *result = cJSON_Duplicate(reply, true);
	struct bridge *bridge = userdata;
	char name[TOPIC_SIZE];

	/* Most senders never look at the result. */
	if (reply_error_code(reply))
		log_line("%s: %s", topic, reply_string(json_member(reply, "error"), "message"));
	cJSON_AddStringToObject(result, "topic", topic);
	config_topic(&bridge->config, "result", name);
	if (broker_publish_json(bridge->broker, name, result, false))
		return;

	CLEANUP(cJSON_Delete) cJSON *shorter = shorten(result);
	broker_publish_json(bridge->broker, name, shorter, false);
}

static void on_event(const cJSON *event, void *userdata)
{
	struct bridge *bridge = userdata;

	inbox_event(&bridge->inbox, event);
	report_event(&bridge->report, event);
}

static int start(struct bridge *bridge, struct error *error)
{
	const struct config *config = &bridge->config;
	const struct broker_handlers handlers = {on_connected, on_message, bridge};

	snprintf(bridge->birth_topic, TOPIC_SIZE, "%s/status", config->discovery_prefix);
	topics_init(&bridge->topics, config);
	bridge->inbox = (struct inbox){.service = &bridge->service,
				       .answered = on_answered,
				       .drained = save_if_drained,
				       .userdata = bridge};
	inbox_init(&bridge->inbox);

	int r = service_open(&bridge->service,
			     (struct client_target){config->common.socket, config->common.panel},
			     error);
	if (r >= 0)
		r = watch_new(&bridge->service, on_event, bridge, &bridge->watch, error);
	if (r >= 0)
		r = broker_new(&bridge->service, config, handlers, &bridge->broker, error);
	if (r < 0)
		return r;
	bridge->report = (struct report){
		.service = &bridge->service, .broker = bridge->broker, .config = config};
	return report_init(&bridge->report, error);
}

static int run(struct bridge *bridge, struct error *error)
{
	int r = start(bridge, error);
	if (r >= 0)
		r = service_run(&bridge->service, error);

	if (inbox_is_drained(&bridge->inbox))
		topics_save(&bridge->topics, true);
	inbox_clear(&bridge->inbox);
	report_clear(&bridge->report);
	watch_free(bridge->watch);
	broker_free(bridge->broker);
	service_close(&bridge->service);
	return r;
}

int main(int argc, char **argv)
{
	struct bridge bridge = {0};
	struct error error = {0};

	int loaded = config_load(&bridge.config, argc, argv, &error);
	int r = loaded > 0 ? run(&bridge, &error) : loaded;
	config_free(&bridge.config);
	return service_exit_status(loaded < 0 ? -EINVAL : r, &error);
}
