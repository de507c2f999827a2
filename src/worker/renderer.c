#include "worker/renderer.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "worker/worker.h"

enum lane { LANE_URGENT, LANE_ORDINARY, LANE_COUNT };

struct renderer {
	sd_event_source *child_signal;
	struct timer resume; /* starts the next tasks, outside the callers' stacks */
	TAILQ_HEAD(, render_task) tasks;
	struct worker workers[LANE_COUNT];
	struct worker *lanes[LANE_COUNT]; /* NULL while that lane is free */
};

/* Its lane, or LANE_COUNT while it waits. */
static enum lane lane_of(const struct renderer *renderer, const struct render_task *task)
{
	enum lane lane = LANE_URGENT;

	while (lane < LANE_COUNT && !(renderer->lanes[lane] && renderer->lanes[lane]->task == task))
		lane++;
	return lane;
}

/* The last task for the layer of `task`. */
static struct render_task *newest_for_layer(struct render_task *task)
{
	struct render_task *newest = task;

	for (struct render_task *later = task; task->layer && later;
	     later = TAILQ_NEXT(later, link))
		if (later->layer && strcmp(later->layer, task->layer) == 0)
			newest = later;
	return newest;
}

static struct render_task *choose_task(const struct renderer *renderer, enum lane lane)
{
	struct render_task *task = NULL;

	TAILQ_FOREACH (task, &renderer->tasks, link) {
		bool urgent = task->layer && task->job.options.urgent;
		if (urgent != (lane == LANE_URGENT))
			continue;
		struct render_task *newest = newest_for_layer(task);
		if (lane_of(renderer, newest) == LANE_COUNT)
			return newest;
	}
	return NULL;
}

/* A warm one if both are free, so that the second process is needed only for two tasks at once. */
static struct worker *free_worker(struct renderer *renderer)
{
	struct worker *first = &renderer->workers[0];
	struct worker *second = &renderer->workers[1];

	return first->task || (!second->task && second->pid > 0 && first->pid == 0) ? second
										    : first;
}

static void start_tasks(void *userdata)
{
	struct renderer *renderer = userdata;

	for (enum lane lane = LANE_URGENT; lane < LANE_COUNT; lane++) {
		struct render_task *task =
			renderer->lanes[lane] ? NULL : choose_task(renderer, lane);
		if (!task)
			continue;
		renderer->lanes[lane] = free_worker(renderer);
		worker_run(renderer->lanes[lane], task);
	}
}

static void remove_task(struct renderer *renderer, struct render_task *task)
{
	TAILQ_REMOVE(&renderer->tasks, task, link);
	for (enum lane lane = LANE_URGENT; lane < LANE_COUNT; lane++)
		if (renderer->lanes[lane] && !renderer->lanes[lane]->task)
			renderer->lanes[lane] = NULL;
	if (!TAILQ_EMPTY(&renderer->tasks))
		timer_set_in(&renderer->resume, 0);
}

static void on_done(void *userdata, struct render_task *task, struct frame *frame,
		    const struct error *error)
{
	remove_task(userdata, task);
	task->done(task, frame, error);
}

static int on_child(sd_event_source *source UNUSED, const struct signalfd_siginfo *info UNUSED,
		    void *userdata)
{
	struct renderer *renderer = userdata;
	int status = 0;

	for (pid_t pid = 0; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
		for (size_t i = 0; i < LANE_COUNT; i++)
			if (pid == renderer->workers[i].pid)
				worker_exited(&renderer->workers[i], status);
	return 0;
}

int renderer_new(sd_event *event, const struct renderer_limits *limits, struct renderer **ret,
		 struct error *error)
{
	struct renderer *renderer = calloc(1, sizeof(*renderer));
	if (!renderer)
		return error_no_memory(error);

	TAILQ_INIT(&renderer->tasks);
	int r = timer_init(&renderer->resume, event, CLOCK_MONOTONIC, start_tasks, renderer);
	for (size_t i = 0; i < LANE_COUNT; i++) {
		int made = worker_init(&renderer->workers[i], event, limits, on_done, renderer);
		r = MIN(r, made);
	}
	if (r >= 0)
		r = sd_event_add_signal(event, &renderer->child_signal, SIGCHLD, on_child,
					renderer);
	if (r < 0) {
		renderer_free(renderer);
		return error_set(error, r, "cannot watch the render worker: %s", strerror(-r));
	}
	*ret = renderer;
	return 0;
}

void renderer_submit(struct renderer *renderer, struct render_task *task)
{
	TAILQ_INSERT_TAIL(&renderer->tasks, task, link);
	start_tasks(renderer);
}

struct render_task *renderer_next(const struct renderer *renderer, const struct render_task *task)
{
	return task ? TAILQ_NEXT(task, link) : TAILQ_FIRST(&renderer->tasks);
}

bool renderer_is_drawing(const struct renderer *renderer, const struct render_task *task)
{
	return lane_of(renderer, task) < LANE_COUNT;
}

void renderer_withdraw(struct renderer *renderer, struct render_task *task)
{
	enum lane lane = lane_of(renderer, task);

	if (lane < LANE_COUNT)
		worker_abandon(renderer->lanes[lane]);
	remove_task(renderer, task);
}

void renderer_cancel(struct renderer *renderer, const struct error *error)
{
	for (struct render_task *task = NULL; (task = TAILQ_FIRST(&renderer->tasks));) {
		renderer_withdraw(renderer, task);
		task->done(task, NULL, error);
	}
}

void renderer_free(struct renderer *renderer)
{
	if (!renderer)
		return;
	for (size_t i = 0; i < LANE_COUNT; i++)
		worker_clear(&renderer->workers[i]);
	sd_event_source_disable_unref(renderer->child_signal);
	timer_clear(&renderer->resume);
	free(renderer);
}
