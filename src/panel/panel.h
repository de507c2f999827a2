/* A refresh as controller commands, from a profile. A state machine that never waits: it has no
 * descriptor, clock or event loop of its own. Times are microseconds of CLOCK_MONOTONIC.
 *
 *	panel_start_refresh(panel, &refresh, &error);
 *	r = panel_step(panel, now_us, &deadline_us, &error);
 *
 * While `r` is PANEL_WAITING, call panel_step() again when bus->event_fd is readable or the
 * deadline has passed (a timer with an accuracy of 1 us: some waits are 2 ms). A call too many
 * does no harm, and one while idle takes stray edges off the descriptor. */
#pragma once

#include "bus/bus.h"
#include "config/profile.h"
#include "picture/frame.h"
#include "protocol/warnings.h"

/* What the user's config adds to the profile. {0} takes the profile's own values. */
struct panel_settings {
	unsigned border; /* an ink */
	bool has_vcom;
	double vcom_volts; /* the sign does not matter: VCOM is negative */
	bool has_x_offset;
	int x_offset;
	int speed_hz; /* 0 for the profile's default */
};

struct panel_refresh {
	enum waveform_kind waveform; /* one that the profile has; see also panel_can_partial() */
	const struct frame *frame;   /* in the panel's own orientation: see frame_mount() */
	const struct frame *old;     /* what is on the glass; only a partial refresh needs it */
	double celsius;		     /* the host's best knowledge of the temperature */
	/* The user chose the host's temperature over the panel's own sensor. */
	bool override_sensor;
};

/* What bus.readback has brought so far. */
struct panel_readings {
	bool has_celsius;
	double celsius;
	uint64_t celsius_time_us; /* when it was read */
	bool has_chip_id;
	int chip_id;
	char user_id[21]; /* in hex, or empty */
};

enum panel_progress {
	PANEL_DONE,    /* nothing is under way, or no longer */
	PANEL_WAITING, /* for BUSY or the deadline */
};

struct panel;

/* -EINVAL, with the config key in the message, for a setting that this panel cannot take. */
int panel_check_settings(const struct profile *profile, const struct panel_settings *settings,
			 struct error *error);

/* A hash of all that decides how a frame looks on the glass. It is the same in every run. */
uint32_t panel_fingerprint(const struct profile *profile, const struct panel_settings *settings);

/* Touches no wire. `profile` and `bus` must outlive the panel, which frees neither. */
int panel_new(const struct profile *profile, const struct panel_settings *settings, struct bus *bus,
	      struct panel **ret, struct error *error);
void panel_free(struct panel *panel);
DEFINE_CLEANUP(struct panel *, panel_free)

/* A run that died began a refresh `age_us` ago, and a reset must not cut it short. The first task
 * waits for BUSY to fall, or for the refresh's timeout, since an SSD16xx is busy in deep sleep too.
 */
void panel_inherit_refresh(struct panel *panel, uint64_t age_us, uint64_t now_us);

/* Each of these only plans the work, and panel_step() does it. -EBUSY unless panel_is_idle(). */

/* Wakes the panel if need be, and leaves it awake with the high voltage off. The frames are copied.
 */
int panel_start_refresh(struct panel *panel, const struct panel_refresh *refresh,
			struct error *error);
/* Deep sleep from any state. Where the controller's state is not known, as at the start or after a
 * fault, it is reset first. Nothing is sent if it is known to be asleep. */
int panel_start_sleep(struct panel *panel, struct error *error);
/* Reads the panel's sensor into panel_readings(), and leaves the glass alone and the panel awake.
 * Only if panel_can_measure(). A refresh reads the sensor too. */
int panel_start_measure(struct panel *panel, struct error *error);

/* Does all that can be done now. Returns an enum panel_progress, with *ret_deadline_us set
 * (USEC_NEVER when done), or -EIO with the likely cause. After a fault the panel is idle and the
 * glass is in doubt. The controller is held in reset, which turns its high voltage off, unless it
 * may be in a refresh that BUSY does not show: the next task waits that out. Put it to sleep next;
 * if that fails too, it stays in reset. */
int panel_step(struct panel *panel, uint64_t now_us, uint64_t *ret_deadline_us,
	       struct error *error);

bool panel_is_idle(const struct panel *panel);
/* Known to be in deep sleep: false until the first panel_start_sleep() is done. */
bool panel_is_asleep(const struct panel *panel);
/* The controller allows a partial refresh next. Whether the old frame is known is the caller's
 * matter. */
bool panel_can_partial(const struct panel *panel);
bool panel_can_measure(const struct panel *panel);
/* The refresh has reached its long wait: all is sent, and the glass is changing. */
bool panel_is_driving(const struct panel *panel);
/* It has paused between two pieces of a frame, only so that the caller's other work gets a turn. */
bool panel_is_sending(const struct panel *panel);

const struct panel_readings *panel_readings(const struct panel *panel);
/* Of the latest refresh or measurement, such as a refresh that was too short. */
const struct warnings *panel_warnings(const struct panel *panel);
