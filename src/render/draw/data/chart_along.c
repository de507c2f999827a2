/* The column that goes along the bottom, and the slot that each row gets by it. */
#include "render/draw/data/chart.h"

#include <string.h>

#include "render/draw/rows/moment.h"

#define SAMPLE_ROWS 50
#define BAR_SLOTS_MAX 4096
#define DAYS_PER_MONTH 30.436875

/* What a bare number in the column may be. */
enum stamping { STAMPS_NONE, STAMPS_UNIX, STAMPS_ANY };

static bool read_time(const cJSON *cell, enum date_order order, enum stamping stamping,
		      struct moment *ret)
{
	char scratch[JSON_SCRATCH_SIZE];
	double number = 0;

	if (moment_read(cell_text(cell, scratch), order, ret))
		return true;
	if (stamping == STAMPS_NONE || !cell || json_number(cell, &number, NULL) < 0)
		return false;
	return moment_from_unix(number, ret) ||
	       (stamping == STAMPS_ANY && moment_from_day_number(number, ret));
}

static bool is_named_as_time(const struct grid *grid, size_t column)
{
	static const char *const words[] = {"x",	 "t",	  "ts",	  "dt",	  "time",
					    "timestamp", "epoch", "date", "hour", "day",
					    "week",	 "month", "year", "index"};
	char scratch[JSON_SCRATCH_SIZE];

	return names_find(NAMES(words), grid_heading(grid, column, scratch)) >= 0;
}

/* A count of bytes can be as large as Unix time, but it seldom comes first. */
static bool has_times(const struct grid *grid, size_t column)
{
	enum stamping stamping = grid->columns == 1		  ? STAMPS_NONE
				 : is_named_as_time(grid, column) ? STAMPS_ANY
				 : column == 0			  ? STAMPS_UNIX
								  : STAMPS_NONE;
	size_t end = MIN(grid->rows, SAMPLE_ROWS);
	size_t count = 0;
	struct moment moment;

	for (size_t row = grid->has_header; row < end; row++)
		count +=
			read_time(grid_cell(grid, row, column), DATES_DAY_FIRST, stamping, &moment);
	return 3 * count >= 2 * (end - grid->has_header);
}

/* Such as 0, 1, 2 or 2023, 2024, 2025. */
static bool counts_up(const struct grid *grid, size_t column)
{
	double before = 0;
	double step = 0;

	for (size_t row = grid->has_header, seen = 0; row < grid->rows; row++, seen++) {
		const cJSON *cell = grid_cell(grid, row, column);
		double number = 0;

		if (!cell || json_number(cell, &number, NULL) < 0 || number != floor(number) ||
		    (seen > 0 && number <= before) || (seen > 1 && number - before != step))
			return false;
		step = number - before;
		before = number;
	}
	return grid->rows - grid->has_header > 2;
}

static bool is_text(const struct grid *grid, size_t column)
{
	char scratch[JSON_SCRATCH_SIZE];

	for (size_t row = grid->has_header; row < MIN(grid->rows, SAMPLE_ROWS); row++)
		if (!number_is_missing(cell_text(grid_cell(grid, row, column), scratch)))
			return !grid_has_numbers(grid, column);
	return false;
}

int along_find_column(const struct grid *grid, const size_t *chosen, int chosen_count)
{
	bool is_chosen[GRID_COLUMNS_MAX] = {false};

	for (int i = 0; i < chosen_count; i++) {
		is_chosen[chosen[i]] = true;
		if (is_text(grid, chosen[i]) ||
		    (chosen_count > 1 &&
		     (has_times(grid, chosen[i]) || (i == 0 && is_named_as_time(grid, chosen[i])))))
			return (int)chosen[i];
	}
	for (size_t column = 0; column < grid->columns; column++)
		if (!is_chosen[column] && has_times(grid, column))
			return (int)column;
	if (grid->columns > 1 && !is_chosen[0] && (is_named_as_time(grid, 0) || counts_up(grid, 0)))
		return 0;
	for (size_t column = 0; column < grid->columns; column++)
		if (is_text(grid, column))
			return (int)column;
	return -ENOENT;
}

struct stamp {
	double time; /* NaN if the row has none */
	size_t row;
};

struct stamps {
	struct stamp *at;
	size_t count;
	size_t failures;
	bool is_ambiguous, is_settled; /* by a date that has only one reading */
	double unevenness;
};

/* A date may have its time in the next column. */
static void read_stamps(struct chart *chart, size_t column, enum date_order order,
			struct stamps *stamps)
{
	const struct grid *grid = &chart->grid;
	struct along *along = &chart->along;
	double day = 0;

	*stamps = (struct stamps){stamps->at, .count = grid->rows - grid->has_header};
	for (size_t i = 0; i < stamps->count; i++) {
		const cJSON *const *cell =
			&grid->cells[(i + grid->has_header) * grid->columns + column];
		struct moment moment;
		struct moment clock = {0};

		bool is_time = read_time(*cell, order, STAMPS_ANY, &moment);
		if (is_time && !moment.has_time && column + 1 < grid->columns &&
		    (!read_time(cell[1], order, STAMPS_NONE, &clock) || clock.has_date))
			clock = (struct moment){0};
		along->has_date |= is_time && moment.has_date;
		along->has_time |= is_time && (moment.has_time || clock.has_time);

		/* Times with no date run on through midnight, whichever way the rows go. */
		double time = is_time ? moment.seconds + clock.seconds + day : NAN;
		double before = i > 0 ? stamps->at[i - 1].time : NAN;
		if (is_time && !moment.has_date && fabs(time - before) > SECONDS_PER_DAY / 2.0) {
			double shift = time < before ? SECONDS_PER_DAY : -SECONDS_PER_DAY;
			day += shift;
			time += shift;
		}
		stamps->at[i] = (struct stamp){time, i};
		stamps->failures += !is_time;
		stamps->is_ambiguous |= is_time && moment.is_ambiguous;
		stamps->is_settled |= is_time && moment.has_order;
		stamps->unevenness += isnan(time - before) ? 0 : fabs(time - before);
	}
}

/* 01/02 is read in the order in which the rows lie closer together. That is a guess, unless some
 * day is above 12. */
static void read_in_best_order(const struct reader *reader, struct chart *chart, size_t column,
			       struct stamps *stamps)
{
	read_stamps(chart, column, DATES_MONTH_FIRST, stamps);
	double month_first = stamps->unevenness;
	read_stamps(chart, column, DATES_DAY_FIRST, stamps);
	if (!stamps->is_ambiguous)
		return;

	bool is_month_first = month_first < stamps->unevenness;
	if (is_month_first)
		read_stamps(chart, column, DATES_MONTH_FIRST, stamps);
	if (!stamps->is_settled)
		reader_warn(reader,
			    "dates such as 01/02 were read with the %s first; write 2026-02-01 to "
			    "be sure",
			    is_month_first ? "month" : "day");
}

static int compare_stamps(const void *a, const void *b)
{
	const struct stamp *first = a;
	const struct stamp *second = b;

	if (isnan(first->time) != isnan(second->time))
		return isnan(first->time) ? 1 : -1;
	if (first->time < second->time || first->time > second->time)
		return first->time < second->time ? -1 : 1;
	return first->row < second->row ? -1 : 1;
}

static int compare_numbers(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* The usual time between readings, or 0. `steps` is scratch. */
static double usual_step(const struct stamps *stamps, double *steps, size_t *ret_repeats)
{
	size_t count = 0;

	for (size_t i = 1; i < stamps->count; i++)
		if (stamps->at[i].time > stamps->at[i - 1].time)
			steps[count++] = stamps->at[i].time - stamps->at[i - 1].time;
	*ret_repeats = stamps->count - 1 - count;
	if (count == 0)
		return 0;
	qsort(steps, count, sizeof(*steps), compare_numbers);

	/* The mean of those near the median, as a clock that drifts and months of any length have.
	 */
	double median = steps[(count - 1) / 2];
	double sum = 0;
	double near = 0;
	for (size_t i = 0; i < count; i++)
		if (fabs(steps[i] - median) <= median / 4) {
			sum += steps[i];
			near++;
		}
	return steps[0] < 0.6 * median && count < 100 ? steps[0] : sum / near;
}

/* A bar for a day or a month stands for all of it, whenever in it the reading was taken. */
static void round_down(struct stamps *stamps, double step)
{
	double days = step / SECONDS_PER_DAY;

	for (struct stamp *stamp = stamps->at; days > 0.9 && stamp < stamps->at + stamps->count;
	     stamp++) {
		struct civil civil = civil_from_seconds(stamp->time);

		stamp->time = seconds_from_civil(civil.year, days > 360 ? 1 : civil.month,
						 days > 0.9 * DAYS_PER_MONTH ? 1 : civil.day);
	}
}

static size_t slot_of(const struct chart *chart, const struct stamps *stamps, size_t index)
{
	const struct along *along = &chart->along;

	return chart->bar_plots > 0
		       ? (size_t)lround((stamps->at[index].time - along->start) / along->step)
		       : index;
}

/* Where two rows share a slot, the one further from zero shows. */
static int fill_slots(struct chart *chart, const struct stamps *stamps, struct error *error)
{
	struct along *along = &chart->along;
	size_t slots = slot_of(chart, stamps, stamps->count - 1) + 1;

	for (int i = -1; i < chart->count; i++) {
		double *values = calloc(MAX(slots, 1), sizeof(double));
		if (!values)
			return error_no_memory(error);
		for (size_t slot = 0; slot < slots; slot++)
			values[slot] = NAN;

		for (size_t at = 0; at < stamps->count; at++) {
			double *value = &values[slot_of(chart, stamps, at)];
			double own = i < 0 ? stamps->at[at].time
					   : chart->plots[i].series.values[stamps->at[at].row];

			if (isnan(*value) || fabs(own) > fabs(*value))
				*value = own;
		}
		if (i < 0) {
			along->times = values;
			continue;
		}
		free(chart->plots[i].series.values);
		chart->plots[i].series.values = values;
		chart->plots[i].series.count = slots;
		chart->plots[i].series.places = along->places;
	}
	for (size_t slot = 0; along->places && slot < slots; slot++)
		along->places[slot] =
			along->span > 0 ? (along->times[slot] - along->start) / along->span : 1;
	return 0;
}

static int read_times(const struct reader *reader, struct chart *chart, size_t column)
{
	struct along *along = &chart->along;
	CLEANUP(free) struct stamp *all = calloc(chart->grid.rows, sizeof(*all));
	CLEANUP(free) double *scratch = calloc(chart->grid.rows, sizeof(double));
	struct stamps stamps = {.at = all};
	size_t repeats = 0;

	if (!all || !scratch)
		return error_no_memory(reader->error);
	read_in_best_order(reader, chart, column, &stamps);
	qsort(all, stamps.count, sizeof(*all), compare_stamps);
	stamps.count -= stamps.failures;
	if (stamps.failures > 0)
		reader_warn(reader, "row %zu has no time that can be read, so it is left out%s",
			    all[stamps.count].row + 1,
			    stamps.failures > 1 ? ", as others are" : "");

	along->step = usual_step(&stamps, scratch, &repeats);
	if (3 * repeats > stamps.count)
		reader_warn(reader,
			    "many rows have the same time; give each series a column of its own");
	if (chart->bar_plots > 0 && along->has_date)
		round_down(&stamps, along->step);
	along->start = all[0].time;
	along->span = all[stamps.count - 1].time - along->start;
	along->step = fmax(along->step, fmax(along->span / BAR_SLOTS_MAX, 1e-3));
	if (chart->bar_plots == 0)
		along->places = TAKE_PTR(scratch);
	return fill_slots(chart, &stamps, reader->error);
}

int along_read(const struct reader *reader, struct chart *chart, size_t column)
{
	static const char *const totals[] = {"total", "grand total", "sum",
					     "summe", "gesamt",	     "totale"};
	const struct grid *grid = &chart->grid;
	struct along *along = &chart->along;
	char scratch[JSON_SCRATCH_SIZE];

	if (has_times(grid, column))
		return read_times(reader, chart, column);

	size_t rows = grid->rows;
	if (rows > 3 &&
	    names_find(NAMES(totals), cell_text(grid_cell(grid, rows - 1, column), scratch)) >= 0) {
		reader_warn(reader, "the last row is left out, as a total would dwarf the others");
		for (int i = 0; i < chart->count; i++)
			chart->plots[i].series.count--;
		rows--;
	}
	along->labels = (const cJSON **)calloc(rows, sizeof(const cJSON *));
	if (!along->labels)
		return error_no_memory(reader->error);
	for (size_t row = grid->has_header; row < rows; row++)
		along->labels[along->label_count++] = grid_cell(grid, row, column);
	return 0;
}

/* The reading that holds at that time. With no date, that is on the first day that has it. */
static size_t find_time(const struct chart *chart, struct moment moment)
{
	const struct along *along = &chart->along;
	double time = moment.seconds;
	size_t found = NO_SLOT;

	if (!moment.has_date || !along->has_date) {
		time = fmod(time, SECONDS_PER_DAY);
		time += ceil((along->start - time) / SECONDS_PER_DAY) * SECONDS_PER_DAY;
	} else if (!moment.has_time && along->start > time &&
		   along->start < time + SECONDS_PER_DAY) {
		time = along->start;
	}
	for (size_t slot = 0;
	     slot < chart->slots && time < along->start + along->span + along->step; slot++)
		if (along->times[slot] <= time)
			found = slot;
	return found;
}

size_t along_find_slot(const struct chart *chart, const char *name)
{
	const struct along *along = &chart->along;
	char scratch[JSON_SCRATCH_SIZE];
	struct moment moment;
	int number = 0;

	if (along->times && moment_read(name, DATES_DAY_FIRST, &moment))
		return find_time(chart, moment);
	for (size_t i = 0; i < along->label_count && along->label_count == chart->slots; i++)
		if (name_equal(cell_text(along->labels[i], scratch), name))
			return i;
	return parse_int(name, 1, INT32_MAX, &number, NULL) >= 0 ? (size_t)number - 1 : NO_SLOT;
}
