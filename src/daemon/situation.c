#include "daemon/situation.h"

#include "policy/wear.h"
#include "scene/compose.h"

/* Ample for the resets, the frame on a slow wire, and the waits for power on and off. */
#define AROUND_REFRESH_US (45 * USEC_PER_SEC)

struct decision situation_decide(const struct daemon *daemon, const struct moment *now)
{
	const struct ledger *ledger = &daemon->state.ledger;
	const struct panel *panel = daemon->device.panel;
	const struct situation situation = {
		.work = agenda_work(&daemon->agenda, ledger),
		.temperature = sensor_temperature(&daemon->sensor, now),
		.busy = daemon->activity != ACTIVITY_IDLE,
		.awake = !panel_is_asleep(panel),
		.can_partial = panel_can_partial(panel),
		.sleep_wanted = daemon->sleep_wanted,
		.stopping = daemon->stopping,
		.clearing = daemon->clearing,
	};

	return policy_decide(&daemon->policy, ledger, &situation, now);
}

const char *situation_power(const struct daemon *daemon)
{
	if (daemon->state.ledger.failures > 0)
		return "fault";
	if (daemon->activity == ACTIVITY_REFRESH)
		return "refreshing";
	return panel_is_asleep(daemon->device.panel) ? "asleep" : "awake";
}

uint64_t situation_refresh_us(const struct daemon *daemon, enum waveform_kind waveform)
{
	uint64_t typical_us = daemon->settings.profile.waveforms[waveform].typical_us;

	return (uint64_t)((double)typical_us * daemon->device.bus->time_scale);
}

uint64_t situation_eta_us(const struct daemon *daemon, const struct outlook *outlook,
			  const struct moment *now)
{
	const struct refresh_record *running = &daemon->running;
	uint64_t eta_us = outlook->held != HOLD_NONE ? outlook->eta_us : 0;

	if (daemon->activity != ACTIVITY_REFRESH)
		return eta_us;
	uint64_t end_us = running->stamp_us + situation_refresh_us(daemon, running->waveform);
	return MAX(eta_us, usec_sub(end_us, now->now_us));
}

void situation_add_job_warnings(const struct daemon *daemon, const struct decision *decision,
				struct warnings *warnings)
{
	const char *const messages[] = {
		decision->warning,
		store_problem(daemon->store),
		daemon->sensor.problem,
	};

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		if (messages[i] && messages[i][0])
			warnings_add(warnings, "%s", messages[i]);
}

/* The layers stay where they were posted when the panel is turned or exchanged. */
static void warn_of_clipped_layers(const struct scene *scene, struct warnings *warnings)
{
	for (size_t i = 0; i < scene->count; i++) {
		struct rect region = layer_region(&scene->layers[i]);
		struct rect within = rect_intersect(region, scene_bounds(scene));

		if (!rect_equal(within, region))
			warnings_add(
				warnings,
				"layer \"%s\" lies %soutside the panel, which is now %dx%d; post "
				"it again, or clear it",
				scene->layers[i].post.name, rect_is_empty(within) ? "" : "partly ",
				scene->width, scene->height);
	}
}

uint64_t situation_longest_task_us(const struct daemon *daemon)
{
	uint64_t longest_us = 0;

	for (int i = 0; i < WAVEFORM_COUNT; i++)
		longest_us = MAX(longest_us, daemon->settings.profile.waveforms[i].timeout_us);
	return longest_us + AROUND_REFRESH_US;
}

void situation_add_warnings(const struct daemon *daemon, const struct decision *decision,
			    const struct moment *now, struct warnings *warnings)
{
	const struct wear wear = wear_report(&daemon->policy, &daemon->state.ledger, now);

	situation_add_job_warnings(daemon, decision, warnings);
	if (wear.warning[0])
		warnings_add(warnings, "%s", wear.warning);
	warn_of_clipped_layers(&daemon->state.scene, warnings);
}
