/* What every bridge is: one event loop, one daemon to talk to, and a log on stderr. */
#pragma once

#include "base/timer.h"
#include "lib/client.h"

struct service {
	sd_event *loop;
	struct client_target daemon;
};

/* Makes the loop, which SIGTERM and SIGINT end. */
int service_open(struct service *service, struct client_target daemon, struct error *error);
void service_close(struct service *service);

/* Tells systemd that the bridge is ready, and runs the loop to its end. */
int service_run(struct service *service, struct error *error);

/* Logs a failure, and returns the exit status: 2 for -EINVAL, a wrong setting, which a restart will
 * not mend; 1 for any other; 0 for none. */
int service_exit_status(int result, const struct error *error);

/* timer_init() on the loop and the monotonic clock. */
int service_add_timer(struct service *service, void (*expired)(void *), void *userdata,
		      struct timer *timer);

/* The wait before the next attempt: twice the last, from a quarter of a second up to `most_us`. */
uint64_t backoff_next(uint64_t last_us, uint64_t most_us);

/* From half of `delay_us` to all of it, so that a fleet does not act in step. */
uint64_t jitter(uint64_t delay_us);

/* One line on stderr, with control characters taken out. */
void log_line(const char *format, ...) PRINTF(1, 2);
