/* Where the temperature comes from: temperature.source and the `temperature` command. Pure, like
 * the policy; probe.h reads the file. Nothing is polled. On ACTION_MEASURE the daemon sets `busy`
 * and, by sensor.reads:
 *
 *   ORIGIN_FILE   probe_start(); when the descriptor is readable or PROBE_TIMEOUT_US is over,
 *                 probe_finish() and sensor_note_file()
 *   ORIGIN_PANEL  panel_start_measure(); when that has ended, well or not, sensor_note_panel().
 *                 Also after each refresh, which reads the sensor anyway
 *
 * The policy asks for one measurement at the start, if the sensor is a file, for `status`. */
#pragma once

#include "config/config.h"
#include "policy/temperature.h"
#include "sensor/probe.h"
#include "timeline/moment.h"

extern const char *const temperature_origin_names[ORIGIN_COUNT];

struct sensor_value {
	double celsius;
	uint64_t expires_us; /* 0 for no value */
};

/* Plain data. */
struct sensor {
	enum temperature_source source;
	enum temperature_origin
		reads; /* ORIGIN_FILE, ORIGIN_PANEL, or ORIGIN_ASSUMED for nothing */
	double configured_celsius;
	struct sensor_value measured, told;
	uint64_t tried_us;
	bool quick;
	int64_t modified_us;	 /* of the file, by the wall clock */
	uint64_t modified_at_us; /* the stamp of that */
	char problem[280];	 /* for the log and `status`'s warnings; empty while all is well */
};

/* At the start, and when [temperature] has changed. `panel_readable` is panel_can_measure(). */
void sensor_init(struct sensor *sensor, const struct config_temperature *config,
		 bool panel_readable);

/* The `temperature` command. Returns NULL, or a warning for the reply if the value is not used. */
const char *sensor_note_command(struct sensor *sensor, double celsius, const struct moment *now);
void sensor_note_file(struct sensor *sensor, const struct probe_result *result,
		      const struct moment *now);
/* `celsius` is NULL if the panel gave none. */
void sensor_note_panel(struct sensor *sensor, const double *celsius, const struct moment *now);

/* For struct situation and panel_refresh.celsius. `status` shows null for ORIGIN_ASSUMED. */
struct temperature sensor_temperature(const struct sensor *sensor, const struct moment *now);

/* For panel_refresh.override_sensor: the user has chosen a source, and it has a value. */
bool sensor_overrides_panel(const struct sensor *sensor, const struct moment *now);
