#include "epctl/status.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "epctl/exchange.h"
#include "epctl/output.h"

#define HEADING_WIDTH 14
#define ENTRY_SIZE 1024

/* On a terminal, the text wraps under itself. A heading in capitals is an alarm, and red. */
PRINTF(2, 3) static void print_entry(const char *heading, const char *format, ...)
{
	unsigned columns = output_columns(STDOUT_FILENO);
	size_t room = columns > 2 * HEADING_WIDTH ? columns - HEADING_WIDTH : ENTRY_SIZE;
	bool is_red = heading[0] && isupper((unsigned char)heading[1]) && output_has_color();
	char text[ENTRY_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	printf(is_red ? "\033[1;31m%-*s\033[0m" : "%-*s", HEADING_WIDTH, heading);
	for (char *rest = text; rest;) {
		char *line = rest;
		rest = strlen(line) > room ? memrchr(line, ' ', room + 1) : NULL;
		if (rest)
			*rest++ = '\0';
		printf("%s\n%*s", line, rest ? HEADING_WIDTH : 0, "");
	}
}

/* "a, b and c", of an array of strings or of objects with a name. */
static const char *list_text(char out[FIELD_SIZE], const cJSON *array)
{
	char list[FIELD_SIZE] = "";

	for (const cJSON *item = array ? array->child : NULL; item; item = item->next) {
		const char *name = cJSON_GetStringValue(
			cJSON_IsObject(item) ? json_member(item, "name") : item);
		size_t length = strlen(list);

		snprintf(list + length, sizeof(list) - length, "%s%s",
			 length == 0  ? ""
			 : item->next ? ", "
				      : " and ",
			 name ? name : "");
	}
	text_copy_line(out, FIELD_SIZE, list);
	return out;
}

static void print_panel(const cJSON *panel)
{
	const cJSON *inks = json_member(panel, "palette");
	const cJSON *waveforms = json_member(panel, "waveforms");
	char list[FIELD_SIZE];
	char turn[32] = "";

	if (field_number(panel, "rotate") > 0)
		snprintf(turn, sizeof(turn), ", turned %.3s°", FIELD_TEXT(panel, "rotate"));
	print_entry("Panel", "%s%s", FIELD_TEXT(panel, "model"),
		    field_true(panel, "simulated") ? " (simulated)" : "");
	print_entry("", "%s×%s%s%s", FIELD_TEXT(panel, "width"), FIELD_TEXT(panel, "height"), turn,
		    field_true(panel, "mirror") ? ", mirrored" : "");
	print_entry("Inks", "%s", list_text(list, inks ? inks : json_member(panel, "colors")));
	if (waveforms)
		print_entry("Waveforms", "%s", list_text(list, waveforms));
}

static void print_pages(const cJSON *pages)
{
	char list[FIELD_SIZE];

	if (!pages)
		return;
	print_entry("Pages", "%s", list_text(list, json_member(pages, "names")));
	if (json_member(pages, "next_in"))
		print_entry("", "on %s; the next in %s", FIELD_TEXT(pages, "current"),
			    FIELD_DURATION(pages, "next_in"));
	else
		print_entry("", "on %s", FIELD_TEXT(pages, "current"));
}

static void print_state(const cJSON *status)
{
	const cJSON *fault = json_member(status, "fault");
	const cJSON *refreshing = json_member(status, "refreshing");

	if (refreshing)
		print_entry("State", "refreshing (%s), %s of about %s", WAVEFORM_TEXT(refreshing),
			    FIELD_DURATION(refreshing, "elapsed"),
			    FIELD_DURATION(refreshing, "expected"));
	else
		print_entry("State", "%s%s", FIELD_TEXT(status, "power"),
			    field_true(status, "stored") ? ", stored" : "");
	if (fault) {
		print_entry("FAULT", "%s", FIELD_TEXT(fault, "message"));
		print_entry("", "next try in %s", FIELD_DURATION(fault, "retry_in"));
	}
	if (json_member(status, "temperature"))
		print_entry("Temperature", "%.1f °C (%s)", field_number(status, "temperature"),
			    FIELD_TEXT(status, "temperature_source"));
	else
		print_entry("Temperature", "unknown");
}

static void print_refreshes(const cJSON *status)
{
	const cJSON *last = json_member(status, "last_refresh");
	const cJSON *pending = json_member(status, "pending");
	const cJSON *counters = json_member(status, "counters");

	if (last)
		print_entry("Last refresh", "%s ago: %s", FIELD_DURATION(last, "age"),
			    REFRESH_TEXT(last));
	else
		print_entry("Last refresh", "none");
	if (pending)
		print_entry("Next refresh", "in %s, for job %s; %s", FIELD_DURATION(pending, "eta"),
			    FIELD_TEXT(pending, "job"), FIELD_TEXT(pending, "reason"));
	else if (json_member(status, "next_refresh_in"))
		print_entry("Next refresh", "in %s; %s", FIELD_DURATION(status, "next_refresh_in"),
			    FIELD_TEXT(status, "next_refresh_reason"));
	else
		print_entry("Next refresh", "when a job comes");
	print_entry("Counters", "%s full, %s partial, %s skipped, %s superseded, %s fault%s",
		    FIELD_TEXT(counters, "full"), FIELD_TEXT(counters, "partial"),
		    FIELD_TEXT(counters, "skipped"), FIELD_TEXT(counters, "superseded"),
		    FIELD_TEXT(counters, "faults"),
		    field_number(counters, "faults") == 1 ? "" : "s");
}

static void print_wear(const cJSON *status)
{
	const cJSON *wear = json_member(status, "wear");
	double years = field_number(wear, "years_left");

	print_entry("Wear", "%.0f of %.0f rated refreshes (%.2f%%)",
		    field_number(wear, "refreshes"), field_number(wear, "rated"),
		    field_number(wear, "percent"));
	if (json_member(wear, "years_left"))
		print_entry("", "%s%.3g years left at this rate", years > 100 ? "over " : "",
			    MIN(years, 100));
	if (json_member(wear, "busiest_client"))
		print_entry("", "busiest client: %s", FIELD_TEXT(wear, "busiest_client"));
	print_entry("Charge used", "%.3f mAh",
		    field_number(json_member(status, "energy"), "charge_mah"));
}

static void print_warnings(const cJSON *status)
{
	const cJSON *warnings = json_member(status, "warnings");
	const cJSON *sim = json_member(status, "sim");
	char line[ENTRY_SIZE];

	if (field_number(sim, "breaches") > 0)
		print_entry("BREACHES", "%s of the datasheet; the last: %s",
			    FIELD_TEXT(sim, "breaches"), FIELD_TEXT(sim, "last_breach"));
	for (const cJSON *item = warnings ? warnings->child : NULL; item; item = item->next) {
		text_copy_line(line, sizeof(line), cJSON_IsString(item) ? item->valuestring : "");
		print_entry("WARNING", "%s", line);
	}
}

enum { COLUMNS = 6, CELL_SIZE = 160 };
typedef char table_row[COLUMNS][CELL_SIZE];

static void add_note(char cell[CELL_SIZE], const char *words, const char *value)
{
	size_t length = strlen(cell);

	snprintf(cell + length, CELL_SIZE - length, "%s%s%.63s", length > 0 ? ", " : "", words,
		 value);
}

static void describe_layer(const cJSON *layer, table_row cells)
{
	const cJSON *region = json_member(layer, "region");
	const cJSON *owner = json_member(layer, "owner");
	double box[4] = {0};

	for (int i = 0; i < 4 && i < cJSON_GetArraySize(region); i++)
		box[i] = cJSON_GetArrayItem(region, i)->valuedouble;
	text_copy_line(cells[0], CELL_SIZE, FIELD_TEXT(layer, "name"));
	snprintf(cells[1], CELL_SIZE, "%g,%g,%g,%g", box[0], box[1], box[2], box[3]);
	snprintf(cells[2], CELL_SIZE, "%d", (int)field_number(layer, "z"));
	snprintf(cells[3], CELL_SIZE, "%.63s (uid %.10s)", FIELD_TEXT(owner, "client"),
		 FIELD_TEXT(owner, "uid"));
	snprintf(cells[4], CELL_SIZE, "%s", FIELD_DURATION(layer, "age"));
	cells[5][0] = '\0';
	if (json_member(layer, "page"))
		add_note(cells[5], "page ", FIELD_TEXT(layer, "page"));
	if (field_true(layer, "stale"))
		add_note(cells[5], "STALE", "");
	else if (json_member(layer, "stale_in"))
		add_note(cells[5], "stale in ", FIELD_DURATION(layer, "stale_in"));
	if (json_member(layer, "expires_in"))
		add_note(cells[5], "ends in ", FIELD_DURATION(layer, "expires_in"));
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
	print_pages(json_member(status, "pages"));
	print_wear(status);
	print_entry("Daemon", "epaperd %s", FIELD_TEXT(status, "version"));
	print_warnings(status);
	print_layers(json_member(status, "layers"));
	return EXIT_DONE;
}
