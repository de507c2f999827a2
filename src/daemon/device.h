/* The bus and the panel's driver, on the event loop: start an operation, and hear of its end. */
#pragma once

#include "base/timer.h"
#include "daemon/settings.h"

struct device_listener {
	/* All is sent and the glass is changing, so there is time for slow work. */
	void (*driving)(void *userdata);
	/* `fault` is NULL if the operation went well. */
	void (*done)(void *userdata, const struct error *fault);
	void *userdata;
};

struct device {
	struct bus *bus;
	struct panel *panel;
	bool simulated;

	struct device_listener listener;
	sd_event_source *busy_edge;
	struct timer deadline;
	bool running;
	bool was_driving;
};

/* `settings` outlives the device. Under systemd, it waits a while for devices that udev has yet to
 * make. Call device_close() even after a failure. */
int device_open(struct device *device, sd_event *event, const struct settings *settings,
		struct device_listener listener, struct error *error);
void device_close(struct device *device);

/* Carries out what a panel_start_*() has planned. The listener is called from the loop, never from
 * within this. */
void device_run(struct device *device);

/* For when the loop is lost: ends what is under way and puts the panel to sleep, waiting for both.
 * The listener hears nothing. */
void device_sleep_now(struct device *device);
