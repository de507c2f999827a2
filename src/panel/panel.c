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
#include "config/profile_controller.h"
#include "config/profile_sequence.h"
#include "panel/plan.h"
#include "panel/readback.h"
#include "panel/registers.h"
#include "panel/waiter.h"

/* For all but the refresh itself, which takes far longer than any other work. */
#define SHORT_TIMEOUT_US USEC_PER_SEC

enum task { TASK_NONE, TASK_REFRESH, TASK_MEASURE, TASK_SLEEP };

struct panel {
	struct bus *bus;
	enum controller_state state;
	bool holds_frame; /* it has refreshed since its last reset */

	enum task task;
	const struct profile_waveform *kind;
	struct plan plan;
	size_t next;

	struct waiter waiter;
	uint64_t activated_us;	     /* no later than the last CMD_ACTIVATE */
	uint64_t reset_low_us;	     /* likewise, of the last fall of RES# */
	bool lost_power;	     /* RES# was low for long enough that a HAT may have cut it */
	uint64_t hands_off_until_us; /* a refresh may be running, unseen */
	uint64_t inherited_until_us; /* likewise, but BUSY shows its end */

	struct readback readback;
	struct warnings warnings;
	uint8_t planes[];
};

int panel_new(const struct profile *profile, const struct panel_settings *settings, struct bus *bus,
	      struct panel **ret, struct error *error)
{
	if (panel_check_settings(profile, settings, error) < 0)
		return -EINVAL;

	struct panel *panel = calloc(1, sizeof(*panel) + 2 * plane_size(profile));
	if (!panel)
		return error_no_memory(error);
	panel->bus = panel->waiter.bus = bus;
	panel->plan.profile = profile;
	panel->plan.settings = *settings;
	panel->plan.readback = bus->can_read && profile->readable;
	*ret = panel;
	return 0;
}

void panel_free(struct panel *panel)
{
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

static void begin(struct panel *panel, enum task task)
{
	panel->task = task;
	panel->next = 0;
	waiter_clear(&panel->waiter);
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
	if (!fits(profile, refresh->frame) ||
	    (refresh->waveform == WAVEFORM_PARTIAL && !fits(profile, refresh->old)))
		return error_set(error, -EDOM, "a frame is not %dx%d", profile->width,
				 profile->height);
	if (refresh->waveform == WAVEFORM_PARTIAL && !panel_can_partial(panel))
		return error_set(error, -EDOM, "the panel cannot refresh partially now");

	plan_refresh(&panel->plan, panel->state, refresh, panel->planes);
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

/* The one place where the driver writes. */
static int write_command(struct panel *panel, uint8_t command, const uint8_t *data, size_t length,
			 struct error *error)
{
	if (command_programs_otp(command))
		return error_set(error, -EIO, "refused to send 0x%02X, which programs the OTP",
				 command);
	panel->waiter.now_is_stale = true;
	return panel->bus->ops->write(panel->bus, command, data, length, error);
}

static int run_write(struct panel *panel, const struct step *step, struct error *error)
{
	if (panel->next + 1 < panel->plan.count && step[1].kind == STEP_WAIT) {
		if (waiter_expect_idle(&panel->waiter, error) < 0)
			return -EIO;
		panel->activated_us = panel->waiter.now_us;
	}
	return write_command(panel, step->command, step->plane ? step->plane : step->bytes,
			     step->length, error);
}

static int run_sequence(struct panel *panel, const struct sequence *sequence, struct error *error)
{
	struct sequence_command command;
	int r = 0;

	for (size_t offset = 0; r >= 0 && sequence_next(sequence, &offset, &command);)
		r = write_command(panel, command.code, command.data, command.length, error);
	return r;
}

static int run_line(struct panel *panel, const struct step *step, struct error *error)
{
	uint64_t now_us = panel->waiter.now_us;

	if (step->line == BUS_RESET && !step->level)
		panel->reset_low_us = now_us;
	panel->lost_power = step->level && now_us - panel->reset_low_us > 2 * RESET_PULSE_US;
	panel->waiter.now_is_stale = true;
	return panel->bus->ops->set_line(panel->bus, step->line, step->level, error);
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

static int run_wait(struct panel *panel, enum wait_kind wait, struct error *error)
{
	if (wait != WAIT_REFRESH)
		return waiter_busy(&panel->waiter, wait, SHORT_TIMEOUT_US, error);

	int r = waiter_busy(&panel->waiter, wait, panel->kind->timeout_us, error);
	if (r == PANEL_DONE)
		warn_if_short(panel);
	return r;
}

static int run_step(struct panel *panel, const struct step *step, struct error *error)
{
	int r = 0;

	if (step->needs_reads && panel->readback.blocked)
		return PANEL_DONE;
	switch (step->kind) {
	case STEP_DELAY:
		return waiter_delay(&panel->waiter,
				    MAX(step->delay_us, panel->lost_power ? POWER_UP_US : 0));
	case STEP_WAIT:
		return run_wait(panel, step->wait, error);
	case STEP_LINE:
		r = run_line(panel, step, error);
		break;
	case STEP_WRITE:
		r = run_write(panel, step, error);
		break;
	case STEP_SEQUENCE:
		r = run_sequence(panel, step->sequence, error);
		break;
	case STEP_READ:
		r = readback_take(&panel->readback, panel->plan.profile, panel->bus, step->reading,
				  panel->waiter.now_us, &panel->warnings, error);
		break;
	}
	return r < 0 ? r : PANEL_DONE;
}

/* With only the BUSY wire loose, a refresh runs unseen, and a reset would cut it short. It turns
 * its high voltage off by itself. In every other case, holding RES# low does. */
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
	panel->holds_frame = false;
	panel->task = TASK_NONE;
}

int panel_step(struct panel *panel, uint64_t now_us, uint64_t *ret_deadline_us, struct error *error)
{
	const struct step *steps = panel->plan.steps;
	struct bus_busy line = {.busy = true};

	/* An edge that no step takes would keep the descriptor readable. */
	if (!is_waiting(panel))
		panel->bus->ops->poll_busy(panel->bus, &line, NULL);
	if (!line.busy)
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
	for (; panel->next < panel->plan.count; panel->next++) {
		int r = run_step(panel, &steps[panel->next], error);
		if (r < 0) {
			give_up(panel, now_us);
			return -EIO;
		}
		if (r == PANEL_WAITING) {
			*ret_deadline_us = panel->waiter.deadline_us;
			return PANEL_WAITING;
		}
		waiter_clear(&panel->waiter);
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
	return is_waiting(panel) && panel->plan.steps[panel->next].wait == WAIT_REFRESH;
}

const struct panel_readings *panel_readings(const struct panel *panel)
{
	return &panel->readback.readings;
}

const struct warnings *panel_warnings(const struct panel *panel)
{
	return &panel->warnings;
}
