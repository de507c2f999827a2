#include <string.h>

#include "base/paths.h"
#include "doctor/accounts.h"
#include "doctor/checks.h"
#include "panel/settings.h"

static bool is_under(const char *path, const char *directory)
{
	size_t length = strlen(directory);

	return strncmp(path, directory, length) == 0 && path[length] == '/';
}

static void check_service_reads(struct findings *findings, const char *path)
{
	static const char *const hidden[] = {"/home", "/root", "/run/user", "/tmp", "/var/tmp"};
	struct stat file;

	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++)
		if (is_under(path, hidden[i])) {
			findings_add(
				findings, VERDICT_PROBLEM, "config",
				"the service's sandbox hides %s, and with it %s; move that file, "
				"for example to /etc/epaperd",
				hidden[i], path);
			return;
		}
	if (stat(path, &file) == 0 && !accounts_service_may(&file, R_OK))
		findings_add(findings, VERDICT_PROBLEM, "config",
			     "the service's user may not read %s; run \"sudo chmod a+r %s\"", path,
			     path);
}

/* What is right for a daemon that is run by hand, and wrong in the unit's sandbox. */
static void check_for_service(struct checkup *checkup)
{
	const struct config *config = &checkup->config;
	const char *const written[] = {config->sim.png, config->sim.trace};
	char state[PATH_MAX];

	check_service_reads(&checkup->findings, checkup->target.config);
	if (strchr(config->panel.model, '/') || is_under(checkup->profile.path, "/etc"))
		check_service_reads(&checkup->findings, checkup->profile.path);
	if (*config->temperature.file)
		check_service_reads(&checkup->findings, config->temperature.file);

	paths_state(checkup->target.instance, false, state);
	for (size_t i = 0; i < ARRAY_SIZE(written); i++)
		if (config->bus.backend == BACKEND_SIM && *written[i] &&
		    !is_under(written[i], state))
			findings_add(&checkup->findings, VERDICT_WARNING, "config",
				     "the service's sandbox keeps it from writing %s; use a path "
				     "under %s",
				     written[i], state);
	if (config_given(config, "socket.path") || config_given(config, "socket.mode") ||
	    config_given(config, "socket.group"))
		findings_add(&checkup->findings, VERDICT_WARNING, "config",
			     "[socket] has no effect under systemd; use \"sudo systemctl edit "
			     "%s.socket\"",
			     checkup->target.unit);
}

static void check_sensor_file(struct checkup *checkup)
{
	const char *path = checkup->config.temperature.file;

	if (*path && access(path, F_OK) < 0 && errno == ENOENT)
		findings_add(&checkup->findings, VERDICT_WARNING, "config",
			     "temperature.file %s does not exist; look for the sensor under "
			     "/sys/class/hwmon or /sys/bus/w1/devices",
			     path);
}

void check_config(struct checkup *checkup)
{
	const struct target *target = &checkup->target;
	struct config *config = &checkup->config;
	struct panel_settings settings;
	struct error error = {0};

	config_init(config);
	int r = config_load(config, target->config, &error);
	bool missing = r == -ENOENT;
	if (r >= 0)
		r = panel_configure(config, &checkup->profile, &settings, &error);
	else
		(void)config_finish(config, NULL); /* for the board's pins */

	if (missing && target->is_service)
		findings_add(&checkup->findings, VERDICT_PROBLEM, "config",
			     "there is no %s; run \"sudo %s setup\". The checks below assume a "
			     "Waveshare HAT",
			     target->config, target->epctl);
	else if (r == -EACCES)
		findings_add(&checkup->findings, VERDICT_PROBLEM, "config",
			     "%s; run \"sudo chmod a+r %s\"", error.message, target->config);
	else if (r < 0)
		findings_add(&checkup->findings, VERDICT_PROBLEM, "config", "%s", error.message);
	if (r < 0)
		return;

	checkup->config_is_good = true;
	findings_add(&checkup->findings, VERDICT_OK, "config", "%s: %s, %s", target->config,
		     checkup->profile.model,
		     config->bus.backend == BACKEND_SIM ? "simulated" : config->bus.board);
	check_sensor_file(checkup);
	if (target->is_service)
		check_for_service(checkup);
}
