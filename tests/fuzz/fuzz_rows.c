/* Any text is read as rows, readings and a time, or refused in words. */

#include <string.h>

#include "base/text.h"
#include "render/draw/rows/grid.h"
#include "render/draw/rows/moment.h"
#include "render/draw/rows/readings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_cell(const struct reader *reader, const cJSON *cell)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct moment moment;
	struct meter meter;

	if (moment_read(cell_text(cell, scratch), DATES_MONTH_FIRST, &moment) &&
	    civil_from_seconds(moment.seconds).day > 31)
		abort();
	if (meter_from_json(reader, "value", cell, NULL, NULL, &meter) >= 0 &&
	    !(meter.fraction >= 0 && meter.fraction <= 1))
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(free) char *text = NULL;
	CLEANUP(grid_clear) struct grid grid = {0};
	CLEANUP(series_clear) struct series series = {0};
	struct warnings warnings = {0};
	struct error error = {0};
	const struct reader reader = {&error, &warnings, .where = "rows"};

	if (text_decode(data, size, &text) < 0)
		return 0;
	CLEANUP(cJSON_Delete) cJSON *value = cJSON_CreateString(text);
	if (grid_read(&reader, value, (struct grid_form){0}, &grid) < 0 && !error.message[0])
		abort();
	for (size_t i = 0; i < grid.rows * grid.columns; i++)
		read_cell(&reader, grid.cells[i]);
	series_from_json(&reader, value, &series);
	for (size_t i = 0; series.values && i < series.count; i++)
		if (isinf(series.values[i]))
			abort();
	return 0;
}
