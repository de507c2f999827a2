#include "daemon/content.h"

#include <string.h>

#include "daemon/log.h"
#include "daemon/report.h"
#include "daemon/scheduler.h"
#include "daemon/sender.h"
#include "scene/compose.h"

struct rendering {
	struct render_task task; /* first, so that the task leads back here */
	struct daemon *daemon;
	struct call *call;
	struct post post;
};

/* Takes the frame. */
static int show(struct rendering *rendering, struct frame *frame, struct error *error)
{
	struct daemon *daemon = rendering->daemon;
	struct scene *scene = &daemon->state.scene;
	const struct moment now = state_now(&daemon->state);

	int changed = scene_post(scene, &rendering->post, frame, &now, error);
	if (changed < 0)
		return changed;
	scene_warn_if_hidden(scene, rendering->post.name, &rendering->call->warnings);
	scheduler_take_job(daemon, rendering->call, &rendering->post.owner, changed > 0);
	return 0;
}

/* Takes the frame. */
static int preview(struct rendering *rendering, struct frame *frame, struct error *error)
{
	CLEANUP(frame_free) struct frame *composed = NULL;
	CLEANUP(cJSON_Delete) cJSON *reply = reply_new();
	struct call *call = rendering->call;
	struct state *state = &rendering->daemon->state;
	const struct moment now = state_now(state);

	int r = scene_preview(&state->scene, &rendering->post, frame, &now, &composed,
			      &call->warnings, error);
	if (r < 0)
		return r;
	if (report_picture(reply, composed, &rendering->daemon->settings.profile.palette,
			   call->request.options.format) < 0)
		return error_no_memory(error);
	reply_add_warnings(reply, &call->warnings);
	call_reply(call, TAKE_PTR(reply));
	return 0;
}

static void refuse(struct call *call, const struct error *error)
{
	log_with(call->request.command == COMMAND_SHOW ? LOG_INFO : LOG_DEBUG, NULL,
		 "refused %s from uid %u, pid %d: %s", content_names[call->request.content],
		 call->peer.uid, call->peer.pid, error->message);
	call_fail(call, error);
}

static void on_rendered(struct render_task *task, struct frame *frame, const struct error *failure)
{
	CLEANUP(free) struct rendering *rendering = (struct rendering *)task;
	struct call *call = rendering->call;
	struct error error = {0};

	if (failure)
		refuse(call, failure);
	else if ((call->request.command == COMMAND_SHOW ? show : preview)(rendering, frame,
									  &error) < 0)
		refuse(call, &error);
}

static int choose_region(const struct scene *scene, const struct options *options, struct rect *ret,
			 struct error *error)
{
	const struct rect whole = {0, 0, scene->width, scene->height};

	*ret = region_resolve(&options->region, whole.width, whole.height);
	if (!rect_equal(rect_intersect(*ret, whole), *ret))
		return error_set(
			error, -EINVAL,
			"region: %d,%d,%d,%d reaches beyond the panel, which is %dx%d; the "
			"numbers are x, y, width and height",
			ret->x, ret->y, ret->width, ret->height, whole.width, whole.height);
	return scene_check_room(scene, options->layer, error);
}

void content_take(struct daemon *daemon, struct call *call)
{
	const struct request *request = &call->request;
	const struct options *options = &request->options;
	struct error error = {0};
	struct rect region;

	if (choose_region(&daemon->state.scene, options, &region, &error) < 0) {
		refuse(call, &error);
		return;
	}
	struct rendering *rendering = calloc(1, sizeof(*rendering));
	if (!rendering) {
		call_fail_no_memory(call);
		return;
	}
	rendering->daemon = daemon;
	rendering->call = call;
	rendering->post = (struct post){
		.x = region.x,
		.y = region.y,
		.z = options->z,
		.ttl_us = options->ttl_us,
		.stale_after_us = options->stale_after_us,
		.owner = sender_of(call),
		.wishes = {options->refresh, options->urgent},
	};
	memcpy(rendering->post.page, options->page, sizeof(rendering->post.page));
	memcpy(rendering->post.name, options->layer, sizeof(rendering->post.name));
	rendering->task = (struct render_task){
		.job = {request->content, region.width, region.height,
			daemon->settings.profile.palette, *options},
		.is_preview = request->command == COMMAND_PREVIEW,
		.json = request->content_json.start,
		.json_length = request->content_json.length,
		.fd = call->fd,
		.warnings = &call->warnings,
		.done = on_rendered,
	};
	if (!options->greys)
		rendering->task.job.palette.count =
			palette_count_without_greys(&rendering->task.job.palette);
	if (!options->red)
		rendering->task.job.palette.count = INK_BLACK + 1;
	renderer_submit(daemon->renderer, &rendering->task);
}
