#include "epctl/status.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "epctl/exchange.h"
#include "epctl/output.h"

static void heading(const char *name)
{
	printf("%-14s", name);
}

static void alarm_heading(const char *name)
{
	printf(output_has_color() ? "\033[1;31m%-14s\033[0m" : "%-14s", name);
}

static void print_panel(const cJSON *panel)
{
	const char *title = FIELD_TEXT(panel, "title");

	heading("Panel");
	printf("%s%s\n", FIELD_TEXT(panel, "model"),
	       field_true(panel, "simulated") ? " (simulated)" : "");
	if (title[0]) {
		heading("");
		puts(title);
	}
	heading("");
	printf("%.0f×%.0f, %s, %s", field_number(panel, "width"), field_number(panel, "height"),
	       cJSON_GetArraySize(json_member(panel, "colors")) > 2 ? "black, white and red"
								    : "black and white",
	       field_true(panel, "partial") ? "partial refresh" : "full refresh only");
	if (field_number(panel, "rotate") > 0)
		printf(", turned %.0f°", field_number(panel, "rotate"));
	puts(field_true(panel, "mirror") ? ", mirrored" : "");
}

static void print_state(const cJSON *status)
{
	const cJSON *fault = json_member(status, "fault");
	const cJSON *refreshing = json_member(status, "refreshing");
	const cJSON *pending = json_member(status, "pending");

	heading("State");
	printf("%s", FIELD_TEXT(status, "power"));
	if (refreshing)
		printf(" (%s), %s of about %s", FIELD_TEXT(refreshing, "refresh"),
		       FIELD_DURATION(refreshing, "elapsed"),
		       FIELD_DURATION(refreshing, "expected"));
	puts(field_true(status, "stored") ? ", stored" : "");
	if (fault) {
		alarm_heading("Fault");
		puts(FIELD_TEXT(fault, "message"));
		heading("");
		printf("next try in %s\n", FIELD_DURATION(fault, "retry_in"));
	}
	if (pending) {
		heading("Waiting");
		printf("job %.0f, due in %s (%s)\n", field_number(pending, "job"),
		       FIELD_DURATION(pending, "eta"), FIELD_TEXT(pending, "reason"));
	}
	heading("Temperature");
	if (json_member(status, "temperature"))
		printf("%.1f °C (%s)\n", field_number(status, "temperature"),
		       FIELD_TEXT(status, "temperature_source"));
	else
		puts("unknown");
}

static void print_refreshes(const cJSON *status)
{
	const cJSON *last = json_member(status, "last_refresh");
	const cJSON *counters = json_member(status, "counters");

	heading("Last refresh");
	if (last) {
		printf("%s ago: ", FIELD_DURATION(last, "age"));
		output_refresh(last);
	}
	puts(last ? "" : "none");
	heading("Next refresh");
	if (json_member(status, "next_refresh_in"))
		printf("in %s (%s)\n", FIELD_DURATION(status, "next_refresh_in"),
		       FIELD_TEXT(status, "next_refresh_reason"));
	else
		puts("when a job comes");
	heading("Counters");
	printf("%.0f full, %.0f partial, %.0f skipped, %.0f superseded, %.0f fault%s\n",
	       field_number(counters, "full"), field_number(counters, "partial"),
	       field_number(counters, "skipped"), field_number(counters, "superseded"),
	       field_number(counters, "faults"), field_number(counters, "faults") == 1 ? "" : "s");
}

static void print_wear(const cJSON *status)
{
	const cJSON *wear = json_member(status, "wear");
	const cJSON *sim = json_member(status, "sim");
	double years = field_number(wear, "years_left");

	heading("Wear");
	printf("%.2f%% of %.0f rated refreshes", field_number(wear, "percent"),
	       field_number(wear, "rated"));
	if (years > 100)
		printf(", over 100 years left");
	else if (json_member(wear, "years_left"))
		printf(", %.1f years left at this rate", years);
	putchar('\n');
	if (json_member(wear, "busiest_client")) {
		heading("");
		printf("busiest client: %s\n", FIELD_TEXT(wear, "busiest_client"));
	}
	heading("Charge used");
	printf("%.3f mAh\n", field_number(json_member(status, "energy"), "charge_mah"));
	if (field_number(sim, "breaches") > 0) {
		alarm_heading("Breaches");
		printf("%.0f; the last: %s\n", field_number(sim, "breaches"),
		       FIELD_TEXT(sim, "last_breach"));
	}
	heading("Daemon");
	printf("epaperd %s\n", FIELD_TEXT(status, "version"));
}

static void print_warnings(const cJSON *warnings)
{
	char line[1024];

	for (const cJSON *item = warnings ? warnings->child : NULL; item; item = item->next) {
		text_copy_line(line, sizeof(line), cJSON_IsString(item) ? item->valuestring : "");
		alarm_heading("Warning");
		puts(line);
	}
}

enum { COLUMNS = 6, CELL_SIZE = 96 };
typedef char table_row[COLUMNS][CELL_SIZE];

static void describe_layer(const cJSON *layer, table_row cells)
{
	const cJSON *region = json_member(layer, "region");
	const cJSON *owner = json_member(layer, "owner");
	double box[4] = {0};
	int length = 0;

	for (int i = 0; i < 4 && i < cJSON_GetArraySize(region); i++)
		box[i] = cJSON_GetArrayItem(region, i)->valuedouble;
	text_copy_line(cells[0], CELL_SIZE, FIELD_TEXT(layer, "name"));
	snprintf(cells[1], CELL_SIZE, "%g,%g,%g,%g", box[0], box[1], box[2], box[3]);
	snprintf(cells[2], CELL_SIZE, "%d", (int)field_number(layer, "z"));
	snprintf(cells[3], CELL_SIZE, "%.63s (uid %.10s)", FIELD_TEXT(owner, "client"),
		 FIELD_TEXT(owner, "uid"));
	snprintf(cells[4], CELL_SIZE, "%s", FIELD_DURATION(layer, "age"));
	cells[5][0] = '\0';
	if (field_true(layer, "stale"))
		length = snprintf(cells[5], CELL_SIZE, "STALE");
	else if (json_member(layer, "stale_in"))
		length = snprintf(cells[5], CELL_SIZE, "stale in %s",
				  FIELD_DURATION(layer, "stale_in"));
	if (json_member(layer, "expires_in"))
		snprintf(cells[5] + length, CELL_SIZE - (size_t)length, "%sends in %s",
			 length > 0 ? ", " : "", FIELD_DURATION(layer, "expires_in"));
}

static size_t count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += (*text & 0xc0) != 0x80;
	return count;
}

static void print_layers(const cJSON *layers)
{
	table_row table[LIMIT_LAYERS + 1] = {{"LAYER", "REGION", "Z", "OWNER", "AGE", ""}};
	size_t widths[COLUMNS] = {0};
	size_t count = 1;

	for (const cJSON *layer = layers ? layers->child : NULL; layer && count < ARRAY_SIZE(table);
	     layer = layer->next)
		describe_layer(layer, table[count++]);
	if (count == 1) {
		puts("\nNo layers.");
		return;
	}
	for (size_t row = 0; row < count; row++)
		for (size_t i = 0; i < COLUMNS; i++)
			widths[i] = MAX(widths[i], count_characters(table[row][i]));

	putchar('\n');
	for (size_t row = 0; row < count; row++) {
		size_t gap = 0;
		for (size_t i = 0; i < COLUMNS && (i + 1 < COLUMNS || table[row][i][0]); i++) {
			printf("%*s%s", (int)gap, "", table[row][i]);
			gap = widths[i] - count_characters(table[row][i]) + 2;
		}
		putchar('\n');
	}
}

int status_run(struct invocation *invocation, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *status = NULL;

	int r = exchange_call(invocation, COMMAND_STATUS, &status, error);
	if (r < 0 || invocation->own[FLAG_JSON])
		return r;
	print_panel(json_member(status, "panel"));
	print_state(status);
	print_refreshes(status);
	print_wear(status);
	print_warnings(json_member(status, "warnings"));
	print_layers(json_member(status, "layers"));
	return EXIT_DONE;
}
