#include "daemon/commands.h"

#include "daemon/content.h"
#include "daemon/events.h"
#include "daemon/jobs.h"
#include "daemon/report.h"
#include "daemon/scheduler.h"
#include "daemon/sender.h"
#include "daemon/status.h"

static void take_snapshot(struct daemon *daemon, struct call *call)
{
	CLEANUP(cJSON_Delete) cJSON *reply = reply_new();

	CLEANUP(frame_free)
	struct frame *frame =
		frame_unmount(daemon->state.ledger.shown, daemon->settings.config.panel.mounting);
	if (frame && report_picture(reply, frame, &daemon->settings.profile.palette,
				    call->request.options.format) >= 0)
		call_reply(call, TAKE_PTR(reply));
	else
		call_fail_no_memory(call);
}

/* clear, refresh and store */
static void take_plain_job(struct daemon *daemon, struct call *call)
{
	const struct layer_owner owner = sender_of(call);
	const char *layer = call->request.options.layer;
	struct scene *scene = &daemon->state.scene;
	bool changed = false;

	if (call->request.command == COMMAND_CLEAR && layer[0]) {
		changed = scene_remove(scene, layer);
		if (!content_drop(daemon, &call->request.options) && !changed)
			warnings_add(&call->warnings, "there is no layer \"%s\"; status lists them",
				     layer);
	} else if (call->request.command != COMMAND_REFRESH) {
		content_drop(daemon, &(struct options){0});
		changed = scene_clear(scene);
	}
	scheduler_take_job(daemon, call, &owner, changed);
}

static void take_sleep(struct daemon *daemon, struct call *call)
{
	enum wait wait = call->request.options.wait;
	bool soon = daemon->activity != ACTIVITY_REFRESH && daemon->state.ledger.failures == 0;

	daemon->sleep_wanted = true;
	if (!daemon->stopped && (wait == WAIT_YES || (wait == WAIT_AUTO && soon)))
		jobs_add_sleeper(daemon, call);
	else
		call_reply(call, reply_new());
	scheduler_run(daemon);
}

static void take_page(struct daemon *daemon UNUSED, struct call *call)
{
	call_fail(call, &(struct error){-EINVAL, "there are no pages"});
}

static void take_status(struct daemon *daemon, struct call *call)
{
	call_reply(call, status_report(daemon));
}

static void take_watch(struct daemon *daemon UNUSED, struct call *call)
{
	call_start_watch(call);
}

static void take_temperature(struct daemon *daemon, struct call *call)
{
	const struct moment now = state_now(&daemon->state);
	double celsius = call->request.options.celsius;
	cJSON *reply = reply_new();

	const char *unused_because = sensor_note_command(&daemon->sensor, celsius, &now);
	if (unused_because)
		warnings_add(&call->warnings, "%s", unused_because);
	else
		events_temperature(daemon, celsius);
	scheduler_run(daemon);
	reply_add_warnings(reply, &call->warnings);
	call_reply(call, reply);
}

struct error commands_stopping_error(void)
{
	return (struct error){-EBUSY, "the service is stopping; send this again once it is back"};
}

void commands_handle(void *userdata, struct call *call)
{
	static void (*const handlers[COMMAND_COUNT])(struct daemon *, struct call *) = {
		[COMMAND_SHOW] = content_take,	    [COMMAND_PREVIEW] = content_take,
		[COMMAND_SNAPSHOT] = take_snapshot, [COMMAND_CLEAR] = take_plain_job,
		[COMMAND_REFRESH] = take_plain_job, [COMMAND_SLEEP] = take_sleep,
		[COMMAND_STORE] = take_plain_job,   [COMMAND_STATUS] = take_status,
		[COMMAND_WATCH] = take_watch,	    [COMMAND_TEMPERATURE] = take_temperature,
		[COMMAND_PAGE] = take_page,
	};
	struct daemon *daemon = userdata;
	const struct request *request = &call->request;

	if (daemon->stopping && (request_is_job(request) || request->command == COMMAND_PREVIEW)) {
		const struct error error = commands_stopping_error();
		call_fail(call, &error);
		return;
	}
	handlers[request->command](daemon, call);
}
