#include "bridge/service.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <systemd/sd-daemon.h>

#include "base/text.h"

int service_open(struct service *service, struct client_target daemon, struct error *error)
{
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	service->daemon = daemon;
	int r = sd_event_new(&service->loop);
	if (r >= 0)
		r = sd_event_add_signal(service->loop, NULL, SIGTERM, NULL, NULL);
	if (r >= 0)
		r = sd_event_add_signal(service->loop, NULL, SIGINT, NULL, NULL);
	if (r >= 0)
		r = sd_event_set_watchdog(service->loop, true);
	return r < 0 ? error_set(error, r, "cannot make the event loop: %s", strerror(-r)) : 0;
}

void service_close(struct service *service)
{
	service->loop = sd_event_unref(service->loop);
}

int service_run(struct service *service, struct error *error)
{
	sd_notify(false, "READY=1");
	int r = sd_event_loop(service->loop);
	sd_notify(false, "STOPPING=1");
	return r < 0 ? error_set(error, r, "the event loop failed: %s", strerror(-r)) : 0;
}

int service_exit_status(int result, const struct error *error)
{
	if (result >= 0)
		return EXIT_SUCCESS;
	log_line("%s", error->message);
	return result == -EINVAL ? 2 : EXIT_FAILURE;
}

int service_add_timer(struct service *service, void (*expired)(void *), void *userdata,
		      struct timer *timer)
{
	return timer_init(timer, service->loop, CLOCK_MONOTONIC, expired, userdata);
}

uint64_t backoff_next(uint64_t last_us, uint64_t most_us)
{
	return CLAMP(last_us * 2, 250 * USEC_PER_MSEC, most_us);
}

uint64_t jitter(uint64_t delay_us)
{
	uint64_t random = 0;

	if (getrandom(&random, sizeof(random), GRND_NONBLOCK) < 0)
		return delay_us;
	return delay_us - random % (delay_us / 2 + 1);
}

void log_line(const char *format, ...)
{
	char raw[1024];
	char line[sizeof(raw)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	text_copy_line(line, sizeof(line), raw);
	fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}
