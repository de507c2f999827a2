/* Runs a plan, one step after another.
 *
 *              refresh, measure            sleep
 *   UNKNOWN ----------------------> AWAKE -------> ASLEEP
 *     ^  |                           ^               | ^
 *     |  |                           '---------------' |
 *     |  '---------------------- sleep ----------------'
 *     '-- a fault, from anywhere
 */
#include "panel/panel.h"

#include "base/parse.h"
#include "panel/family.h"
#include "panel/waiter.h"

/* For all but the refresh itself, which takes far longer than any other work. */
#define SHORT_TIMEOUT_US USEC_PER_SEC
/* The boosters of large colour glass are slow, and their vendors publish no times. */
#define WRITTEN_OUT_TIMEOUT_US (10 * USEC_PER_SEC)
/* How long the bus may keep the caller's loop from its other work. */
#define PIECE_US (4 * USEC_PER_MSEC)
#define PIECE_MIN 256 /* so that only frames are cut */
#define PULSES_MAX 4

enum task { TASK_NONE, TASK_REFRESH, TASK_MEASURE, TASK_SLEEP };

struct panel {
	struct bus *bus;
	enum controller_state state;
	bool holds_frame; /* it has refreshed since its last reset */

	enum task task;
	const struct profile_waveform *kind;
	struct plan plan;
	size_t next;
	size_t sent;	 /* of the next step's data */
	unsigned pulses; /* that the next step has tried */
	bool recovering; /* from a pulse that was too long */
	bool driving;

	struct waiter waiter;
	uint64_t activated_us;	     /* no later than the last command that made it busy */
	uint64_t hands_off_until_us; /* a refresh may be running, unseen */
	uint64_t inherited_until_us; /* likewise, but BUSY shows its end */

	struct readback readback;
	struct warnings warnings;
};

int panel_new(const struct profile *profile, const struct panel_settings *settings, struct bus *bus,
	      struct panel **ret, struct error *error)
{
	if (panel_check_settings(profile, settings, error) < 0)
		return -EINVAL;

	CLEANUP(panel_free) struct panel *panel = calloc(1, sizeof(*panel));
	if (!panel)
		return error_no_memory(error);
	panel->bus = bus;
	panel->waiter = (struct waiter){.bus = bus, .busy_low = profile->busy_low};
	panel->plan = (struct plan){
		.profile = profile,
		.family = family_of(profile),
		.settings = *settings,
		.readback = bus->can_read && profile->readable,
		.can_pulse = bus->ops->pulse_reset,
	};
	if (plan_init(&panel->plan) < 0)
		return error_no_memory(error);
	*ret = TAKE_PTR(panel);
	return 0;
}

void panel_free(struct panel *panel)
{
	if (panel)
		plan_clear(&panel->plan);
	free(panel);
}

void panel_inherit_refresh(struct panel *panel, uint64_t age_us, uint64_t now_us)
{
	uint64_t timeout_us = waiter_scale(
		&panel->waiter, panel->plan.profile->waveforms[WAVEFORM_FULL].timeout_us);

	if (age_us < timeout_us)
		panel->inherited_until_us = now_us + (timeout_us - age_us);
}

static int check_idle(const struct panel *panel, struct error *error)
{
	return panel_is_idle(panel) ? 0 : error_set(error, -EBUSY, "the panel is at work");
}

static void go_to_step(struct panel *panel, size_t index)
{
	panel->next = index;
	panel->sent = panel->pulses = 0;
	panel->recovering = false;
	waiter_clear(&panel->waiter);
}

static void begin(struct panel *panel, enum task task)
{
	panel->task = task;
	go_to_step(panel, 0);
	if (task != TASK_SLEEP)
		panel->warnings = (struct warnings){0};
	if (task == TASK_SLEEP || panel->plan.resets)
		panel->holds_frame = false;
	if (panel->plan.count > 0)
		panel->state = CONTROLLER_AWAKE;
}

static bool fits(const struct profile *profile, const struct frame *frame)
{
	return frame && frame->width == profile->width && frame->height == profile->height;
}

int panel_start_refresh(struct panel *panel, const struct panel_refresh *refresh,
			struct error *error)
{
	const struct profile *profile = panel->plan.profile;

	if (check_idle(panel, error) < 0)
		return -EBUSY;
	if (refresh->waveform >= WAVEFORM_COUNT ||
	    !profile_has_waveform(profile, refresh->waveform))
		return error_set(error, -EDOM, "the panel has no such waveform");
	if (!fits(profile, refresh->frame) ||
	    (refresh->waveform == WAVEFORM_PARTIAL && !fits(profile, refresh->old)))
		return error_set(error, -EDOM, "a frame is not %dx%d", profile->width,
				 profile->height);
	if (refresh->waveform == WAVEFORM_PARTIAL && !panel_can_partial(panel))
		return error_set(error, -EDOM, "the panel cannot refresh partially now");

	plan_refresh(&panel->plan, panel->state, refresh);
	panel->kind = &profile->waveforms[refresh->waveform];
	begin(panel, TASK_REFRESH);
	return 0;
}

int panel_start_sleep(struct panel *panel, struct error *error)
{
	if (check_idle(panel, error) < 0)
		return -EBUSY;
	plan_sleep(&panel->plan, panel->state);
	begin(panel, TASK_SLEEP);
	return 0;
}

int panel_start_measure(struct panel *panel, struct error *error)
{
	if (check_idle(panel, error) < 0)
		return -EBUSY;
	if (!panel_can_measure(panel))
		return error_set(error, -EDOM, "the panel's temperature cannot be read");
	plan_measure(&panel->plan, panel->state);
	begin(panel, TASK_MEASURE);
	return 0;
}

static bool is_waiting(const struct panel *panel)
{
	return !panel_is_idle(panel) && panel->next < panel->plan.count &&
	       panel->plan.steps[panel->next].kind == STEP_WAIT;
}

static size_t piece_size(const struct plan *plan)
{
	int hz =
		plan->settings.speed_hz ? plan->settings.speed_hz : plan->profile->default_speed_hz;

	return MAX((size_t)((uint64_t)hz * PIECE_US / 8 / USEC_PER_SEC), PIECE_MIN);
}

/* The one place where the driver writes. */
static int run_write(struct panel *panel, const struct step *step, struct error *error)
{
	struct bus *bus = panel->bus;
	const uint8_t *data = (step->data ? step->data : step->bytes) + panel->sent;
	size_t length = MIN(step->length - panel->sent, piece_size(&panel->plan));
	unsigned place = (panel->sent == 0 ? PIECE_FIRST : 0) |
			 (panel->sent + length == step->length ? PIECE_LAST : 0);

	if (panel->plan.family->programs_otp(panel->plan.profile, step->command))
		return error_set(error, -EIO, "refused to send 0x%02X, which programs the OTP",
				 step->command);
	if (step->wait != WAIT_NONE && place & PIECE_FIRST) {
		if (waiter_expect_idle(&panel->waiter, error) < 0)
			return -EIO;
		panel->activated_us = panel->waiter.now_us;
	}
	panel->waiter.now_is_stale = true;
	if (bus->ops->write_piece(bus, step->command, data, length, place, error) < 0)
		return -EIO;
	panel->sent += length;
	panel->driving = step->wait == WAIT_REFRESH;
	panel->waiter.deadline_us = panel->waiter.now_us;
	return place & PIECE_LAST ? PANEL_DONE : PANEL_WAITING;
}

/* A pulse that was too long may have cut the power. The controller then gets the time to come up,
 * and another pulse. */
static int run_pulse(struct panel *panel, uint64_t low_us, struct error *error)
{
	for (;;) {
		uint64_t took_us = 0;

		if (panel->recovering &&
		    waiter_delay(&panel->waiter, panel->plan.profile->power_wait_us) ==
			    PANEL_WAITING)
			return PANEL_WAITING;
		if (panel->pulses++ == PULSES_MAX)
			return PANEL_DONE;
		waiter_clear(&panel->waiter);
		panel->waiter.now_is_stale = true;
		if (panel->bus->ops->pulse_reset(panel->bus, low_us, &took_us, error) < 0)
			return -EIO;
		if (took_us <= RESET_PULSE_LIMIT_US)
			return PANEL_DONE;
		panel->recovering = true;
	}
}

static void warn_if_short(struct panel *panel)
{
	uint64_t took_us = panel->waiter.now_us - panel->activated_us;
	uint64_t typical_us = waiter_scale(&panel->waiter, panel->kind->typical_us);
	char took[DURATION_TEXT_SIZE], typical[DURATION_TEXT_SIZE];

	if (took_us < typical_us / 4)
		warnings_add(&panel->warnings,
			     "the refresh was short: %s, where %s is usual; if the picture is "
			     "wrong, check panel.model and the ribbon cable",
			     format_duration(took, took_us), format_duration(typical, typical_us));
}

static int run_wait(struct panel *panel, const struct step *step, struct error *error)
{
	bool slow = panel->plan.profile->written_out && step->wait != WAIT_RESET;

	if (step->duration_us)
		return waiter_busy_at_most(&panel->waiter, step->duration_us, error);
	if (step->wait != WAIT_REFRESH)
		return waiter_busy(&panel->waiter, step->wait,
				   slow ? WRITTEN_OUT_TIMEOUT_US : SHORT_TIMEOUT_US, error);

	int r = waiter_busy(&panel->waiter, step->wait, panel->kind->timeout_us, error);
	if (r == PANEL_DONE) {
		warn_if_short(panel);
		panel->driving = false;
	}
	return r;
}

static int run_step(struct panel *panel, const struct step *step, struct error *error)
{
	int r = 0;

	if (step->needs_reads && panel->readback.blocked)
		return PANEL_DONE;
	switch (step->kind) {
	case STEP_DELAY:
		return waiter_delay(&panel->waiter, step->duration_us);
	case STEP_WAIT:
		return run_wait(panel, step, error);
	case STEP_PULSE:
		return run_pulse(panel, step->duration_us, error);
	case STEP_WRITE:
		return run_write(panel, step, error);
	case STEP_LINE:
		panel->waiter.now_is_stale = true;
		r = panel->bus->ops->set_line(panel->bus, step->line, step->level, error);
		break;
	case STEP_SELECT:
		panel->bus->ops->select(panel->bus, step->chips);
		break;
	case STEP_READ:
		r = panel->plan.family->read(&panel->readback, panel->plan.profile, panel->bus,
					     step->reading, panel->waiter.now_us, &panel->warnings,
					     error);
		break;
	}
	return r < 0 ? r : PANEL_DONE;
}

/* With only the BUSY wire loose, a refresh runs unseen, and a reset would cut it short. The next
 * task waits it out. In every other case, holding RES# low turns the high voltage off at once. */
static void give_up(struct panel *panel, uint64_t now_us)
{
	bool self_tested = panel->plan.readback && !panel->readback.blocked; /* analog is on */

	if (panel_is_driving(panel) && !panel->waiter.timed_out &&
	    (panel->waiter.seen_busy || !self_tested))
		panel->hands_off_until_us =
			now_us + waiter_scale(&panel->waiter, panel->kind->typical_us * 3 / 2);
	else
		panel->bus->ops->set_line(panel->bus, BUS_RESET, false, NULL);
	panel->state = CONTROLLER_UNKNOWN;
	panel->holds_frame = panel->driving = false;
	panel->task = TASK_NONE;
}

int panel_step(struct panel *panel, uint64_t now_us, uint64_t *ret_deadline_us, struct error *error)
{
	const struct step *steps = panel->plan.steps;

	/* An edge that no step takes would keep the descriptor readable. */
	if (!is_waiting(panel) && waiter_look(&panel->waiter, NULL) == 0 && !panel->waiter.busy)
		panel->inherited_until_us = 0;

	*ret_deadline_us = USEC_NEVER;
	if (panel_is_idle(panel))
		return PANEL_DONE;
	uint64_t free_us = MAX(panel->hands_off_until_us, panel->inherited_until_us);
	if (panel->next == 0 && now_us < free_us) {
		*ret_deadline_us = free_us;
		return PANEL_WAITING;
	}

	panel->waiter.now_us = now_us;
	panel->waiter.now_is_stale = false;
	for (; panel->next < panel->plan.count; go_to_step(panel, panel->next + 1)) {
		int r = run_step(panel, &steps[panel->next], error);
		if (r < 0) {
			give_up(panel, now_us);
			return -EIO;
		}
		if (r == PANEL_WAITING) {
			*ret_deadline_us = panel->waiter.deadline_us;
			return PANEL_WAITING;
		}
	}

	panel->state = panel->task == TASK_SLEEP ? CONTROLLER_ASLEEP : CONTROLLER_AWAKE;
	panel->holds_frame |= panel->task == TASK_REFRESH;
	panel->task = TASK_NONE;
	return PANEL_DONE;
}

bool panel_is_idle(const struct panel *panel)
{
	return panel->task == TASK_NONE;
}

bool panel_is_asleep(const struct panel *panel)
{
	return panel->state == CONTROLLER_ASLEEP;
}

bool panel_can_partial(const struct panel *panel)
{
	const struct profile *profile = panel->plan.profile;

	return profile->waveforms[WAVEFORM_PARTIAL].present &&
	       (!profile->full_after_reset || panel->holds_frame);
}

bool panel_can_measure(const struct panel *panel)
{
	return panel->plan.readback && panel->plan.profile->sensor == SENSOR_INTERNAL &&
	       !panel->readback.blocked;
}

bool panel_is_driving(const struct panel *panel)
{
	return panel->driving;
}

bool panel_is_sending(const struct panel *panel)
{
	return !panel_is_idle(panel) && panel->sent > 0;
}

const struct panel_readings *panel_readings(const struct panel *panel)
{
	return &panel->readback.readings;
}

const struct warnings *panel_warnings(const struct panel *panel)
{
	return &panel->warnings;
}
