/* All of the daemon's state. The files of this folder share it:
 *
 *   service     starts and stops the parts, and handles signals
 *   commands    takes each request; content renders those that carry a picture
 *   scheduler   asks the policy what the panel should do, and does it
 *   jobs        tells each client what became of its job
 *   status      reports; events does so as things happen
 */
#pragma once

#include "daemon/device.h"
#include "ipc/listener.h"
#include "ipc/server.h"
#include "policy/agenda.h"
#include "policy/policy.h"
#include "sensor/sensor.h"
#include "store/store.h"
#include "worker/renderer.h"

#define RECENT_REFRESHES 10

enum activity { ACTIVITY_IDLE, ACTIVITY_REFRESH, ACTIVITY_SLEEP, ACTIVITY_MEASURE };

struct refresh_record {
	uint64_t job;		     /* the newest that it served, or 0 */
	enum waveform_kind waveform; /* or WAVEFORM_NONE */
	size_t changed_pixels;
	char reason[REASON_SIZE];
	uint64_t stamp_us; /* of its start while it runs, then of its end */
	int64_t wall_us;
};

struct thermometer {
	int probe_fd;
	sd_event_source *probe;
	struct timer timeout;
	uint64_t panel_reading_us; /* of the last one taken from the driver */
	void (*measured)(void *daemon);
};

struct job;

struct daemon {
	const struct flags *flags;
	struct settings settings;
	struct policy policy;
	struct renderer_limits render_limits;

	sd_event *event;
	struct listener listener;
	struct server *server;
	struct renderer *renderer;
	uint64_t arrivals; /* of content, so far */
	struct device device;
	struct store *store;
	struct state state;
	struct agenda agenda;

	enum activity activity;
	struct timer decision_timer;
	sd_event_source *clock_change;
	bool sleep_wanted;
	bool stopping;
	bool stopped;  /* the panel has had its last command */
	bool clearing; /* policy.on_stop = clear is still to do */

	struct sensor sensor;
	struct thermometer thermometer;

	TAILQ_HEAD(, job) jobs;
	size_t job_count;
	struct refresh_record running;
	struct refresh_record recent[RECENT_REFRESHES]; /* newest first */
	size_t recent_count;

	struct error fault;		 /* the last one */
	struct warnings start_warnings;	 /* from opening the state */
	struct error reload_problem;	 /* from the last SIGHUP */
	struct warnings logged_warnings; /* so that each is logged once */
	const char *announced_power;
	char announced_page[LAYER_NAME_SIZE];
};
