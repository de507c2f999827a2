#include "daemon/situation.h"

#include "policy/wear.h"

struct decision situation_decide(const struct daemon *daemon, const struct moment *now,
				 struct frame_diff *ret_diff)
{
	const struct ledger *ledger = &daemon->state.ledger;
	const struct panel *panel = daemon->device.panel;
	const struct situation situation = {
		.diff = frame_diff(ledger_picture(ledger), daemon->wanted),
		.temperature = sensor_temperature(&daemon->sensor, now),
		.busy = daemon->activity != ACTIVITY_IDLE,
		.awake = !panel_is_asleep(panel),
		.can_partial = panel_can_partial(panel),
		.sleep_wanted = daemon->sleep_wanted,
		.stopping = daemon->stopping,
		.clearing = daemon->clearing,
	};

	if (ret_diff)
		*ret_diff = situation.diff;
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

uint64_t situation_refresh_us(const struct daemon *daemon, enum refresh_kind kind)
{
	const struct profile *profile = &daemon->settings.profile;
	uint64_t typical_us = (kind == REFRESH_PARTIAL ? profile->waveforms[WAVEFORM_PARTIAL]
						       : profile->waveforms[WAVEFORM_FULL])
				      .typical_us;

	return (uint64_t)((double)typical_us * daemon->device.bus->time_scale);
}

uint64_t situation_eta_us(const struct daemon *daemon, const struct decision *decision,
			  const struct moment *now)
{
	const struct refresh_record *running = &daemon->running;
	uint64_t eta_us = decision->held != HOLD_NONE ? decision->eta_us : 0;

	if (daemon->activity != ACTIVITY_REFRESH)
		return eta_us;
	uint64_t end_us = running->stamp_us + situation_refresh_us(daemon, running->kind);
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

void situation_add_warnings(const struct daemon *daemon, const struct decision *decision,
			    const struct moment *now, struct warnings *warnings)
{
	const struct wear wear = wear_report(&daemon->policy, &daemon->state.ledger, now);

	situation_add_job_warnings(daemon, decision, warnings);
	if (wear.warning[0])
		warnings_add(warnings, "%s", wear.warning);
}
