#include "base/timer.h"

#include "base/util.h"

/* sd-event would otherwise round by a quarter of a second. */
#define ACCURACY_US 1
/* With a time_t of 32 bits, a later time turns negative and fails the whole loop. The clocks here
 * count from the boot, so this is 68 years away. */
#define LATEST_US ((INT32_MAX - 1) * USEC_PER_SEC)

static int on_time(sd_event_source *source UNUSED, uint64_t time_us UNUSED, void *userdata)
{
	struct timer *timer = userdata;

	timer->expired(timer->userdata);
	return 0;
}

int timer_init(struct timer *timer, sd_event *event, clockid_t clock, void (*expired)(void *),
	       void *userdata)
{
	*timer = (struct timer){.clock = clock, .expired = expired, .userdata = userdata};

	int r = sd_event_add_time(event, &timer->source, clock, USEC_NEVER, ACCURACY_US, on_time,
				  timer);
	return r < 0 ? r : sd_event_source_set_enabled(timer->source, SD_EVENT_OFF);
}

void timer_clear(struct timer *timer)
{
	timer->source = sd_event_source_disable_unref(timer->source);
}

void timer_set_at(struct timer *timer, uint64_t time_us)
{
	sd_event_source_set_time(timer->source, MIN(time_us, LATEST_US));
	sd_event_source_set_enabled(timer->source,
				    time_us == USEC_NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}

void timer_set_in(struct timer *timer, uint64_t delay_us)
{
	timer_set_at(timer,
		     delay_us == USEC_NEVER ? USEC_NEVER : clock_now_us(timer->clock) + delay_us);
}

bool timer_is_armed(const struct timer *timer)
{
	int enabled = SD_EVENT_OFF;

	sd_event_source_get_enabled(timer->source, &enabled);
	return enabled != SD_EVENT_OFF;
}
