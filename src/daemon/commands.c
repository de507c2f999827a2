#include "daemon/commands.h"

#include "daemon/content.h"
#include "daemon/events.h"
#include "daemon/jobs.h"
#include "daemon/report.h"
#include "daemon/scheduler.h"
#include "daemon/sender.h"
#include "daemon/status.h"
#include "scene/pages.h"

static void take_snapshot(struct daemon *daemon, struct call *call)
{
	CLEANUP(cJSON_Delete) cJSON *reply = reply_new();

	if (report_picture(reply, daemon->state.ledger.shown, &daemon->settings.profile.palette,
			   call->request.options.format) >= 0)
		call_reply(call, TAKE_PTR(reply));
	else
		call_fail_no_memory(call);
}

static void take_job(struct daemon *daemon, struct call *call, bool scene_changed)
{
	const struct layer_owner owner = sender_of(call);

	scheduler_take_job(daemon, call, &owner, scene_changed);
}

static struct wishes wishes_of(const struct call *call)
{
	return (struct wishes){call->request.options.refresh, call->request.options.urgent};
}

static void take_refresh(struct daemon *daemon, struct call *call)
{
	take_job(daemon, call, false);
}

static void take_store(struct daemon *daemon, struct call *call)
{
	content_drop(daemon, &(struct options){0});
	take_job(daemon, call, scene_clear(&daemon->state.scene));
}

static void take_clear(struct daemon *daemon, struct call *call)
{
	const char *layer = call->request.options.layer;
	const char *page = call->request.options.page;
	struct scene *scene = &daemon->state.scene;

	bool dropped = content_drop(daemon, &call->request.options);
	bool changed = layer[0]	 ? scene_remove(scene, layer)
		       : page[0] ? scene_remove_page(scene, page)
				 : scene_clear(scene);
	if (!dropped && !changed && (layer[0] || page[0]))
		warnings_add(&call->warnings, "there is no %s \"%s\"; status lists them",
			     layer[0] ? "layer" : "page", layer[0] ? layer : page);
	agenda_wish_removal(scene, &daemon->state.ledger, layer, page, wishes_of(call));
	take_job(daemon, call, changed);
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

static void take_page(struct daemon *daemon, struct call *call)
{
	const struct moment now = state_now(&daemon->state);
	const char *name = call->request.options.page;
	struct scene *scene = &daemon->state.scene;
	const char *page = pages_find(scene, name);
	struct error error = {0};

	if (page) {
		pages_turn_to(scene, page, wishes_of(call), &now);
		take_job(daemon, call, true);
		return;
	}

	const char *pages[LIMIT_LAYERS];
	const struct names known = {pages, pages_list(scene, pages), sizeof(pages[0])};
	char list[160];
	names_join(known, list, sizeof(list));
	if (known.count == 0)
		error_format(&error, -EINVAL,
			     "there are no pages; make one by posting with `page` (--page NAME)");
	else
		error_format(&error, -EINVAL, "there is no page \"%s\"; use %s", name, list);
	call_fail(call, &error);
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
		[COMMAND_SNAPSHOT] = take_snapshot, [COMMAND_CLEAR] = take_clear,
		[COMMAND_REFRESH] = take_refresh,   [COMMAND_SLEEP] = take_sleep,
		[COMMAND_STORE] = take_store,	    [COMMAND_STATUS] = take_status,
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
