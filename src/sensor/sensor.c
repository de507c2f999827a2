#include "sensor/sensor.h"

#include <stdio.h>

#include "base/parse.h"

/* A reading older than this counts for nothing, so that a dead sensor cannot hold jobs for good. */
#define READING_LIFE_US USEC_PER_HOUR
#define QUICK_US (200 * USEC_PER_MSEC)

const char *const temperature_origin_names[ORIGIN_COUNT] = {"assumed", "fixed", "file", "panel",
							    "command"};

void sensor_init(struct sensor *sensor, const struct config_temperature *config,
		 bool panel_readable)
{
	bool any = config->source == TEMPERATURE_AUTO;

	*sensor = (struct sensor){.source = config->source, .configured_celsius = config->celsius};
	if (config->file[0] && (any || config->source == TEMPERATURE_FILE))
		sensor->reads = ORIGIN_FILE;
	else if (panel_readable && (any || config->source == TEMPERATURE_PANEL))
		sensor->reads = ORIGIN_PANEL;
	sensor->quick = sensor->reads == ORIGIN_FILE;
}

static bool counts(struct sensor_value value, const struct moment *now)
{
	return now->now_us < value.expires_us;
}

const char *sensor_note_command(struct sensor *sensor, double celsius, const struct moment *now)
{
	sensor->told = (struct sensor_value){celsius, now->now_us + READING_LIFE_US};
	if (sensor_temperature(sensor, now).origin == ORIGIN_COMMAND)
		return NULL;
	return "the reading is not used, because temperature.source names another source; set it "
	       "to auto";
}

/* A 1-wire sensor misreads now and then, so its last value stands for one miss. */
static void note_miss(struct sensor *sensor, const char *why)
{
	if (sensor->quick || sensor->problem[0])
		sensor->measured = (struct sensor_value){0};
	snprintf(sensor->problem, sizeof(sensor->problem), "%.230s; going on without it", why);
}

static void note_value(struct sensor *sensor, double celsius, uint64_t taken_us)
{
	sensor->measured = (struct sensor_value){celsius, taken_us + READING_LIFE_US};
	sensor->problem[0] = '\0';
}

void sensor_note_file(struct sensor *sensor, const struct probe_result *result,
		      const struct moment *now)
{
	char age[DURATION_TEXT_SIZE];
	char why[100];

	sensor->tried_us = now->now_us;
	sensor->quick = result->took_us < QUICK_US;
	if (result->error.number < 0) {
		note_miss(sensor, result->error.message);
		return;
	}
	if (result->live) {
		note_value(sensor, result->celsius, now->now_us);
		return;
	}

	/* The wall clock dates each version of the file once; from there on it may jump. */
	if (sensor->modified_at_us == 0 || result->modified_us != sensor->modified_us) {
		int64_t age_us =
			CLAMP(now->wall_us - result->modified_us, 0, (int64_t)STAMP_BOOT_US / 2);
		sensor->modified_us = result->modified_us;
		sensor->modified_at_us = now->now_us - (uint64_t)age_us;
	}
	note_value(sensor, result->celsius, sensor->modified_at_us);
	if (!counts(sensor->measured, now)) {
		snprintf(why, sizeof(why), "temperature.file was last written %s ago",
			 format_duration(age, now->now_us - sensor->modified_at_us));
		note_miss(sensor, why);
	}
}

void sensor_note_panel(struct sensor *sensor, const double *celsius, const struct moment *now)
{
	if (sensor->reads != ORIGIN_PANEL)
		return;
	sensor->tried_us = now->now_us;
	if (celsius)
		note_value(sensor, *celsius, now->now_us);
	else
		note_miss(sensor, "the panel's temperature cannot be read: check that the wiring "
				  "allows bus.readback");
}

struct temperature sensor_temperature(const struct sensor *sensor, const struct moment *now)
{
	bool told_leads = sensor->source == TEMPERATURE_AUTO && counts(sensor->told, now);
	struct temperature temperature = {
		.origin = ORIGIN_ASSUMED,
		.celsius = sensor->configured_celsius,
		.expires_us = USEC_NEVER,
		.measurable = sensor->reads != ORIGIN_ASSUMED && !told_leads,
		.quick = sensor->quick,
		.tried_us = sensor->tried_us,
	};
	struct sensor_value value = sensor->told;

	if (sensor->source == TEMPERATURE_FIXED) {
		temperature.origin = ORIGIN_FIXED;
		return temperature;
	}
	if (counts(sensor->measured, now) && !told_leads) {
		temperature.origin = sensor->reads;
		value = sensor->measured;
	} else if (counts(sensor->told, now)) {
		temperature.origin = ORIGIN_COMMAND;
	} else {
		return temperature;
	}
	temperature.celsius = value.celsius;
	temperature.expires_us = value.expires_us;
	return temperature;
}

bool sensor_overrides_panel(const struct sensor *sensor, const struct moment *now)
{
	enum temperature_origin origin = sensor_temperature(sensor, now).origin;

	return origin == ORIGIN_FIXED ||
	       (sensor->source == TEMPERATURE_FILE && origin != ORIGIN_ASSUMED);
}
