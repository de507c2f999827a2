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

/* For all but the refresh itself, which takes far longer than any other work. */
#define SHORT_TIMEOUT_US USEC_PER_SEC
/* However fast the simulator runs, no timeout is cut below this. */
#define LEAST_TIMEOUT_US USEC_PER_SEC
/* BUSY follows an activation within microseconds; only a fault waits this long. */
#define RISE_TIMEOUT_US (250 * USEC_PER_MSEC)

static const struct {
	const char *after;
	uint64_t rise_us; /* how long a low BUSY proves nothing */
	bool must_rise;
} waits[] = {
	[WAIT_RESET] = {"a reset", 0, false},
	[WAIT_SOFT_RESET] = {"a software reset", 10 * USEC_PER_MSEC, false},
	[WAIT_CHECK] = {"a self-test", 10 * USEC_PER_MSEC, false},
	[WAIT_PREPARE] = {"the start of a refresh", RISE_TIMEOUT_US, true},
	[WAIT_REFRESH] = {"the start of a refresh", RISE_TIMEOUT_US, true},
};

enum task { TASK_NONE, TASK_REFRESH, TASK_MEASURE, TASK_SLEEP };

struct panel {
	struct bus *bus;
	enum controller_state state;
	bool holds_frame; /* it has refreshed since its last reset */

	enum task task;
	const struct profile_refresh *kind;
	struct plan plan;
	size_t next;

	/* Talking takes time, so `now_us` is too early from then on. A wait starts counting in the
	 * next call, and so is never cut short. */
	bool now_is_stale;
	uint64_t waiting_since_us; /* USEC_NEVER until it counts */
	bool seen_busy, timed_out;
	uint64_t activated_us;	     /* no later than the last CMD_ACTIVATE */
	uint64_t reset_low_us;	     /* likewise, of the last fall of RES# */
	bool lost_power;	     /* RES# was low for long enough that a HAT may have cut it */
	uint64_t hands_off_until_us; /* a refresh may be running, unseen */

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
	panel->bus = bus;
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

static int check_idle(const struct panel *panel, struct error *error)
{
	return panel_is_idle(panel) ? 0 : error_set(error, -EBUSY, "the panel is at work");
}

static void begin(struct panel *panel, enum task task)
{
	panel->task = task;
	panel->next = 0;
	panel->waiting_since_us = USEC_NEVER;
	panel->seen_busy = panel->timed_out = false;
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
	if (!fits(profile, refresh->frame) || (refresh->partial && !fits(profile, refresh->old)))
		return error_set(error, -EDOM, "a frame is not %dx%d", profile->width,
				 profile->height);
	if (refresh->partial && !panel_can_partial(panel))
		return error_set(error, -EDOM, "the panel cannot refresh partially now");

	plan_refresh(&panel->plan, panel->state, refresh, panel->planes);
	panel->kind = refresh->partial ? &profile->partial : &profile->full;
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

static uint64_t scaled(const struct panel *panel, uint64_t duration_us)
{
	return (uint64_t)((double)duration_us * panel->bus->time_scale);
}

static uint64_t scaled_timeout(const struct panel *panel, uint64_t timeout_us)
{
	return MAX(scaled(panel, timeout_us), MIN(timeout_us, LEAST_TIMEOUT_US));
}

/* Whether the present step has yet to wait for `duration_us`; if so, sets the deadline. */
static bool is_within(struct panel *panel, uint64_t duration_us, uint64_t now_us,
		      uint64_t *deadline_us)
{
	if (duration_us == 0)
		return false;
	if (panel->waiting_since_us == USEC_NEVER) {
		*deadline_us = now_us;
		if (panel->now_is_stale)
			return true;
		panel->waiting_since_us = now_us;
	}
	*deadline_us = panel->waiting_since_us + duration_us;
	return now_us < *deadline_us;
}

/* The one place where the driver writes. */
static int write_command(struct panel *panel, uint8_t command, const uint8_t *data, size_t length,
			 struct error *error)
{
	if (command_programs_otp(command))
		return error_set(error, -EIO, "refused to send 0x%02X, which programs the OTP",
				 command);
	panel->now_is_stale = true;
	return panel->bus->ops->write(panel->bus, command, data, length, error);
}

static int run_write(struct panel *panel, const struct step *step, uint64_t now_us,
		     struct error *error)
{
	const struct step *following = panel->next + 1 < panel->plan.count ? step + 1 : NULL;

	if (following && following->kind == STEP_WAIT) {
		struct bus_busy before; /* an earlier edge must not pass for this command's */

		int r = panel->bus->ops->poll_busy(panel->bus, &before, error);
		if (r < 0)
			return r;
		if (before.busy)
			return error_set(
				error, -EIO,
				"BUSY is high while the panel has nothing to do; check the "
				"ribbon cable, the BUSY wire and bus.busy_bias");
		panel->activated_us = now_us;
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

static int run_line(struct panel *panel, const struct step *step, uint64_t now_us,
		    struct error *error)
{
	if (step->line == BUS_RESET && !step->level)
		panel->reset_low_us = now_us;
	panel->lost_power = step->level && now_us - panel->reset_low_us > 2 * RESET_PULSE_US;
	panel->now_is_stale = true;
	return panel->bus->ops->set_line(panel->bus, step->line, step->level, error);
}

static int fault_stuck(enum wait_kind wait, uint64_t timeout_us, struct error *error)
{
	char text[DURATION_TEXT_SIZE];

	return error_set(error, -EIO, "BUSY is still high %s after %s; %s",
			 format_duration(text, timeout_us), waits[wait].after,
			 wait == WAIT_RESET
				 ? "check the ribbon cable, the reset and BUSY wires (bus.reset, "
				   "bus.busy), bus.busy_level, and that panel.model is this panel"
				 : "check the ribbon cable and the panel's supply, that it is not "
				   "too cold, and that panel.model is this revision of the panel");
}

static void warn_if_short(struct panel *panel, uint64_t now_us)
{
	uint64_t took_us = now_us - panel->activated_us;
	uint64_t typical_us = scaled(panel, panel->kind->typical_us);
	char took[DURATION_TEXT_SIZE], typical[DURATION_TEXT_SIZE];

	if (took_us < typical_us / 4)
		warnings_add(&panel->warnings,
			     "the refresh was short: %s, where %s is usual; if the picture is "
			     "wrong, check panel.model and the ribbon cable",
			     format_duration(took, took_us), format_duration(typical, typical_us));
}

static int run_wait(struct panel *panel, enum wait_kind wait, uint64_t now_us,
		    uint64_t *deadline_us, struct error *error)
{
	struct bus_busy line;

	int r = panel->bus->ops->poll_busy(panel->bus, &line, error);
	if (r < 0)
		return r;
	panel->seen_busy |= line.busy || line.rose;

	if (line.busy) {
		uint64_t timeout_us = scaled_timeout(
			panel, wait == WAIT_REFRESH ? panel->kind->timeout_us : SHORT_TIMEOUT_US);

		if (is_within(panel, timeout_us, now_us, deadline_us))
			return PANEL_WAITING;
		panel->timed_out = true;
		return fault_stuck(wait, timeout_us, error);
	}
	if (!panel->seen_busy) {
		uint64_t rise_us = waits[wait].rise_us;

		rise_us = waits[wait].must_rise ? rise_us : scaled(panel, rise_us);
		if (is_within(panel, rise_us, now_us, deadline_us))
			return PANEL_WAITING;
		if (waits[wait].must_rise)
			return error_set(
				error, -EIO,
				"BUSY never rose after %s, so the panel is probably not "
				"connected; check the ribbon cable, the power, SPI, D/C and "
				"BUSY wires against [bus], and bus.wires",
				waits[wait].after);
	}
	if (wait == WAIT_REFRESH)
		warn_if_short(panel, now_us);
	return PANEL_DONE;
}

static int run_step(struct panel *panel, const struct step *step, uint64_t now_us,
		    uint64_t *deadline_us, struct error *error)
{
	uint64_t delay_us = 0;
	int r = 0;

	if (step->needs_reads && panel->readback.blocked)
		return PANEL_DONE;
	switch (step->kind) {
	case STEP_DELAY:
		delay_us = scaled(panel, MAX(step->delay_us, panel->lost_power ? POWER_UP_US : 0));
		return is_within(panel, delay_us, now_us, deadline_us) ? PANEL_WAITING : PANEL_DONE;
	case STEP_WAIT:
		return run_wait(panel, step->wait, now_us, deadline_us, error);
	case STEP_LINE:
		r = run_line(panel, step, now_us, error);
		break;
	case STEP_WRITE:
		r = run_write(panel, step, now_us, error);
		break;
	case STEP_SEQUENCE:
		r = run_sequence(panel, step->sequence, error);
		break;
	case STEP_READ:
		r = readback_take(&panel->readback, panel->plan.profile, panel->bus, step->reading,
				  now_us, &panel->warnings, error);
		break;
	}
	return r < 0 ? r : PANEL_DONE;
}

/* With only the BUSY wire loose, a refresh runs unseen, and a reset would cut it short. It turns
 * its high voltage off by itself. In every other case, holding RES# low does. */
static void give_up(struct panel *panel, uint64_t now_us)
{
	bool self_tested = panel->plan.readback && !panel->readback.blocked; /* analog is on */

	if (panel_is_driving(panel) && !panel->timed_out && (panel->seen_busy || !self_tested))
		panel->hands_off_until_us = now_us + scaled(panel, panel->kind->typical_us * 3 / 2);
	else
		panel->bus->ops->set_line(panel->bus, BUS_RESET, false, NULL);
	panel->state = CONTROLLER_UNKNOWN;
	panel->holds_frame = false;
	panel->task = TASK_NONE;
}

int panel_step(struct panel *panel, uint64_t now_us, uint64_t *ret_deadline_us, struct error *error)
{
	const struct step *steps = panel->plan.steps;
	struct bus_busy ignored;

	/* An edge that no step takes would keep the descriptor readable. */
	if (!is_waiting(panel))
		panel->bus->ops->poll_busy(panel->bus, &ignored, NULL);

	*ret_deadline_us = USEC_NEVER;
	if (panel_is_idle(panel))
		return PANEL_DONE;
	if (panel->next == 0 && now_us < panel->hands_off_until_us) {
		*ret_deadline_us = panel->hands_off_until_us;
		return PANEL_WAITING;
	}

	panel->now_is_stale = false;
	for (; panel->next < panel->plan.count; panel->next++) {
		uint64_t deadline_us = USEC_NEVER;

		int r = run_step(panel, &steps[panel->next], now_us, &deadline_us, error);
		if (r < 0) {
			give_up(panel, now_us);
			return -EIO;
		}
		if (r == PANEL_WAITING) {
			*ret_deadline_us = deadline_us;
			return PANEL_WAITING;
		}
		panel->waiting_since_us = USEC_NEVER;
		panel->seen_busy = false;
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

	return profile->has_partial && (!profile->full_after_reset || panel->holds_frame);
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
