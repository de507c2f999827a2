#include "daemon/device.h"

#include <poll.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "bus/spidev.h"
#include "daemon/log.h"
#include "sim/sim.h"

#define LATE_DEVICE_US (10 * USEC_PER_SEC)
#define LATE_DEVICE_POLL_US (250 * USEC_PER_MSEC)

static void step(void *userdata)
{
	struct device *device = userdata;
	uint64_t deadline_us = USEC_NEVER;
	struct error error = {0};

	int r = panel_step(device->panel, clock_now_us(CLOCK_MONOTONIC), &deadline_us, &error);
	timer_set_at(&device->deadline, r == PANEL_WAITING ? deadline_us : USEC_NEVER);
	/* Between the pieces of a frame the timer is due at once, and must not shut clients out. */
	sd_event_source_set_priority(device->deadline.source,
				     panel_is_sending(device->panel) ? SD_EVENT_PRIORITY_NORMAL
								     : SD_EVENT_PRIORITY_IMPORTANT);
	if (r == PANEL_WAITING) {
		if (!device->was_driving && panel_is_driving(device->panel)) {
			device->was_driving = true;
			device->listener.driving(device->listener.userdata);
		}
		return;
	}

	/* A BUSY line that floats while the panel sleeps must not keep waking the daemon. */
	sd_event_source_set_enabled(device->busy_edge, SD_EVENT_OFF);
	if (device->running) {
		device->running = false;
		device->listener.done(device->listener.userdata, r < 0 ? &error : NULL);
	}
}

static int on_busy_edge(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
			void *userdata)
{
	step(userdata);
	return 0;
}

void device_run(struct device *device)
{
	device->running = true;
	device->was_driving = false;
	sd_event_source_set_enabled(device->busy_edge, SD_EVENT_ON);
	timer_set_in(&device->deadline, 0);
}

static void finish_blocking(struct panel *panel)
{
	uint64_t deadline_us = 0;

	while (panel_step(panel, clock_now_us(CLOCK_MONOTONIC), &deadline_us, NULL) ==
	       PANEL_WAITING)
		poll(NULL, 0, 1);
}

void device_sleep_now(struct device *device)
{
	finish_blocking(device->panel);
	panel_start_sleep(device->panel, NULL);
	finish_blocking(device->panel);
}

static void log_simulator(void *userdata UNUSED, const char *message)
{
	log_warning("%s", message);
}

/* At boot the service may start before the SPI driver has loaded, or udev has granted access. */
static int open_spidev(const struct config_bus *config, struct bus **ret, struct error *error)
{
	uint64_t patience_us = getenv("NOTIFY_SOCKET") ? LATE_DEVICE_US : 0;

	for (uint64_t waited_us = 0;; waited_us += LATE_DEVICE_POLL_US) {
		int r = spidev_open(config, ret, error);
		if ((r != -ENOENT && r != -EACCES) || waited_us >= patience_us)
			return r;
		if (waited_us == 0)
			sd_notifyf(false, "STATUS=Waiting for the devices: %s", error->message);
		usleep(LATE_DEVICE_POLL_US);
	}
}

int device_open(struct device *device, sd_event *event, const struct settings *settings,
		struct device_listener listener, struct error *error)
{
	const struct config *config = &settings->config;

	*device = (struct device){.listener = listener,
				  .simulated = config->bus.backend == BACKEND_SIM};
	int r = device->simulated
			? sim_open(&settings->profile, config,
				   (struct sim_logger){log_simulator, NULL}, &device->bus, error)
			: open_spidev(&config->bus, &device->bus, error);
	if (r >= 0)
		r = panel_new(&settings->profile, &settings->panel, device->bus, &device->panel,
			      error);
	if (r < 0)
		return r;

	r = timer_init(&device->deadline, event, CLOCK_MONOTONIC, step, device);
	if (r >= 0)
		r = sd_event_add_io(event, &device->busy_edge, device->bus->event_fd, EPOLLIN,
				    on_busy_edge, device);
	if (r < 0)
		return error_set(error, r, "cannot watch the BUSY line: %s", strerror(-r));
	sd_event_source_set_enabled(device->busy_edge, SD_EVENT_OFF);
	sd_event_source_set_priority(device->busy_edge, SD_EVENT_PRIORITY_IMPORTANT);
	sd_event_source_set_priority(device->deadline.source, SD_EVENT_PRIORITY_IMPORTANT);
	return 0;
}

void device_close(struct device *device)
{
	timer_clear(&device->deadline);
	device->busy_edge = sd_event_source_disable_unref(device->busy_edge);
	if (device->panel)
		panel_free(TAKE_PTR(device->panel));
	bus_free(TAKE_PTR(device->bus));
}
