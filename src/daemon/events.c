#include "daemon/events.h"

#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/log.h"
#include "daemon/report.h"
#include "daemon/situation.h"

/* Warnings that agree this far, figures apart, are not logged again. */
#define SAME_WARNING_PREFIX 24

cJSON *event_new(const struct daemon *daemon, const char *name)
{
	if (!server_has_watcher(daemon->server))
		return NULL;

	cJSON *event = cJSON_CreateObject();
	cJSON_AddStringToObject(event, "event", name);
	report_seconds(event, "time", clock_now_us(CLOCK_REALTIME));
	return event;
}

void event_send(struct daemon *daemon, cJSON *event)
{
	server_broadcast(daemon->server, event);
}

void events_refresh_started(struct daemon *daemon)
{
	cJSON *event = event_new(daemon, "refreshing");

	report_refresh(event, &daemon->policy, &daemon->running);
	report_seconds(event, "expected", situation_refresh_us(daemon, daemon->running.waveform));
	event_send(daemon, event);
}

void events_refresh_shown(struct daemon *daemon)
{
	const struct refresh_record *record = &daemon->running;
	const char *kind = policy_refresh_name(&daemon->policy, record->waveform);
	const char *waveform = policy_waveform_name(record->waveform);
	struct log_fields fields = {0};
	cJSON *event = event_new(daemon, "shown");

	report_refresh(event, &daemon->policy, record);
	event_send(daemon, event);

	log_add_field(&fields, "EPAPERD_REFRESH=%s", kind);
	log_add_field(&fields, "EPAPERD_WAVEFORM=%s", waveform);
	if (record->job != 0)
		log_add_field(&fields, "EPAPERD_JOB=%ju", (uintmax_t)record->job);
	log_with(LOG_INFO, &fields, "%s refresh, %zu pixels changed: %s", waveform,
		 record->changed_pixels, record->reason);
}

void events_fault(struct daemon *daemon, const struct moment *now)
{
	uint64_t retry_us = ledger_retry_in(&daemon->state.ledger, now);
	char text[DURATION_TEXT_SIZE];
	cJSON *event = event_new(daemon, "fault");

	cJSON_AddStringToObject(event, "message", daemon->fault.message);
	report_seconds(event, "retry_in", retry_us);
	event_send(daemon, event);
	log_error("panel fault: %s (trying again in %s)", daemon->fault.message,
		  format_duration(text, retry_us));
}

void events_recovered(struct daemon *daemon)
{
	event_send(daemon, event_new(daemon, "recovered"));
	log_info("the panel works again");
}

static void send_layer_event(struct daemon *daemon, const char *name, const char *layer)
{
	cJSON *event = event_new(daemon, name);

	cJSON_AddStringToObject(event, "layer", layer);
	event_send(daemon, event);
}

void events_scene_changed(struct daemon *daemon, const struct scene_changes *changes)
{
	for (size_t i = 0; i < changes->expired_count; i++) {
		send_layer_event(daemon, "expired", changes->expired[i]);
		log_info("layer \"%s\" is removed: its ttl is over", changes->expired[i]);
	}
	for (size_t i = 0; i < changes->stale_count; i++) {
		send_layer_event(daemon, "stale", changes->stale[i]);
		log_warning("layer \"%s\" is stale: its sender has stopped posting",
			    changes->stale[i]);
	}
}

void events_marks_shown(struct daemon *daemon, uint32_t marked_before)
{
	const struct scene *showing = &daemon->state.ledger.showing;
	uint32_t marked = scene_marked_layers(showing) & ~marked_before;

	for (size_t i = 0; i < showing->count; i++) {
		const struct layer *posted =
			scene_find(&daemon->state.scene, showing->layers[i].post.name);

		if (!(marked >> i & 1) || !posted || posted->stale)
			continue;
		send_layer_event(daemon, "stale", posted->post.name);
		log_warning("layer \"%s\" is marked as stale: its posts are held beyond its "
			    "stale_after",
			    posted->post.name);
	}
}

void events_temperature(struct daemon *daemon, double celsius)
{
	cJSON *event = event_new(daemon, "temperature");

	cJSON_AddNumberToObject(event, "celsius", celsius);
	event_send(daemon, event);
}

static void announce_power(struct daemon *daemon)
{
	const char *power = situation_power(daemon);
	const struct counters *counters = &daemon->state.ledger.counters;
	bool fault = daemon->state.ledger.failures > 0;

	if (daemon->announced_power && strcmp(power, daemon->announced_power) == 0)
		return;
	daemon->announced_power = power;

	cJSON *event = event_new(daemon, "power");
	cJSON_AddStringToObject(event, "power", power);
	event_send(daemon, event);
	sd_notifyf(false, "STATUS=%s%s: %s; %ju full and %ju partial refreshes%s%s",
		   daemon->settings.profile.model, daemon->device.simulated ? " (simulated)" : "",
		   power, (uintmax_t)counters->full, (uintmax_t)counters->partial,
		   fault ? "; " : "", fault ? daemon->fault.message : "");
}

static void announce_page(struct daemon *daemon)
{
	const char *page = daemon->state.scene.page;

	if (strcmp(page, daemon->announced_page) == 0)
		return;
	memcpy(daemon->announced_page, page, sizeof(daemon->announced_page));

	cJSON *event = event_new(daemon, "page");
	report_text(event, "page", page);
	event_send(daemon, event);
}

static bool is_same_warning(const char *a, const char *b)
{
	static const char figure[] = "0123456789.-";

	for (int i = 0; i < SAME_WARNING_PREFIX; i++, a++, b++) {
		a += strspn(a, figure);
		b += strspn(b, figure);
		if (*a != *b || !*a)
			return *a == *b;
	}
	return true;
}

static bool was_logged(const struct warnings *logged, const char *message)
{
	for (unsigned i = 0; i < logged->count; i++)
		if (is_same_warning(logged->messages[i], message))
			return true;
	return false;
}

void events_update(struct daemon *daemon, const struct decision *decision, const struct moment *now)
{
	struct warnings present = {0};

	announce_page(daemon);
	announce_power(daemon);
	situation_add_warnings(daemon, decision, now, &present);
	for (unsigned i = 0; i < present.count; i++)
		if (!was_logged(&daemon->logged_warnings, present.messages[i]))
			log_warning("%s", present.messages[i]);
	daemon->logged_warnings = present;
}
