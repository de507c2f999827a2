#include "daemon/scheduler.h"

#include <stdio.h>
#include <string.h>
#include <sys/timerfd.h>

#include "daemon/events.h"
#include "daemon/jobs.h"
#include "daemon/log.h"
#include "daemon/situation.h"
#include "daemon/thermometer.h"
#include "scene/diff.h"
#include "scene/pages.h"

/* What the glass should show: the layers, or while the daemon is clearing, `blank`. */
static struct scene *wanted_scene(struct daemon *daemon, struct scene *blank)
{
	struct scene *scene = &daemon->state.scene;

	if (!daemon->clearing)
		return scene;
	*blank = (struct scene){.width = scene->width, .height = scene->height};
	return blank;
}

int scheduler_compose(struct daemon *daemon)
{
	const struct moment now = state_now(&daemon->state);
	struct scene blank;

	int r = agenda_update(&daemon->agenda, wanted_scene(daemon, &blank), &daemon->state.ledger,
			      &daemon->policy, &now);
	if (r < 0)
		log_error("out of memory: the panel keeps its old picture");
	return r;
}

static uint64_t page_turn_in(const struct daemon *daemon, const struct moment *now)
{
	return agenda_turn_in(&daemon->state.scene, &daemon->state.ledger,
			      daemon->settings.config.pages.every_us, now);
}

static void advance_scene(struct daemon *daemon, const struct moment *now)
{
	struct scene *scene = &daemon->state.scene;
	struct scene_changes changes;

	if (daemon->stopping)
		return;
	bool changed = scene_advance(scene, now, &changes);
	if (page_turn_in(daemon, now) == 0)
		pages_turn_to(scene, pages_find(scene, PAGE_NEXT), (struct wishes){0}, now);
	else if (!changed)
		return;
	store_touch(daemon->store);
	scheduler_compose(daemon);
	events_scene_changed(daemon, &changes);
	for (size_t i = 0; i < changes.expired_count; i++)
		jobs_layer_expired(daemon, changes.expired[i]);
}

static struct frame *mount(const struct daemon *daemon, struct frame *frame)
{
	const struct mounting mounting = daemon->state.mounting;

	return mounting.rotate || mounting.mirror ? frame_mount(frame, mounting)
						  : frame_share(frame);
}

static int start_driver(struct daemon *daemon, enum waveform_kind waveform, struct frame *picture,
			const struct moment *now, struct error *error)
{
	CLEANUP(frame_free) struct frame *frame = mount(daemon, picture);
	CLEANUP(frame_free) struct frame *old = mount(daemon, daemon->state.ledger.shown);
	const struct panel_refresh refresh = {
		.waveform = waveform,
		.frame = frame,
		.old = old,
		.celsius = sensor_temperature(&daemon->sensor, now).celsius,
		.override_sensor = sensor_overrides_panel(&daemon->sensor, now),
	};

	return frame && old ? panel_start_refresh(daemon->device.panel, &refresh, error)
			    : error_no_memory(error);
}

static int start_refresh(struct daemon *daemon, const struct outlook *outlook,
			 const struct moment *now, struct error *error)
{
	struct ledger *ledger = &daemon->state.ledger;
	const struct refresh_plan plan = outlook->plan;
	struct scene blank;
	struct scene *scene = wanted_scene(daemon, &blank);

	CLEANUP(frame_free)
	struct frame *picture = agenda_picture(&daemon->agenda, scene, ledger, plan, now);
	int r = picture && daemon->agenda.whole
			? start_driver(daemon, plan.waveform, picture, now, error)
			: error_no_memory(error);
	if (r < 0)
		return r;

	daemon->activity = ACTIVITY_REFRESH;
	daemon->running = (struct refresh_record){
		.job = daemon->stopping ? 0 : jobs_start(daemon, plan.scope),
		.waveform = plan.waveform,
		.changed_pixels = plan.scope == SCOPE_WHOLE
					  ? daemon->agenda.work.whole.changed
					  : frame_count_changes(ledger->shown, picture, 0, 0),
		.stamp_us = now->now_us,
	};
	memcpy(daemon->running.reason, outlook->reason, sizeof(outlook->reason));
	uint32_t marked = scene_marked_layers(&ledger->showing);
	agenda_note_start(&daemon->agenda, scene, ledger, &daemon->policy, plan, TAKE_PTR(picture),
			  now);
	store_refresh_begins(daemon->store, daemon->running.job == 0);
	device_run(&daemon->device);
	if (plan.scope == SCOPE_MARKS)
		events_marks_shown(daemon, marked);
	events_refresh_started(daemon);
	return 0;
}

static int start_sleep(struct daemon *daemon, struct error *error)
{
	int r = panel_start_sleep(daemon->device.panel, error);

	if (r >= 0) {
		daemon->activity = ACTIVITY_SLEEP;
		device_run(&daemon->device);
	}
	return r;
}

static void note_fault(struct daemon *daemon, const struct error *fault, bool drove,
		       const struct moment *now)
{
	daemon->fault = *fault;
	ledger_note_fault(&daemon->state.ledger, &daemon->policy, drove, now);
	events_fault(daemon, now);
}

static void act(struct daemon *daemon, struct decision *decision, const struct moment *now)
{
	struct error error = {0};
	int r = 0;

	switch (decision->action) {
	case ACTION_REFRESH:
		r = start_refresh(daemon, decision_next(decision), now, &error);
		break;
	case ACTION_SLEEP:
		r = start_sleep(daemon, &error);
		break;
	case ACTION_MEASURE:
		r = thermometer_start(daemon, &error);
		break;
	case ACTION_NONE:
		break;
	}
	if (r < 0) {
		note_fault(daemon, &error, false, now);
		decision->wake_in_us = ledger_retry_in(&daemon->state.ledger, now);
	}
}

/* Whether a refresh is about to send its bytes, so that an fsync would delay them. */
static bool bytes_are_due(const struct daemon *daemon, const struct decision *decision)
{
	const struct outlook *next = decision_next(decision);

	if (daemon->activity == ACTIVITY_REFRESH)
		return !daemon->device.was_driving;
	return daemon->activity != ACTIVITY_IDLE && !daemon->stopping &&
	       next->plan.waveform != WAVEFORM_NONE && next->held == HOLD_NONE;
}

void scheduler_run(struct daemon *daemon)
{
	const struct moment now = state_now(&daemon->state);

	if (daemon->stopped)
		return;
	advance_scene(daemon, &now);
	if (panel_is_asleep(daemon->device.panel) && daemon->activity != ACTIVITY_REFRESH) {
		daemon->sleep_wanted = false;
		jobs_sleep_ended(daemon, NULL);
	}

	struct decision decision = situation_decide(daemon, &now);
	if (decision.unchanged && !daemon->stopping)
		ledger_note_unchanged(&daemon->state.ledger);
	if (!daemon->stopping)
		jobs_end_unchanged(daemon, &decision);
	act(daemon, &decision, &now);

	/* Otherwise the device calls back when they are sent. */
	if (!bytes_are_due(daemon, &decision)) {
		store_flush(daemon->store);
		jobs_acknowledge(daemon, &decision, &now);
		decision.wake_in_us = MIN(decision.wake_in_us, store_flush_in(daemon->store, &now));
	}
	events_update(daemon, &decision, &now);

	/* Counted from `now`, since the flush may have taken a while. */
	uint64_t wake_in_us =
		MIN(decision.wake_in_us, scene_next_change_in(&daemon->state.scene, &now));
	wake_in_us = MIN(wake_in_us, page_turn_in(daemon, &now));
	timer_set_at(&daemon->decision_timer,
		     daemon->stopping ? USEC_NEVER
				      : usec_add(now.now_us - STAMP_BOOT_US, wake_in_us));
	daemon->stopped = daemon->stopping && daemon->activity == ACTIVITY_IDLE;
}

void scheduler_take_job(struct daemon *daemon, struct call *call, const struct layer_owner *owner,
			bool scene_changed)
{
	const struct request *request = &call->request;
	const struct moment now = state_now(&daemon->state);
	const struct demand demand = {
		.wishes = {request->options.refresh, request->options.urgent},
		.forced = request->command == COMMAND_REFRESH,
		.store = request->command == COMMAND_STORE,
	};
	char name[LAYER_NAME_SIZE];

	if (scheduler_compose(daemon) < 0) {
		call_fail_no_memory(call);
		return;
	}
	if (owner->client[0])
		snprintf(name, sizeof(name), "%s", owner->client);
	else
		snprintf(name, sizeof(name), "uid %u", owner->uid);

	ledger_note_job(&daemon->state.ledger, demand, scene_changed || demand.forced ? name : NULL,
			&now);

	enum job_start start = jobs_add(daemon, call, owner);
	if (start == JOB_REPLACES_POST)
		store_touch_lightly(daemon->store);
	else if (start == JOB_WAITS || scene_changed)
		store_touch(daemon->store);
	scheduler_run(daemon);
}

static void remember_refresh(struct daemon *daemon, const struct moment *now)
{
	memmove(daemon->recent + 1, daemon->recent,
		sizeof(daemon->recent) - sizeof(daemon->recent[0]));
	daemon->recent[0] = daemon->running;
	daemon->recent[0].stamp_us = now->now_us;
	daemon->recent[0].wall_us = now->wall_us;
	daemon->recent_count = MIN(daemon->recent_count + 1, RECENT_REFRESHES);
}

static void end_refresh(struct daemon *daemon, const struct error *fault, const struct moment *now)
{
	const struct warnings *warnings = panel_warnings(daemon->device.panel);

	/* Only one try at policy.on_stop = clear; a refresh that was running already is not it. */
	if (daemon->clearing &&
	    frame_equal(ledger_picture(&daemon->state.ledger), daemon->agenda.whole))
		daemon->clearing = false;
	if (fault) {
		note_fault(daemon, fault, daemon->device.was_driving, now);
		scheduler_compose(daemon);
		store_refresh_ended(daemon->store);
		jobs_fault(daemon);
		return;
	}
	ledger_note_success(&daemon->state.ledger, now);
	store_refresh_ended(daemon->store);
	thermometer_read_panel(daemon, now);
	remember_refresh(daemon, now);

	const struct decision decision = situation_decide(daemon, now);
	jobs_shown(daemon, &decision);
	events_refresh_shown(daemon);
	for (unsigned i = 0; i < warnings->count; i++)
		log_warning("%s", warnings->messages[i]);
}

static void on_device_done(void *userdata, const struct error *fault)
{
	struct daemon *daemon = userdata;
	struct ledger *ledger = &daemon->state.ledger;
	const struct moment now = state_now(&daemon->state);
	enum activity activity = daemon->activity;
	bool had_fault = ledger->failures > 0;

	daemon->activity = ACTIVITY_IDLE;
	if (activity == ACTIVITY_REFRESH)
		end_refresh(daemon, fault, &now);
	else if (fault)
		note_fault(daemon, fault, false, &now);
	else if (activity == ACTIVITY_SLEEP)
		ledger_note_asleep(ledger);

	if (activity == ACTIVITY_MEASURE)
		thermometer_read_panel(daemon, &now);
	if (had_fault && ledger->failures == 0)
		events_recovered(daemon);
	if (fault)
		jobs_sleep_ended(daemon, fault);

	/* A panel that will not go to sleep has been reset, which is all that can be done for it.
	 */
	if (fault && activity == ACTIVITY_SLEEP && daemon->stopping)
		daemon->stopped = true;
	else
		scheduler_run(daemon);
}

static void on_change(void *userdata)
{
	scheduler_run(userdata);
}

/* timerfd_create(2): with TFD_TIMER_CANCEL_ON_SET, setting the clock makes it readable. */
static int arm_clock_watch(int fd)
{
	const struct itimerspec never = {
		.it_value.tv_sec = sizeof(time_t) > 4 ? (time_t)(INT64_C(1) << 33) : INT32_MAX};

	return timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);
}

static int on_clock_change(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED,
			   void *userdata)
{
	uint64_t expirations = 0;

	/* A read that succeeds means the year 2038 on a 32-bit clock: leave the timer off then. */
	if (read(fd, &expirations, sizeof(expirations)) < 0)
		arm_clock_watch(fd);
	scheduler_run(userdata);
	return 0;
}

static int watch_clock(struct daemon *daemon)
{
	CLEANUP(close) int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	if (fd < 0 || arm_clock_watch(fd) < 0)
		return negative_errno();

	int r = sd_event_add_io(daemon->event, &daemon->clock_change, fd, EPOLLIN, on_clock_change,
				daemon);
	if (r < 0)
		return r;
	TAKE_FD(fd);
	return sd_event_source_set_io_fd_own(daemon->clock_change, true);
}

int scheduler_open(struct daemon *daemon, struct error *error)
{
	int r = device_open(&daemon->device, daemon->event, &daemon->settings,
			    (struct device_listener){on_change, on_device_done, daemon}, error);
	if (r < 0)
		return r;

	uint64_t started_us = daemon->state.ledger.started_us;
	if (started_us != 0)
		panel_inherit_refresh(daemon->device.panel,
				      usec_sub(state_now(&daemon->state).now_us, started_us),
				      clock_now_us(CLOCK_MONOTONIC));

	r = timer_init(&daemon->decision_timer, daemon->event, CLOCK_BOOTTIME, on_change, daemon);
	if (r >= 0)
		r = watch_clock(daemon);
	if (r >= 0)
		r = thermometer_open(daemon, on_change);
	if (r >= 0)
		r = scheduler_compose(daemon);
	return r < 0 ? error_set(error, r, "cannot set up the timers: %s", strerror(-r)) : 0;
}

void scheduler_close(struct daemon *daemon)
{
	thermometer_close(daemon);
	daemon->clock_change = sd_event_source_disable_unref(daemon->clock_change);
	timer_clear(&daemon->decision_timer);
	device_close(&daemon->device);
	agenda_clear(&daemon->agenda);
}
