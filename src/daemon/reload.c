#include "daemon/reload.h"

#include <systemd/sd-daemon.h>

#include "daemon/log.h"
#include "daemon/scheduler.h"
#include "daemon/thermometer.h"

void reload_derive(struct daemon *daemon)
{
	const struct config *config = &daemon->settings.config;

	daemon->policy = policy_resolve(&config->policy, &daemon->settings.profile);
	daemon->render_limits = (struct renderer_limits){
		.timeout_us = config->render.timeout_us,
		.idle_us = config->render.idle_us,
		.memory_mib = config->render.memory_mib,
		.state_dir = daemon->settings.state_dir,
	};
}

/* The driver keeps pointers into the profile, and the state was fitted to it. */
static void note_what_needs_restart(struct daemon *daemon, const struct settings *fresh)
{
	const char *key = config_difference(&daemon->settings.config, &fresh->config, "");

	if (key)
		error_format(&daemon->reload_problem, -EBUSY,
			     "%s has changed, which takes a restart of the service", key);
	else if (fresh->profile.digest != daemon->settings.profile.digest)
		error_format(&daemon->reload_problem, -EBUSY,
			     "the profile %.200s has changed, which takes a restart of the service",
			     fresh->profile.path);
}

static void apply(struct daemon *daemon, const struct config *fresh)
{
	struct config *config = &daemon->settings.config;
	bool new_sensor = config_difference(config, fresh, "temperature.") != NULL;

	config->policy = fresh->policy;
	config->pages = fresh->pages;
	config->temperature = fresh->temperature;
	config->render = fresh->render;
	reload_derive(daemon);
	if (new_sensor)
		thermometer_reset(daemon);
	if (state_remount(&daemon->state, fresh->panel.mounting) >= 0) {
		config->panel.mounting = fresh->panel.mounting;
		agenda_clear(&daemon->agenda);
	}
	scheduler_compose(daemon);
}

void reload_config(struct daemon *daemon)
{
	CLEANUP(free) struct settings *fresh = calloc(1, sizeof(*fresh));
	struct error *problem = &daemon->reload_problem;

	sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%ju",
		   (uintmax_t)clock_now_us(CLOCK_MONOTONIC));
	*problem = (struct error){0};
	int r = fresh ? settings_load(daemon->flags, fresh, problem) : error_no_memory(problem);
	if (r < 0) {
		error_format_prefix(problem, r, "the old config stays in force");
		log_error("%s", problem->message);
	} else {
		*problem = (struct error){0};
		apply(daemon, &fresh->config);
		note_what_needs_restart(daemon, fresh);
		log_info("reloaded the config");
		if (problem->number < 0)
			log_warning("%s", problem->message);
		scheduler_run(daemon);
	}
	sd_notify(false, "READY=1");
}
