#include "worker/worker.h"

#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "base/io.h"
#include "worker/pace.h"
#include "worker/spawn.h"

/* A client that never pauses would otherwise let the libraries' caches grow for ever. */
#define TASKS_PER_PROCESS 2000

/* An idle process exits when its socket closes. The renderer reaps it. */
static void dismiss_process(struct worker *worker)
{
	worker->pid = 0;
	worker->io = sd_event_source_disable_unref(worker->io);
	close_cleanup(&worker->fd);
}

static void kill_process(struct worker *worker)
{
	if (worker->pid > 0)
		kill(worker->pid, SIGKILL);
	dismiss_process(worker);
}

static void end_task(struct worker *worker)
{
	worker->task = NULL;
	frame_free(TAKE_PTR(worker->frame));
	timer_set_in(&worker->timer, worker->limits->idle_us);
}

/* With the received frame, or with `error`. */
static void finish_task(struct worker *worker, const struct error *error)
{
	struct render_task *task = worker->task;
	struct frame *frame = error ? NULL : TAKE_PTR(worker->frame);

	end_task(worker);
	worker->done(worker->userdata, task, frame, error);
}

static int send_task(struct worker *worker, const struct render_task *task)
{
	struct wire_job header = {.job = task->job,
				  .is_preview = !task->layer,
				  .json_length = (uint32_t)task->json_length};
	const struct iovec head = {&header, sizeof(header)};
	const struct iovec body = {(void *)task->json, task->json_length};

	while (worker->sent < head.iov_len + body.iov_len) {
		ssize_t count = io_send_pair(worker->fd, head, body, worker->sent,
					     worker->sent == 0 ? task->fd : -1);
		if (count < 0)
			return (int)count;
		worker->sent += (size_t)count;
	}
	return 0;
}

static int receive_result(struct worker *worker)
{
	const size_t head = sizeof(worker->result);

	for (;;) {
		size_t at = worker->received;
		bool has_frame = at >= head && worker->result.error.number >= 0;
		size_t total = head + (has_frame ? frame_pixels(worker->frame) : 0);
		if (at == total)
			return 0;

		void *into = at < head ? (uint8_t *)&worker->result + at
				       : worker->frame->inks + (at - head);
		ssize_t count = read(worker->fd, into, total - at);
		if (count <= 0)
			return count < 0 ? negative_errno() : -EPIPE;
		worker->received += (size_t)count;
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
static void deliver_result(struct worker *worker, struct render_task *task)
{
	const struct wire_result *result = &worker->result;
	struct error error = {0};

	for (unsigned i = 0; i < MIN(result->warnings.count, WARNINGS_MAX); i++)
		warnings_add(task->warnings, "%.*s", (int)sizeof(result->warnings.messages[i]),
			     result->warnings.messages[i]);
	clamp_inks(worker->frame, (uint8_t)(task->job.palette.count - 1));

	if (result->error.number == -ENOMEM)
		error_format(
			&error, -E2BIG,
			"rendering needs more than the limit of %d MiB; send something smaller, "
			"or raise render.memory",
			worker->limits->memory_mib);
	else if (result->error.number < 0)
		error_format(&error, result->error.number == -EIO ? -ECHILD : result->error.number,
			     "%.*s", (int)sizeof(result->error.message), result->error.message);

	task->confinement = result->confinement;
	if (result->error.number == -ENOMEM || ++worker->served >= TASKS_PER_PROCESS)
		dismiss_process(worker);
	finish_task(worker, error.number < 0 ? &error : NULL);
}

/* The socket broke, so the worker is dying. worker_exited() goes on from here, with the reason. */
static void await_exit(struct worker *worker)
{
	sd_event_source_set_enabled(worker->io, SD_EVENT_OFF);
	if (!worker->task)
		dismiss_process(worker);
}

static void exchange(struct worker *worker)
{
	struct render_task *task = worker->task;

	int r = send_task(worker, task);
	sd_event_source_set_io_events(worker->io, r == -EAGAIN ? EPOLLOUT : EPOLLIN);
	if (r >= 0)
		r = receive_result(worker);
	if (r >= 0)
		deliver_result(worker, task);
	else if (r != -EAGAIN)
		await_exit(worker);
}

static int on_io(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
		 void *userdata)
{
	struct worker *worker = userdata;

	if (worker->task)
		exchange(worker);
	else
		await_exit(worker);
	return 0;
}

static int start_process(struct worker *worker, struct error *error)
{
	int fd = worker_spawn(worker->limits, &worker->pid, error);
	if (fd < 0) {
		worker->pid = 0;
		return fd;
	}
	worker->fd = fd;
	worker->served = 0;
	worker->memory_mib = worker->limits->memory_mib;
	if (sd_event_add_io(worker->event, &worker->io, fd, EPOLLIN, on_io, worker) < 0) {
		dismiss_process(worker);
		return error_no_memory(error);
	}
	return 0;
}

/* 0 if it has gone. */
static uint64_t process_cpu_us(const struct worker *worker)
{
	clockid_t clock = 0;

	return clock_getcpuclockid(worker->pid, &clock) == 0 ? clock_now_us(clock) : 0;
}

static void try_task(struct worker *worker)
{
	const struct render_job *job = &worker->task->job;
	uint64_t timeout_us = worker->limits->timeout_us;
	struct error error = {0};

	if (worker->memory_mib != worker->limits->memory_mib)
		dismiss_process(worker);
	frame_free(worker->frame);
	worker->frame = frame_new(job->width, job->height);
	int r = worker->frame ? 0 : error_no_memory(&error);
	if (r >= 0 && worker->pid == 0)
		r = start_process(worker, &error);
	if (r < 0) {
		finish_task(worker, &error);
		return;
	}
	worker->sent = worker->received = 0;
	worker->start_cpu_us = process_cpu_us(worker);
	worker->used_cpu_us = 0;
	timer_set_in(&worker->timer, timeout_us == USEC_NEVER ? PACE_BASE_US : timeout_us);
	exchange(worker);
}

static void check_slow_task(struct worker *worker)
{
	uint64_t limit_us = worker->limits->timeout_us;
	char limit[DURATION_TEXT_SIZE];
	struct error error = {0};

	if (limit_us == USEC_NEVER) {
		uint64_t before_us = worker->used_cpu_us;

		limit_us = pace_limit_us(pace_measure_us());
		worker->used_cpu_us = process_cpu_us(worker) - worker->start_cpu_us;
		if (pace_allows(before_us, worker->used_cpu_us, limit_us)) {
			timer_set_in(&worker->timer, CLAMP(limit_us - worker->used_cpu_us,
							   PACE_BASE_US / 10, PACE_BASE_US));
			return;
		}
	}
	error_format(&error, -E2BIG,
		     "rendering took longer than the limit of %s; send something simpler, or raise "
		     "render.timeout",
		     format_duration(limit, limit_us));
	kill_process(worker);
	finish_task(worker, &error);
}

static void on_timer(void *userdata)
{
	struct worker *worker = userdata;

	if (worker->task) {
		check_slow_task(worker);
	} else {
		dismiss_process(worker);
		malloc_trim(0);
	}
}

int worker_init(struct worker *worker, sd_event *event, const struct renderer_limits *limits,
		worker_done_fn *done, void *userdata)
{
	*worker = (struct worker){
		.event = event, .limits = limits, .done = done, .userdata = userdata, .fd = -1};
	return timer_init(&worker->timer, event, CLOCK_MONOTONIC, on_timer, worker);
}

void worker_run(struct worker *worker, struct render_task *task)
{
	worker->task = task;
	worker->retried = false;
	try_task(worker);
}

void worker_abandon(struct worker *worker)
{
	kill_process(worker);
	end_task(worker);
}

void worker_exited(struct worker *worker, int status)
{
	struct error error = {0};

	dismiss_process(worker);
	if (!worker->task)
		return;
	if (worker->retried) {
		worker_explain_exit(status, worker->limits->memory_mib, &error);
		finish_task(worker, &error);
		return;
	}
	worker->retried = true;
	try_task(worker);
}

void worker_clear(struct worker *worker)
{
	pid_t pid = worker->pid;

	/* While it is idle: later, this could cancel the stop that a leak checker waits for. */
	if (pid > 0)
		kill(pid, SIGCONT);
	dismiss_process(worker);
	if (pid > 0)
		waitpid(pid, NULL, 0);
	timer_clear(&worker->timer);
}
