#include "mqtt/report.h"

#include <string.h>

#include "base/base64.h"
#include "mqtt/discovery.h"

#define SETTLE_US (100 * USEC_PER_MSEC)
#define RETRY_US (2 * USEC_PER_SEC)

/* In the order of publishing: an entity comes online with its state in place. */
enum {
	DUE_DISCOVERY = 1,
	DUE_STATUS = 2,
	DUE_SNAPSHOT = 4,
	DUE_AVAILABILITY = 8,
	DUE_ALL = 15,
};

static void schedule(struct report *report, unsigned due, uint64_t delay_us)
{
	report->due |= due;
	if (report->due == 0 || timer_is_armed(&report->timer) || report->call)
		return;
	timer_set_in(&report->timer, delay_us);
}

static void on_snapshot(const cJSON *reply, void *userdata)
{
	CLEANUP(buffer_clear) struct buffer png = {0};
	struct report *report = userdata;
	char topic[TOPIC_SIZE];

	call_free(&report->call);
	/* Home Assistant logs each picture as a change, even the same one. */
	if (base64_decode(&png, reply_string(reply, "png"), NULL) >= 0 && png.length > 0 &&
	    (png.length != report->png.length ||
	     memcmp(png.data, report->png.data, png.length) != 0)) {
		config_topic(report->config, "snapshot", topic);
		/* No picture is better than the one before. */
		if (!broker_publish(report->broker, topic, png.data, png.length, true))
			broker_publish(report->broker, topic, NULL, 0, true);
		struct buffer old = report->png;
		report->png = png;
		png = old;
	}
	if (report->daemon_up && (report->due & DUE_AVAILABILITY)) {
		report->due &= ~(unsigned)DUE_AVAILABILITY;
		broker_publish_availability(report->broker, true);
	}
	schedule(report, 0, SETTLE_US);
}

static void publish_status(struct report *report, const cJSON *status)
{
	/* For a broker with a small limit: the bulky parts, which no entity reads. */
	static const char *const spare[] = {"recent",	"layers", "panel",
					    "warnings", "sim",	  "pages"};
	CLEANUP(cJSON_Delete) cJSON *shorter = NULL;
	char topic[TOPIC_SIZE];

	config_topic(report->config, "status", topic);
	if (broker_publish_json(report->broker, topic, status, true))
		return;
	shorter = cJSON_Duplicate(status, true);
	for (size_t i = 0; i < ARRAY_SIZE(spare); i++) {
		cJSON_DeleteItemFromObject(shorter, spare[i]);
		if (broker_publish_json(report->broker, topic, shorter, true))
			return;
	}
}

static void on_status(const cJSON *reply, void *userdata)
{
	struct report *report = userdata;

	call_free(&report->call);
	if (reply_error_code(reply)) {
		schedule(report, DUE_STATUS, RETRY_US);
		return;
	}
	bool has_pages = json_member(reply, "pages") != NULL;
	if (((report->due & DUE_DISCOVERY) || (has_pages && !report->had_pages)) &&
	    report->config->discovery)
		discovery_announce(report->broker, report->config, reply);
	report->had_pages = has_pages;
	publish_status(report, reply);
	report->due &= ~(unsigned)DUE_DISCOVERY;

	if ((report->due & DUE_SNAPSHOT) &&
	    call_command(report->service, COMMAND_SNAPSHOT, on_snapshot, report, &report->call,
			 NULL) >= 0)
		report->due &= ~(unsigned)DUE_SNAPSHOT;
	schedule(report, 0, SETTLE_US);
}

static void on_timer(void *userdata)
{
	struct report *report = userdata;

	if (!report->daemon_up || !broker_is_connected(report->broker))
		return;
	if (call_command(report->service, COMMAND_STATUS, on_status, report, &report->call, NULL) <
	    0)
		schedule(report, DUE_STATUS, RETRY_US);
	else
		report->due &= ~(unsigned)DUE_STATUS;
}

int report_init(struct report *report, struct error *error)
{
	if (service_add_timer(report->service, on_timer, report, &report->timer) < 0)
		return error_no_memory(error);
	return 0;
}

void report_clear(struct report *report)
{
	call_free(&report->call);
	timer_clear(&report->timer);
	buffer_clear(&report->png);
}

void report_all(struct report *report, uint64_t delay_us)
{
	call_free(&report->call);
	buffer_clear(&report->png);
	if (!report->daemon_up)
		broker_publish_availability(report->broker, false);
	schedule(report, DUE_ALL, delay_us);
}

void report_event(struct report *report, const cJSON *event)
{
	const char *name = reply_string(event, "event");

	if (strcmp(name, "connected") == 0 || strcmp(name, "disconnected") == 0) {
		report->daemon_up = strcmp(name, "connected") == 0;
		report_all(report, 0);
	} else {
		schedule(report,
			 strcmp(name, "shown") == 0 ? DUE_STATUS | DUE_SNAPSHOT : DUE_STATUS,
			 SETTLE_US);
	}
}
