#include "http/metrics.h"

#include <stdio.h>
#include <string.h>

#include "bridge/request.h"

/* Rows of one name stand together, and the first has the help. A name that ends in _total is a
 * counter. A value that the daemon does not know is left out. */
static const struct metric {
	const char *name;
	const char *labels;
	const char *object; /* the member of status that holds `key`, or NULL for status itself */
	const char *key;
	double scale;
	const char *help;
} metrics[] = {
	{"refreshes_total", "{kind=\"full\"}", "counters", "full", 1, "Refreshes of the panel."},
	{"refreshes_total", "{kind=\"partial\"}", "counters", "partial", 1, NULL},
	{"jobs_skipped_total", "", "counters", "skipped", 1, "Jobs that changed no pixel."},
	{"jobs_superseded_total", "", "counters", "superseded", 1,
	 "Jobs that a newer one replaced."},
	{"faults_total", "", "counters", "faults", 1, "Faults of the panel or its wiring."},
	{"temperature_celsius", "", NULL, "temperature", 1, "The temperature of the panel."},
	{"wear_ratio", "", "wear", "percent", 0.01, "The share of the rated life that is used."},
	{"life_left_seconds", "", "wear", "years_left", 365.25 * 86400,
	 "The life left at the present rate."},
	{"charge_coulombs_total", "", "energy", "charge_mas", 0.001,
	 "Charge drawn, by the datasheet's figures."},
	{"last_refresh_timestamp_seconds", "", "last_refresh", "time", 1,
	 "When the last refresh ended."},
	{"next_refresh_seconds", "", NULL, "next_refresh_in", 1, "Time to the next refresh due."},
};

struct writer {
	struct buffer *out;
	bool failed;
};

#define emit(writer, ...) ((writer)->failed |= buffer_printf((writer)->out, __VA_ARGS__) < 0)

static void describe(struct writer *writer, const char *name, const char *help)
{
	emit(writer, "# HELP epaperd_%s %s\n# TYPE epaperd_%s %s\n", name, help, name,
	     strstr(name, "_total") ? "counter" : "gauge");
}

static void gauge(struct writer *writer, const char *name, const char *help, int value)
{
	describe(writer, name, help);
	emit(writer, "epaperd_%s %d\n", name, value);
}

static void label(struct writer *writer, const char *before, const char *value)
{
	emit(writer, "%s=\"", before);
	for (; *value; value++)
		emit(writer, "%s%c", strchr("\\\"\n", *value) ? "\\" : "",
		     *value == '\n' ? 'n' : *value);
	emit(writer, "\"");
}

static void write_numbers(struct writer *writer, const cJSON *status)
{
	for (const struct metric *row = metrics; row < metrics + ARRAY_SIZE(metrics); row++) {
		const cJSON *value = json_member(
			row->object ? json_member(status, row->object) : status, row->key);
		if (!cJSON_IsNumber(value))
			continue;
		if (row->help)
			describe(writer, row->name, row->help);
		emit(writer, "epaperd_%s%s %.15g\n", row->name, row->labels,
		     cJSON_GetNumberValue(value) * row->scale);
	}
}

static void write_layers(struct writer *writer, const cJSON *layers)
{
	const cJSON *layer = NULL;

	gauge(writer, "layers", "Layers on the panel.", cJSON_GetArraySize(layers));
	describe(writer, "layer_age_seconds", "Time since the last post to the layer.");
	cJSON_ArrayForEach (layer, layers) {
		label(writer, "epaperd_layer_age_seconds{layer", reply_string(layer, "name"));
		emit(writer, "} %.15g\n", cJSON_GetNumberValue(json_member(layer, "age")));
	}
	describe(writer, "layer_stale", "Whether the layer's next post is overdue.");
	cJSON_ArrayForEach (layer, layers) {
		label(writer, "epaperd_layer_stale{layer", reply_string(layer, "name"));
		emit(writer, "} %d\n", cJSON_IsTrue(json_member(layer, "stale")));
	}
}

int metrics_write(const cJSON *status, struct buffer *out)
{
	static const char *const powers[] = {"asleep", "awake", "refreshing", "fault"};
	struct writer writer = {out, false};
	const cJSON *panel = json_member(status, "panel");
	bool up = !reply_error_code(status);

	gauge(&writer, "up", "Whether the daemon answers.", up);
	if (!up)
		return writer.failed ? -ENOMEM : 0;

	describe(&writer, "info", "The daemon and its panel.");
	label(&writer, "epaperd_info{version", reply_string(status, "version"));
	label(&writer, ",model", reply_string(panel, "model"));
	label(&writer, ",simulated",
	      cJSON_IsTrue(json_member(panel, "simulated")) ? "true" : "false");
	emit(&writer, "} 1\n");

	describe(&writer, "power", "1 for the state that the panel is in.");
	for (size_t i = 0; i < ARRAY_SIZE(powers); i++)
		emit(&writer, "epaperd_power{state=\"%s\"} %d\n", powers[i],
		     strcmp(reply_string(status, "power"), powers[i]) == 0);
	gauge(&writer, "fault", "Whether the panel is failing now.",
	      json_member(status, "fault") != NULL);
	gauge(&writer, "pending", "Whether a job is waiting for its refresh.",
	      json_member(status, "pending") != NULL);
	write_numbers(&writer, status);
	write_layers(&writer, json_member(status, "layers"));
	return writer.failed ? -ENOMEM : 0;
}
