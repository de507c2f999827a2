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

static void apply(struct daemon *daemon, const struct config *fresh)
{
	struct config *config = &daemon->settings.config;
	struct scene *scene = &daemon->state.scene;
	bool new_sensor = config_difference(config, fresh, "temperature.") != NULL;

	config->policy = fresh->policy;
	config->temperature = fresh->temperature;
	config->render = fresh->render;
	config->panel.mounting = fresh->panel.mounting;
	reload_derive(daemon);
	if (new_sensor)
		thermometer_reset(daemon);
	settings_canvas_size(&daemon->settings, &scene->width, &scene->height);
	scheduler_compose(daemon);

	const char *fixed = config_difference(config, fresh, "");
	if (fixed)
		error_format(&daemon->reload_problem, -EBUSY,
			     "%s has changed, which takes a restart of the service", fixed);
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
		log_info("reloaded the config");
		if (problem->number < 0)
			log_warning("%s", problem->message);
		scheduler_run(daemon);
	}
	sd_notify(false, "READY=1");
}
