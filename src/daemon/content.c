#include "daemon/content.h"

#include <string.h>

#include "daemon/jobs.h"
#include "daemon/log.h"
#include "daemon/report.h"
#include "daemon/scheduler.h"
#include "daemon/sender.h"
#include "scene/compose.h"

/* Posts that wait for one layer. They are kept in case the newer ones fail, but each holds a
 * connection. */
#define WAITING_PER_LAYER 32

struct rendering {
	struct render_task task; /* first, so that the task leads back here */
	struct daemon *daemon;
	struct call *call;
	uint64_t arrival; /* its own; that of the post may be inherited */
	struct post post;
};

/* The oldest post to the layer that is not drawn yet, if it came before `arrival`. */
static struct rendering *undrawn_before(struct daemon *daemon, const char *layer, uint64_t arrival)
{
	for (struct render_task *task = NULL; (task = renderer_next(daemon->renderer, task)) &&
					      ((struct rendering *)task)->arrival < arrival;)
		if (task->layer && strcmp(task->layer, layer) == 0)
			return (struct rendering *)task;
	return NULL;
}

static void supersede(struct rendering *rendering, const char *reason)
{
	renderer_withdraw(rendering->daemon->renderer, &rendering->task);
	jobs_add_superseded(rendering->daemon, rendering->call, &rendering->post.owner, reason);
	free(rendering);
}

/* What was to be shown at once is no less pressing for having been brought up to date. */
static void replace(struct rendering *older, struct rendering *newer)
{
	if (older->call->request.options.urgent)
		newer->call->request.options.urgent = newer->task.job.options.urgent =
			newer->post.wishes.urgent = true;
	newer->post.arrival = MIN(newer->post.arrival, older->post.arrival);
	supersede(older, "a later job replaced it before it was drawn");
}

/* Takes the frame. */
static int show(struct rendering *rendering, struct frame *frame, struct error *error)
{
	struct daemon *daemon = rendering->daemon;
	struct scene *scene = &daemon->state.scene;
	const struct moment now = state_now(&daemon->state);

	for (struct rendering *older = NULL;
	     (older = undrawn_before(daemon, rendering->task.layer, rendering->arrival));)
		replace(older, rendering);
	int changed = scene_post(scene, &rendering->post, frame, &now, error);
	if (changed < 0)
		return changed;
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

/* Why a job that asks for greys gets dots, or NULL. */
static const char *reason_against_greys(struct daemon *daemon, const struct options *options)
{
	const struct waveform_traits *grey = &daemon->policy.waveforms[WAVEFORM_GREY];
	const struct moment now = state_now(&daemon->state);

	if (!grey->present)
		return "this panel has no grey waveform";
	if (!options->red)
		return "`red: false` means black and white alone";
	if (sensor_temperature(&daemon->sensor, &now).celsius < grey->min_celsius)
		return "it is too cold for the grey waveform";
	return NULL;
}

/* How many of the panel's inks the job may use. */
static unsigned count_inks(struct daemon *daemon, struct call *call)
{
	const struct palette *palette = &daemon->settings.profile.palette;
	const struct options *options = &call->request.options;
	const char *no_greys = options->greys ? reason_against_greys(daemon, options) : NULL;

	if (no_greys)
		warnings_add(&call->warnings, "greys: %s, so greys are drawn as dots", no_greys);
	if (!options->red)
		return INK_BLACK + 1;
	return options->greys && !no_greys ? palette->count : palette_count_without_greys(palette);
}

/* Makes room for `added`. The oldest stays, for it holds the layer's place in the queue. */
static void shorten_queue(struct rendering *added)
{
	const struct renderer *renderer = added->daemon->renderer;
	struct render_task *second = NULL;
	size_t count = 0;

	for (struct render_task *task = NULL; (task = renderer_next(renderer, task));)
		if (task->layer && strcmp(task->layer, added->task.layer) == 0 &&
		    !renderer_is_drawing(renderer, task) && ++count == 2)
			second = task;
	if (count >= WAITING_PER_LAYER)
		replace((struct rendering *)second, added);
}

bool content_drop(struct daemon *daemon, const struct options *which)
{
	bool dropped = false;

	for (struct render_task *task = renderer_next(daemon->renderer, NULL), *next = NULL; task;
	     task = next) {
		next = renderer_next(daemon->renderer, task);
		if (!task->layer || (which->layer[0] && strcmp(which->layer, task->layer) != 0) ||
		    (which->page[0] && strcmp(which->page, task->job.options.page) != 0))
			continue;
		supersede((struct rendering *)task, "a later job cleared it before it was drawn");
		dropped = true;
	}
	return dropped;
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
	rendering->arrival = ++daemon->arrivals;
	rendering->post = (struct post){
		.x = region.x,
		.y = region.y,
		.z = options->z,
		.ttl_us = options->ttl_us,
		.stale_after_us = options->stale_after_us,
		.owner = sender_of(call),
		.wishes = {options->refresh, options->urgent},
		.arrival = rendering->arrival,
	};
	memcpy(rendering->post.page, options->page, sizeof(rendering->post.page));
	memcpy(rendering->post.name, options->layer, sizeof(rendering->post.name));
	rendering->task = (struct render_task){
		.job = {request->content, region.width, region.height,
			daemon->settings.profile.palette, *options},
		.json = request->content_json.start,
		.json_length = request->content_json.length,
		.fd = call->fd,
		.warnings = &call->warnings,
		.done = on_rendered,
	};
	rendering->task.job.palette.count = count_inks(daemon, call);
	if (request->command == COMMAND_SHOW) {
		rendering->task.layer = options->layer[0] ? options->layer : LAYER_DEFAULT_NAME;
		shorten_queue(rendering);
	}
	renderer_submit(daemon->renderer, &rendering->task);
}
