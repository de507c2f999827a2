/* A one-shot timer on an sd_event loop. */
#pragma once

#include <systemd/sd-event.h>

#include "base/clock.h"

/* Stays at one address from timer_init() to timer_clear(). */
struct timer {
	sd_event_source *source;
	clockid_t clock;
	void (*expired)(void *userdata);
	void *userdata;
};

/* The timer starts disarmed. */
int timer_init(struct timer *timer, sd_event *event, clockid_t clock, void (*expired)(void *),
	       void *userdata);
void timer_clear(struct timer *timer);

/* USEC_NEVER disarms it. A time that has passed fires once other waiting events had their turn. */
void timer_set_at(struct timer *timer, uint64_t time_us);
void timer_set_in(struct timer *timer, uint64_t delay_us);

bool timer_is_armed(const struct timer *timer);
