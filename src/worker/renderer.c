#include "worker/renderer.h"

#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "base/io.h"
#include "base/timer.h"
#include "worker/spawn.h"
#include "worker/wire.h"

/* A client that never pauses would otherwise let the libraries' caches grow for ever. */
#define TASKS_PER_WORKER 2000

struct renderer {
	sd_event *event;
	const struct renderer_limits *limits;
	sd_event_source *child_signal;
	struct timer timer; /* starts the next task, ends a slow one, or retires an idle worker */
	TAILQ_HEAD(, render_task) tasks;

	pid_t pid; /* 0 with no worker */
	int fd;
	sd_event_source *io;
	unsigned served;
	int memory_mib; /* the cap that it was started with */

	/* The first task, while it is with the worker. */
	bool running;
	bool retried;
	size_t sent;
	size_t received;
	struct wire_result result;
	struct frame *frame;
};

/* An idle worker exits when its socket closes. on_child() reaps it either way. */
static void dismiss_worker(struct renderer *renderer)
{
	if (renderer->pid > 0 && renderer->running)
		kill(renderer->pid, SIGKILL);
	renderer->pid = 0;
	renderer->io = sd_event_source_disable_unref(renderer->io);
	close_cleanup(&renderer->fd);
}

static void end_run(struct renderer *renderer)
{
	renderer->running = false;
	frame_free(TAKE_PTR(renderer->frame));
}

/* With the received frame, or with `error`. */
static void finish_task(struct renderer *renderer, const struct error *error)
{
	struct render_task *task = TAILQ_FIRST(&renderer->tasks);
	struct frame *frame = error ? NULL : TAKE_PTR(renderer->frame);

	TAILQ_REMOVE(&renderer->tasks, task, link);
	end_run(renderer);
	renderer->retried = false;
	timer_set_in(&renderer->timer,
		     TAILQ_EMPTY(&renderer->tasks) ? renderer->limits->idle_us : 0);
	task->done(task, frame, error);
}

static int send_task(struct renderer *renderer, const struct render_task *task)
{
	struct wire_job header = {.job = task->job,
				  .is_preview = task->is_preview,
				  .json_length = (uint32_t)task->json_length};
	const struct iovec head = {&header, sizeof(header)};
	const struct iovec body = {(void *)task->json, task->json_length};

	while (renderer->sent < head.iov_len + body.iov_len) {
		ssize_t count = io_send_pair(renderer->fd, head, body, renderer->sent,
					     renderer->sent == 0 ? task->fd : -1);
		if (count < 0)
			return (int)count;
		renderer->sent += (size_t)count;
	}
	return 0;
}

static int receive_result(struct renderer *renderer)
{
	const size_t head = sizeof(renderer->result);

	for (;;) {
		size_t at = renderer->received;
		bool has_frame = at >= head && renderer->result.error.number >= 0;
		size_t total = head + (has_frame ? frame_pixels(renderer->frame) : 0);
		if (at == total)
			return 0;

		void *into = at < head ? (uint8_t *)&renderer->result + at
				       : renderer->frame->inks + (at - head);
		ssize_t count = read(renderer->fd, into, total - at);
		if (count <= 0)
			return count < 0 ? negative_errno() : -EPIPE;
		renderer->received += (size_t)count;
	}
}

static void clamp_inks(struct frame *frame, uint8_t last_ink)
{
	/* Adding this to eight inks at once sets the top bit of any that is above the last. */
	const uint64_t each = UINT64_C(0x0101010101010101);
	const uint64_t bias = each * (0x7FU - last_ink);
	size_t count = frame_pixels(frame);
	size_t at = 0;

	for (uint64_t eight = 0; at + sizeof(eight) <= count; at += sizeof(eight)) {
		memcpy(&eight, frame->inks + at, sizeof(eight));
		if ((eight | (eight + bias)) & (each << 7))
			break;
	}
	for (; at < count; at++)
		frame->inks[at] = MIN(frame->inks[at], last_ink);
}

/* The worker has read clients' files, so nothing that it sends is taken on trust. */
static void deliver_result(struct renderer *renderer, struct render_task *task)
{
	const struct wire_result *result = &renderer->result;
	struct error error = {0};

	for (unsigned i = 0; i < MIN(result->warnings.count, WARNINGS_MAX); i++)
		warnings_add(task->warnings, "%.*s", (int)sizeof(result->warnings.messages[i]),
			     result->warnings.messages[i]);
	clamp_inks(renderer->frame, (uint8_t)(task->job.palette.count - 1));

	if (result->error.number == -ENOMEM)
		error_format(
			&error, -E2BIG,
			"rendering needs more than the limit of %d MiB; send something smaller, "
			"or raise render.memory",
			renderer->limits->memory_mib);
	else if (result->error.number < 0)
		error_format(&error, result->error.number == -EIO ? -ECHILD : result->error.number,
			     "%.*s", (int)sizeof(result->error.message), result->error.message);

	renderer->running = false;
	if (result->error.number == -ENOMEM || ++renderer->served >= TASKS_PER_WORKER)
		dismiss_worker(renderer);
	finish_task(renderer, error.number < 0 ? &error : NULL);
}

/* The socket broke, so the worker is dying. on_child() goes on from here, with the reason. */
static void await_exit(struct renderer *renderer)
{
	sd_event_source_set_enabled(renderer->io, SD_EVENT_OFF);
	if (!renderer->running)
		dismiss_worker(renderer);
}

static void exchange(struct renderer *renderer)
{
	struct render_task *task = TAILQ_FIRST(&renderer->tasks);

	int r = send_task(renderer, task);
	sd_event_source_set_io_events(renderer->io, r == -EAGAIN ? EPOLLOUT : EPOLLIN);
	if (r >= 0)
		r = receive_result(renderer);
	if (r >= 0)
		deliver_result(renderer, task);
	else if (r != -EAGAIN)
		await_exit(renderer);
}

static int on_io(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
		 void *userdata)
{
	struct renderer *renderer = userdata;

	if (renderer->running)
		exchange(renderer);
	else
		await_exit(renderer);
	return 0;
}

static int start_worker(struct renderer *renderer, struct error *error)
{
	int fd = worker_spawn(renderer->limits->memory_mib, &renderer->pid, error);
	if (fd < 0) {
		renderer->pid = 0;
		return fd;
	}
	renderer->fd = fd;
	renderer->served = 0;
	renderer->memory_mib = renderer->limits->memory_mib;
	if (sd_event_add_io(renderer->event, &renderer->io, fd, EPOLLIN, on_io, renderer) < 0) {
		dismiss_worker(renderer);
		return error_no_memory(error);
	}
	return 0;
}

static void start_task(struct renderer *renderer)
{
	const struct render_task *task = TAILQ_FIRST(&renderer->tasks);
	struct error error = {0};

	if (!task->json) {
		finish_task(renderer, NULL);
		return;
	}
	if (renderer->memory_mib != renderer->limits->memory_mib)
		dismiss_worker(renderer);
	renderer->frame = frame_new(task->job.width, task->job.height);
	int r = renderer->frame ? 0 : error_no_memory(&error);
	if (r >= 0 && renderer->pid == 0)
		r = start_worker(renderer, &error);
	if (r < 0) {
		finish_task(renderer, &error);
		return;
	}
	renderer->running = true;
	renderer->sent = renderer->received = 0;
	timer_set_in(&renderer->timer, renderer->limits->timeout_us);
	exchange(renderer);
}

static void on_timer(void *userdata)
{
	struct renderer *renderer = userdata;
	char limit[DURATION_TEXT_SIZE];
	struct error error = {0};

	if (renderer->running) {
		error_format(
			&error, -E2BIG,
			"rendering took longer than the limit of %s; send something simpler, or "
			"raise render.timeout on a slow board",
			format_duration(limit, renderer->limits->timeout_us));
		dismiss_worker(renderer);
		finish_task(renderer, &error);
	} else if (!TAILQ_EMPTY(&renderer->tasks)) {
		start_task(renderer);
	} else {
		dismiss_worker(renderer);
		malloc_trim(0);
	}
}

static void worker_died(struct renderer *renderer, int status)
{
	struct error error = {0};

	renderer->pid = 0;
	dismiss_worker(renderer);
	if (!renderer->running)
		return;
	if (renderer->retried) {
		worker_explain_exit(status, renderer->limits->memory_mib, &error);
		finish_task(renderer, &error);
		return;
	}
	renderer->retried = true;
	end_run(renderer);
	start_task(renderer);
}

static int on_child(sd_event_source *source UNUSED, const struct signalfd_siginfo *info UNUSED,
		    void *userdata)
{
	struct renderer *renderer = userdata;
	int status = 0;

	for (pid_t pid = 0; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
		if (pid == renderer->pid)
			worker_died(renderer, status);
	return 0;
}

int renderer_new(sd_event *event, const struct renderer_limits *limits, struct renderer **ret,
		 struct error *error)
{
	struct renderer *renderer = calloc(1, sizeof(*renderer));
	if (!renderer)
		return error_no_memory(error);

	renderer->event = event;
	renderer->limits = limits;
	renderer->fd = -1;
	TAILQ_INIT(&renderer->tasks);
	int r = timer_init(&renderer->timer, event, CLOCK_MONOTONIC, on_timer, renderer);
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
	if (task == TAILQ_FIRST(&renderer->tasks))
		start_task(renderer);
}

bool renderer_has_job(const struct renderer *renderer)
{
	const struct render_task *task = TAILQ_FIRST(&renderer->tasks);

	while (task && task->is_preview)
		task = TAILQ_NEXT(task, link);
	return task != NULL;
}

void renderer_cancel(struct renderer *renderer, const struct error *error)
{
	if (renderer->running)
		dismiss_worker(renderer);
	while (!TAILQ_EMPTY(&renderer->tasks))
		finish_task(renderer, error);
}

void renderer_free(struct renderer *renderer)
{
	if (!renderer)
		return;

	pid_t pid = renderer->pid;
	/* While it is idle: later, this could cancel the stop that a leak checker waits for. */
	if (pid > 0)
		kill(pid, SIGCONT);
	dismiss_worker(renderer);
	if (pid > 0)
		waitpid(pid, NULL, 0);
	sd_event_source_disable_unref(renderer->child_signal);
	timer_clear(&renderer->timer);
	free(renderer);
}
