#include "daemon/service.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <systemd/sd-daemon.h>

#include "daemon/commands.h"
#include "daemon/fatal.h"
#include "daemon/jobs.h"
#include "daemon/log.h"
#include "daemon/reload.h"
#include "daemon/scheduler.h"
#include "daemon/situation.h"
#include "sim/sim.h"

/* Each connection may hold a socket and three passed files. */
#define DESCRIPTORS_WANTED 2048
/* The longest that clients can put off the exit by sending more. */
#define LAST_REPLIES_US USEC_PER_SEC

static const int handled_signals[] = {SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGUSR1, SIGUSR2};

static void prepare_process(void)
{
	struct rlimit files = {0};
	sigset_t blocked;

	/* With standard error closed, the log would go into whatever is opened next. */
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
			break;

	sigemptyset(&blocked);
	sigaddset(&blocked, SIGCHLD);
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
		sigaddset(&blocked, handled_signals[i]);
	sigprocmask(SIG_BLOCK, &blocked, NULL);
	/* A closed log or a file size limit must not end the process with the panel awake. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);

	if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < DESCRIPTORS_WANTED) {
		files.rlim_cur = MIN(files.rlim_max, DESCRIPTORS_WANTED);
		setrlimit(RLIMIT_NOFILE, &files);
	}
	/* Once set, glibc stops raising it, so that a large request's memory is given back. */
	mallopt(M_MMAP_THRESHOLD, 128 * 1024);
}

static void begin_stop(struct daemon *daemon)
{
	const struct error error = commands_stopping_error();

	/* Slow glass may need longer than the unit allows to end one refresh and clear in another.
	 */
	sd_notifyf(false, "STOPPING=1\nEXTEND_TIMEOUT_USEC=%ju",
		   (uintmax_t)(2 * situation_longest_task_us(daemon)));
	log_info("stopping%s",
		 daemon->activity == ACTIVITY_REFRESH ? " once the running refresh has ended" : "");
	daemon->stopping = true;
	daemon->clearing = daemon->settings.config.policy.on_stop == ON_STOP_CLEAR;
	if (daemon->clearing && scheduler_compose(daemon) < 0)
		daemon->clearing = false;
	if (daemon->listener.inode == 0)
		server_stop_accepting(daemon->server);
	renderer_cancel(daemon->renderer, &error);
	scheduler_run(daemon);
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *info,
		     void *userdata)
{
	struct daemon *daemon = userdata;

	if (daemon->stopping || info->ssi_signo == SIGUSR1 || info->ssi_signo == SIGUSR2)
		return 0;
	if (info->ssi_signo == SIGHUP)
		reload_config(daemon);
	else
		begin_stop(daemon);
	return 0;
}

static int open_loop(struct daemon *daemon, struct error *error)
{
	int r = sd_event_new(&daemon->event);

	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(handled_signals); i++)
		r = sd_event_add_signal(daemon->event, NULL, handled_signals[i], on_signal, daemon);
	if (r >= 0)
		r = sd_event_set_watchdog(daemon->event, true);
	if (r >= 0)
		r = server_new(daemon->event, daemon->listener.fd, commands_handle, daemon,
			       &daemon->server);
	return r < 0 ? error_set(error, r, "cannot set up the event loop: %s", strerror(-r)) : 0;
}

/* The socket and the state come first: if another daemon has them, its panel is left alone. */
static int open_parts(struct daemon *daemon, struct error *error)
{
	const struct settings *settings = &daemon->settings;
	const struct config *config = &settings->config;
	const struct setup setup = {
		.profile = &settings->profile,
		.mounting = config->panel.mounting,
		.simulated = config->bus.backend == BACKEND_SIM,
		.fingerprint = settings_fingerprint(settings),
	};

	int r = listener_open(&daemon->listener, settings->socket_path, (mode_t)config->socket.mode,
			      settings->socket_group, error);
	if (r >= 0)
		r = store_new(settings->state_dir, &setup, &daemon->policy, &daemon->state,
			      &daemon->store, &daemon->start_warnings, error);
	if (r >= 0)
		r = open_loop(daemon, error);
	if (r >= 0)
		r = renderer_new(daemon->event, &daemon->render_limits, &daemon->renderer, error);
	if (r >= 0)
		r = scheduler_open(daemon, error);
	if (r < 0 || !daemon->device.simulated)
		return r;

	CLEANUP(frame_free)
	struct frame *glass = frame_mount(daemon->state.ledger.shown, setup.mounting);
	if (!glass)
		return error_no_memory(error);
	sim_seed_glass(daemon->device.bus, glass);
	return 0;
}

static void close_parts(struct daemon *daemon)
{
	const struct error error = commands_stopping_error();

	if (daemon->device.panel && !daemon->stopped)
		device_sleep_now(&daemon->device);
	fatal_guard(NULL, 0);
	if (daemon->renderer)
		renderer_cancel(daemon->renderer, &error);
	jobs_free(daemon);
	renderer_free(daemon->renderer);
	server_free(daemon->server);
	scheduler_close(daemon);
	if (daemon->store) {
		store_close(daemon->store);
		store_free(daemon->store);
		state_clear(&daemon->state);
	}
	listener_close(&daemon->listener);
	sd_event_unref(daemon->event);
}

static void greet(const struct daemon *daemon)
{
	const struct settings *settings = &daemon->settings;

	log_info("%s: %s (%dx%d) on %s, listening on %s", PACKAGE_VERSION, settings->profile.model,
		 daemon->state.scene.width, daemon->state.scene.height,
		 daemon->device.simulated ? "the simulator" : settings->config.bus.spi,
		 daemon->listener.path);
	for (unsigned i = 0; i < daemon->start_warnings.count; i++)
		log_warning("%s", daemon->start_warnings.messages[i]);
	if (store_found_crash(daemon->store))
		log_warning("the last run did not stop in good order, so the next refresh is a "
			    "full one");
}

static int run_loop(struct daemon *daemon, struct error *error)
{
	int r = 0;

	while (r >= 0 && !daemon->stopped)
		r = sd_event_run(daemon->event, USEC_NEVER);
	if (r < 0)
		return error_set(error, r, "the event loop failed: %s", strerror(-r));

	/* Requests that have arrived are still owed their replies. */
	uint64_t end_us = clock_now_us(CLOCK_MONOTONIC) + LAST_REPLIES_US;
	while (sd_event_run(daemon->event, 0) > 0 && clock_now_us(CLOCK_MONOTONIC) < end_us)
		continue;
	return 0;
}

int service_run(struct daemon *daemon, struct error *error)
{
	TAILQ_INIT(&daemon->jobs);
	prepare_process();
	reload_derive(daemon);

	int r = open_parts(daemon, error);
	if (r >= 0) {
		fatal_guard(&daemon->device, situation_longest_task_us(daemon));
		greet(daemon);
		scheduler_run(daemon);
		sd_notify(false, "READY=1");
		r = run_loop(daemon, error);
	}
	close_parts(daemon);
	return r;
}
