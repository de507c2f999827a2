#include "daemon/status.h"

#include <math.h>
#include <stdio.h>

#include "daemon/jobs.h"
#include "daemon/report.h"
#include "daemon/situation.h"
#include "policy/wear.h"
#include "scene/pages.h"
#include "sim/sim.h"

static cJSON *append_object(cJSON *array)
{
	cJSON *object = array ? cJSON_CreateObject() : NULL;

	cJSON_AddItemToArray(array, object);
	return object;
}

/* An object, or null unless `present`. */
static cJSON *add_optional(cJSON *parent, const char *name, bool present)
{
	if (present)
		return cJSON_AddObjectToObject(parent, name);
	cJSON_AddNullToObject(parent, name);
	return NULL;
}

/* To four decimals; NAN is null. */
static void add_figure(cJSON *object, const char *name, double value)
{
	if (isnan(value))
		cJSON_AddNullToObject(object, name);
	else
		cJSON_AddNumberToObject(object, name, round(value * 1e4) / 1e4);
}

static void add_color(cJSON *object, const char *name, uint32_t color)
{
	char hex[16];

	snprintf(hex, sizeof(hex), "#%06x", color);
	cJSON_AddStringToObject(object, name, hex);
}

static void add_inks(cJSON *panel, const struct palette *palette)
{
	cJSON *colors = cJSON_AddArrayToObject(panel, "colors");
	cJSON *inks = cJSON_AddObjectToObject(panel, "inks");
	cJSON *all = cJSON_AddArrayToObject(panel, "palette");

	for (unsigned i = 0; colors && i < palette_count_without_greys(palette); i++) {
		/* Clients expect black first. */
		const struct ink *ink = &palette->inks[i <= INK_BLACK ? !i : i];
		cJSON_AddItemToArray(colors, cJSON_CreateString(ink->name));
		add_color(inks, ink->name, ink->real);
	}
	for (const struct ink *ink = palette->inks; ink < palette->inks + palette->count; ink++) {
		cJSON *item = append_object(all);
		cJSON_AddStringToObject(item, "name", ink->name);
		cJSON_AddStringToObject(item, "letter", (char[]){ink->letter, '\0'});
		add_color(item, "pure", ink->pure);
		add_color(item, "real", ink->real);
	}
}

static void add_panel(cJSON *status, const struct daemon *daemon)
{
	const struct profile *profile = &daemon->settings.profile;
	const struct mounting mounting = daemon->settings.config.panel.mounting;
	const struct panel_readings *readings = panel_readings(daemon->device.panel);
	cJSON *panel = cJSON_AddObjectToObject(status, "panel");

	cJSON_AddStringToObject(panel, "model", profile->model);
	cJSON_AddStringToObject(panel, "title", profile->title);
	cJSON *aliases = cJSON_AddArrayToObject(panel, "aliases");
	for (size_t i = 0; aliases && i < profile->alias_count; i++)
		cJSON_AddItemToArray(aliases, cJSON_CreateString(profile->aliases[i]));
	cJSON_AddNumberToObject(panel, "width", daemon->state.scene.width);
	cJSON_AddNumberToObject(panel, "height", daemon->state.scene.height);
	add_inks(panel, &profile->palette);
	cJSON_AddBoolToObject(panel, "partial", profile_has_waveform(profile, WAVEFORM_PARTIAL));
	cJSON *waveforms = cJSON_AddArrayToObject(panel, "waveforms");
	for (enum waveform_kind kind = 0; waveforms && kind < WAVEFORM_COUNT; kind++)
		if (profile_has_waveform(profile, kind))
			cJSON_AddItemToArray(waveforms, cJSON_CreateString(waveform_names[kind]));
	cJSON_AddStringToObject(panel, "border",
				profile->palette.inks[daemon->settings.panel.border].name);
	cJSON_AddBoolToObject(panel, "simulated", daemon->device.simulated);
	cJSON_AddNumberToObject(panel, "rotate", mounting.rotate);
	cJSON_AddBoolToObject(panel, "mirror", mounting.mirror);
	add_figure(panel, "chip_id", readings->has_chip_id ? (double)readings->chip_id : NAN);
	report_text(panel, "user_id", readings->user_id);
}

static void add_condition(cJSON *status, const struct daemon *daemon, const struct moment *now)
{
	const struct ledger *ledger = &daemon->state.ledger;
	const struct temperature temperature = sensor_temperature(&daemon->sensor, now);

	cJSON_AddStringToObject(status, "power", situation_power(daemon));
	cJSON *fault = add_optional(status, "fault", ledger->failures > 0);
	cJSON_AddStringToObject(fault, "message", daemon->fault.message);
	report_seconds(fault, "retry_in", ledger_retry_in(ledger, now));

	add_figure(status, "temperature",
		   temperature.origin == ORIGIN_ASSUMED ? NAN : temperature.celsius);
	cJSON_AddStringToObject(status, "temperature_source",
				temperature_origin_names[temperature.origin]);
	cJSON_AddBoolToObject(status, "stored", ledger->stored);

	cJSON *counters = cJSON_AddObjectToObject(status, "counters");
	cJSON_AddNumberToObject(counters, "full", (double)ledger->counters.full);
	cJSON_AddNumberToObject(counters, "partial", (double)ledger->counters.partial);
	cJSON_AddNumberToObject(counters, "skipped", (double)ledger->counters.skipped);
	cJSON_AddNumberToObject(counters, "superseded", (double)ledger->counters.superseded);
	cJSON_AddNumberToObject(counters, "faults", (double)ledger->counters.faults);
}

static void add_layers(cJSON *status, const struct state *state, const struct moment *now)
{
	const struct scene *scene = &state->scene;
	cJSON *layers = cJSON_AddArrayToObject(status, "layers");

	for (size_t i = 0; i < scene->count; i++) {
		const struct layer *layer = &scene->layers[i];
		const struct rect at = layer_region(layer);
		const struct layer *on_glass = scene_find(&state->ledger.showing, layer->post.name);
		const int region[] = {at.x, at.y, at.width, at.height};

		cJSON *item = append_object(layers);
		if (!item)
			return;
		cJSON_AddStringToObject(item, "name", layer->post.name);
		cJSON_AddItemToObject(item, "region", cJSON_CreateIntArray(region, 4));
		cJSON_AddNumberToObject(item, "z", layer->post.z);
		cJSON *owner = cJSON_AddObjectToObject(item, "owner");
		report_text(owner, "client", layer->post.owner.client);
		cJSON_AddNumberToObject(owner, "uid", layer->post.owner.uid);
		cJSON_AddNumberToObject(owner, "pid", layer->post.owner.pid);
		report_seconds(item, "age", layer_age(layer, now));
		report_seconds(item, "expires_in", layer_expires_in(layer, now));
		report_seconds(item, "stale_in", layer_stale_in(layer, now));
		cJSON_AddBoolToObject(item, "stale", layer->stale || (on_glass && on_glass->stale));
		report_text(item, "page", layer->post.page);
	}
}

static void add_pages(cJSON *status, const struct daemon *daemon, const struct moment *now)
{
	const struct state *state = &daemon->state;
	uint64_t every_us = daemon->settings.config.pages.every_us;
	const char *names[LIMIT_LAYERS];
	size_t count = pages_list(&state->scene, names);

	cJSON *pages = add_optional(status, "pages", count > 0);
	if (!pages)
		return;
	cJSON_AddStringToObject(pages, "current", state->scene.page);
	cJSON_AddItemToObject(pages, "names", cJSON_CreateStringArray(names, (int)count));
	report_seconds(pages, "every", every_us ? every_us : USEC_NEVER);
	report_seconds(pages, "next_in",
		       agenda_turn_in(&state->scene, &state->ledger, every_us, now));
}

static void fill_past_refresh(cJSON *object, const struct daemon *daemon,
			      const struct refresh_record *record, const struct moment *now)
{
	report_refresh(object, &daemon->policy, record);
	report_seconds(object, "time", (uint64_t)record->wall_us);
	report_seconds(object, "age", usec_sub(now->now_us, record->stamp_us));
}

static void add_refreshes(cJSON *status, const struct daemon *daemon,
			  const struct decision *decision, const struct moment *now)
{
	const struct refresh_record *running = &daemon->running;

	cJSON *pending = add_optional(status, "pending",
				      daemon->state.ledger.pending.active ||
					      decision->whole.held != HOLD_NONE);
	report_job(pending, jobs_newest_pending(daemon));
	cJSON_AddStringToObject(pending, "reason", decision->whole.reason);
	report_seconds(pending, "eta", situation_eta_us(daemon, &decision->whole, now));

	cJSON *refreshing =
		add_optional(status, "refreshing", daemon->activity == ACTIVITY_REFRESH);
	report_refresh(refreshing, &daemon->policy, running);
	report_seconds(refreshing, "elapsed", usec_sub(now->now_us, running->stamp_us));
	report_seconds(refreshing, "expected", situation_refresh_us(daemon, running->waveform));

	fill_past_refresh(add_optional(status, "last_refresh", daemon->recent_count > 0), daemon,
			  &daemon->recent[0], now);
	cJSON *recent = cJSON_AddArrayToObject(status, "recent");
	for (size_t i = 0; i < daemon->recent_count; i++)
		fill_past_refresh(append_object(recent), daemon, &daemon->recent[i], now);

	report_seconds(status, "next_refresh_in", decision->next_refresh_in_us);
	cJSON_AddStringToObject(status, "next_refresh_reason", decision->next_refresh_reason);
}

static void add_wear(cJSON *status, const struct wear *report)
{
	cJSON *wear = cJSON_AddObjectToObject(status, "wear");
	cJSON_AddNumberToObject(wear, "refreshes", (double)report->refreshes);
	cJSON_AddNumberToObject(wear, "rated", report->rated);
	add_figure(wear, "percent", report->percent);
	add_figure(wear, "per_day", report->per_day);
	add_figure(wear, "years_left", report->years_left < 0 ? NAN : report->years_left);
	report_text(wear, "busiest_client", report->busiest_client);

	cJSON *energy = cJSON_AddObjectToObject(status, "energy");
	add_figure(energy, "charge_mas", report->charge_mas);
	add_figure(energy, "charge_mah", report->charge_mas / 3600);
}

static void add_simulator(cJSON *status, struct bus *bus)
{
	struct sim_report report;
	cJSON *sim = cJSON_AddObjectToObject(status, "sim");

	sim_get_report(bus, &report);
	cJSON_AddNumberToObject(sim, "breaches", report.breaches);
	report_text(sim, "last_breach", report.last_breach);
	cJSON_AddBoolToObject(sim, "asleep", report.asleep);
	cJSON_AddBoolToObject(sim, "high_voltage", report.high_voltage);
}

cJSON *status_report(struct daemon *daemon)
{
	const struct moment now = state_now(&daemon->state);
	const struct decision decision = situation_decide(daemon, &now);
	const struct wear wear = wear_report(&daemon->policy, &daemon->state.ledger, &now);
	struct warnings warnings = daemon->start_warnings;
	cJSON *status = reply_new();

	cJSON_AddStringToObject(status, "version", PACKAGE_VERSION);
	cJSON_AddNumberToObject(status, "protocol", PROTOCOL_VERSION);
	add_panel(status, daemon);
	add_condition(status, daemon, &now);
	add_layers(status, &daemon->state, &now);
	add_pages(status, daemon, &now);
	add_refreshes(status, daemon, &decision, &now);
	add_wear(status, &wear);
	if (daemon->device.simulated)
		add_simulator(status, daemon->device.bus);

	if (daemon->reload_problem.number < 0)
		warnings_add(&warnings, "%s", daemon->reload_problem.message);
	situation_add_warnings(daemon, &decision, &now, &warnings);
	reply_add_warnings(status, &warnings);
	return status;
}
