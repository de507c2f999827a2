#include "daemon/thermometer.h"

#include "daemon/events.h"

static void end_probe(void *userdata)
{
	struct daemon *daemon = userdata;
	struct thermometer *thermometer = &daemon->thermometer;
	const struct moment now = state_now(&daemon->state);

	timer_set_in(&thermometer->timeout, USEC_NEVER);
	thermometer->probe = sd_event_source_disable_unref(thermometer->probe);
	const struct probe_result result = probe_finish(TAKE_FD(thermometer->probe_fd),
							daemon->settings.config.temperature.file);
	/* A reload may have changed the source meanwhile. */
	if (daemon->sensor.reads == ORIGIN_FILE)
		sensor_note_file(&daemon->sensor, &result, &now);
	if (result.error.number == 0)
		events_temperature(daemon, result.celsius);
	daemon->activity = ACTIVITY_IDLE;
	thermometer->measured(daemon);
}

static int on_probe(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
		    void *userdata)
{
	end_probe(userdata);
	return 0;
}

static void start_probe(struct daemon *daemon)
{
	struct thermometer *thermometer = &daemon->thermometer;

	thermometer->probe_fd = probe_start(daemon->settings.config.temperature.file);
	bool waiting = thermometer->probe_fd >= 0 &&
		       sd_event_add_io(daemon->event, &thermometer->probe, thermometer->probe_fd,
				       EPOLLIN, on_probe, daemon) >= 0;
	timer_set_in(&thermometer->timeout, waiting ? PROBE_TIMEOUT_US : 0);
}

int thermometer_start(struct daemon *daemon, struct error *error)
{
	if (daemon->sensor.reads == ORIGIN_FILE) {
		start_probe(daemon);
	} else {
		int r = panel_start_measure(daemon->device.panel, error);
		if (r < 0)
			return r;
		device_run(&daemon->device);
	}
	daemon->activity = ACTIVITY_MEASURE;
	return 0;
}

void thermometer_read_panel(struct daemon *daemon, const struct moment *now)
{
	const struct panel_readings *readings = panel_readings(daemon->device.panel);
	bool fresh = readings->has_celsius &&
		     readings->celsius_time_us != daemon->thermometer.panel_reading_us;

	if (daemon->sensor.reads != ORIGIN_PANEL)
		return;
	daemon->thermometer.panel_reading_us = readings->celsius_time_us;
	sensor_note_panel(&daemon->sensor, fresh ? &readings->celsius : NULL, now);
	if (fresh)
		events_temperature(daemon, readings->celsius);
}

void thermometer_reset(struct daemon *daemon)
{
	sensor_init(&daemon->sensor, &daemon->settings.config.temperature,
		    panel_can_measure(daemon->device.panel));
}

int thermometer_open(struct daemon *daemon, void (*measured)(void *daemon))
{
	daemon->thermometer.measured = measured;
	thermometer_reset(daemon);
	return timer_init(&daemon->thermometer.timeout, daemon->event, CLOCK_MONOTONIC, end_probe,
			  daemon);
}

/* The daemon does not exit in the middle of a measurement. */
void thermometer_close(struct daemon *daemon)
{
	timer_clear(&daemon->thermometer.timeout);
}
