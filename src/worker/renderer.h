/* The queue of tasks for the render workers.
 *
 * One ordinary task runs at a time, in the order of arrival. An urgent one waits for no ordinary
 * one: if need be it gets a second process. Of the tasks that wait for one layer the newest goes
 * first, in the place of the oldest. The others stay until the caller withdraws them, so that a
 * task that fails has cost none of them. */
#pragma once

#include <systemd/sd-event.h>

#include "worker/task.h"

struct renderer;

/* SIGCHLD must be blocked. `limits` is read at each use, so that it may change. */
int renderer_new(sd_event *event, const struct renderer_limits *limits, struct renderer **ret,
		 struct error *error);

void renderer_submit(struct renderer *renderer, struct render_task *task);

/* The tasks that wait or run, oldest first: the one after `task`, or the first after NULL. */
struct render_task *renderer_next(const struct renderer *renderer, const struct render_task *task);
bool renderer_is_drawing(const struct renderer *renderer, const struct render_task *task);

/* Takes a task back, with no call of its `done`. */
void renderer_withdraw(struct renderer *renderer, struct render_task *task);

/* Ends every task with `error`. */
void renderer_cancel(struct renderer *renderer, const struct error *error);

/* There must be no task left. Waits for the workers to go. */
void renderer_free(struct renderer *renderer);
