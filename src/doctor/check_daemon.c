#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "doctor/accounts.h"
#include "doctor/checks.h"
#include "doctor/command.h"
#include "lib/client.h"

#define REPLY_TIMEOUT_US (20 * USEC_PER_SEC)

static void check_accounts(struct checkup *checkup)
{
	const char *caller = accounts_caller();

	if (!getpwnam(SERVICE_USER) || !getgrnam(CLIENT_GROUP))
		findings_add(&checkup->findings, VERDICT_PROBLEM, "access",
			     "the user " SERVICE_USER " or the group " CLIENT_GROUP
			     " is missing; \"sudo %s setup\" makes them",
			     checkup->target.epctl);
	else if (caller && !accounts_is_member(caller, CLIENT_GROUP))
		findings_add(&checkup->findings, VERDICT_WARNING, "access",
			     "%s is not in the group " CLIENT_GROUP
			     ", and may post only with sudo; "
			     "run \"sudo usermod -aG " CLIENT_GROUP " %s\" and log in again",
			     caller, caller);
}

/* Whether the service is active. This asks systemd, since a connection would start it. */
static bool check_unit(struct checkup *checkup)
{
	struct findings *findings = &checkup->findings;
	const char *unit = checkup->target.unit;
	CLEANUP(buffer_clear) struct buffer state = {0};

	if (command_run(
		    COMMAND("systemctl", "show", "-p", "LoadState,ActiveState,UnitFileState", unit),
		    &state) != 0 ||
	    state.length == 0) {
		findings_add(findings, VERDICT_SKIPPED, "service", "systemctl gives no answer");
		return true;
	}

	bool active = strstr(state.data, "ActiveState=active\n") ||
		      strstr(state.data, "ActiveState=reloading\n");
	if (strstr(state.data, "LoadState=not-found"))
		findings_add(findings, VERDICT_PROBLEM, "service",
			     "systemd has no %s.service; install the package, or install with the "
			     "prefix /usr/local and run \"sudo systemctl daemon-reload\"",
			     unit);
	else if (strstr(state.data, "LoadState=masked"))
		findings_add(findings, VERDICT_PROBLEM, "service",
			     "%s is masked; run \"sudo systemctl unmask %s\"", unit, unit);
	else if (strstr(state.data, "ActiveState=inactive"))
		findings_add(findings, VERDICT_WARNING, "service",
			     "%s is stopped; run \"sudo systemctl start %s\"", unit, unit);
	else if (!active)
		findings_add(
			findings, VERDICT_PROBLEM, "service",
			"%s has not come up; \"journalctl -eu %s\" says why. Mend that, then run "
			"\"sudo systemctl restart %s\"",
			unit, unit, unit);
	else if (strstr(state.data, "UnitFileState=disabled"))
		findings_add(
			findings, VERDICT_WARNING, "service",
			"%s runs, but will not start at boot; run \"sudo systemctl enable %s\"",
			unit, unit);
	else
		findings_add(findings, VERDICT_OK, "service", "%s runs, and starts at boot", unit);
	return active;
}

static const char *text_of(const cJSON *object, const char *name)
{
	const char *text = cJSON_GetStringValue(json_member(object, name));

	return text ? text : "?";
}

static void report_status(struct checkup *checkup, const char *path)
{
	struct findings *findings = &checkup->findings;
	const cJSON *status = checkup->status;
	const cJSON *panel = json_member(status, "panel");
	const cJSON *fault = json_member(status, "fault");
	const cJSON *warning = NULL;
	bool simulated = cJSON_IsTrue(json_member(panel, "simulated"));

	checkup->daemon_simulates = simulated;
	findings_add(findings, VERDICT_OK, "daemon", "epaperd %s answers at %s",
		     text_of(status, "version"), path);
	if (checkup->config_is_good &&
	    (strcmp(text_of(panel, "model"), checkup->profile.model) != 0 ||
	     simulated != (checkup->config.bus.backend == BACKEND_SIM)))
		findings_add(findings, VERDICT_WARNING, "daemon",
			     "it drives a %s %s, which is not what %s says; restart it",
			     simulated ? "simulated" : "real", text_of(panel, "model"),
			     checkup->target.config);
	if (fault)
		findings_add(findings, VERDICT_PROBLEM, "panel", "%s", text_of(fault, "message"));
	cJSON_ArrayForEach (warning, json_member(status, "warnings"))
		if (cJSON_IsString(warning))
			findings_add(findings, VERDICT_WARNING, "daemon", "%s",
				     warning->valuestring);
}

static void ask_daemon(struct checkup *checkup)
{
	static const char request[] = "{\"cmd\":\"status\"}";
	const struct target *target = &checkup->target;
	struct client_target where = {target->socket, target->instance};
	CLEANUP(client_free) struct client *client = NULL;
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;
	struct error error = {0};

	if (!where.socket && !checkup->daemon_runs && *checkup->config.socket.path)
		where.socket = checkup->config.socket.path;
	int r = client_connect(where, &client, &error);
	if (r == -ECONNREFUSED && !checkup->daemon_runs && !checkup->config_is_good)
		return;
	if (r == -ECONNREFUSED && !checkup->daemon_runs) {
		findings_add(&checkup->findings, VERDICT_WARNING, "daemon",
			     "none is running; start it with \"epaperd --config %s\"",
			     target->config);
		return;
	}
	if (r >= 0)
		r = client_send_text(client, request, strlen(request), -1, &error);
	if (r >= 0)
		r = client_wait(client, REPLY_TIMEOUT_US, &reply, &error);
	if (r >= 0 && !reply)
		r = error_set(&error, -ETIMEDOUT,
			      "%s takes a connection, but gives no reply; restart it",
			      client->path);
	if (r >= 0)
		r = client_reply_error(reply, &error);
	if (r < 0) {
		findings_add(&checkup->findings, VERDICT_PROBLEM,
			     r == -EACCES ? "access" : "daemon", "%s", error.message);
		return;
	}
	checkup->daemon_runs = true;
	checkup->status = TAKE_PTR(reply);
	report_status(checkup, client->path);
}

void check_daemon(struct checkup *checkup)
{
	const struct target *target = &checkup->target;

	if (target->is_service && !target->socket && sd_booted() > 0) {
		if (access(target->config, F_OK) < 0)
			return;
		checkup->daemon_runs = check_unit(checkup);
		/* For the others, the refusal of the connection says the same. */
		if (!checkup->daemon_runs || geteuid() == 0)
			check_accounts(checkup);
		if (!checkup->daemon_runs)
			return;
	}
	ask_daemon(checkup);
}
