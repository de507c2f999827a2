/* The labels and times along the bottom, thinned evenly until they stand clear of each other. */
#include "render/draw/data/chart.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/rows/moment.h"

#define MARKS_MAX 128
#define HOUR 3600
#define DAY SECONDS_PER_DAY
#define MONTH (30.436875 * DAY)
/* Names under bars are wrapped or cut, and not thinned, where each has this many ems. */
#define NAME_EMS 2.4

struct mark {
	int x, left;
	struct paragraph *text;
};

struct marks_row {
	struct mark at[MARKS_MAX];
	int count;
	bool is_crowded;
};

static void marks_row_clear_cleanup(struct marks_row *marks)
{
	while (marks->count > 0)
		paragraph_free(marks->at[--marks->count].text);
	marks->is_crowded = false;
}

/* Takes `text` over. A label moves inwards rather than leave the box. */
static void add_mark(const struct chart *chart, struct marks_row *marks, int x,
		     struct paragraph *text, struct setting setting, int air)
{
	struct rect box = chart->box;
	int width = paragraph_set(text, setting)->width;
	int left = MAX(MIN(x - width / 2, box.x + box.width - width), box.x);
	const struct mark *last = marks->count > 0 ? &marks->at[marks->count - 1] : NULL;

	marks->is_crowded = marks->count == MARKS_MAX ||
			    (last && left < last->left + paragraph_extent(last->text)->width + air);
	if (marks->is_crowded)
		paragraph_free(text);
	else
		marks->at[marks->count++] = (struct mark){x, left, text};
}

static struct setting one_line(const struct chart *chart)
{
	return (struct setting){
		.size = chart->size, .width = chart->box.width, .max_lines = 1, .ellipsis = true};
}

static int label_text(struct painter *painter, const struct chart *chart, size_t index,
		      struct paragraph **ret)
{
	const cJSON *label = chart->along.labels[index];
	char scratch[JSON_SCRATCH_SIZE];
	const char *text = cell_text(label, scratch);

	/* Paths differ at their ends. */
	if (text[0] == '/' && strrchr(text, '/')[1] &&
	    0.6 * chart->size * (double)(strlen(text) * chart->slots) > chart->box.width)
		text = strrchr(text, '/');
	int r = cJSON_IsArray(label)
			? paragraph_from_json(painter, label, (struct font_style){0}, ret)
			: paragraph_new(painter, text, (struct font_style){0}, ret);
	return r < 0 ? error_prefix(painter->error, r, "labels[%zu]", index) : 0;
}

/* Under their slots, or spread from end to end if they are fewer or more. */
static int label_x(const struct chart *chart, size_t index)
{
	size_t count = chart->along.label_count;

	if (count == chart->slots)
		return chart_x(chart, (double)index);
	return chart->area.x +
	       (int)lround((double)index / (double)MAX(count - 1, 1) * (chart->area.width - 1));
}

static bool are_names(const struct chart *chart, int width)
{
	const struct along *along = &chart->along;
	char scratch[JSON_SCRATCH_SIZE];

	if (chart->bar_plots == 0 || along->label_count != chart->slots || chart->slots == 0 ||
	    (double)width < NAME_EMS * chart->size * (double)chart->slots)
		return false;
	for (size_t i = 0; i < along->label_count; i++)
		if (strspn(cell_text(along->labels[i], scratch), "0123456789") > 0)
			return false;
	return true;
}

static int line_height(const struct chart *chart)
{
	return chart->size + chart->size / 8;
}

static int tick_length(const struct chart *chart)
{
	return (chart_cap_height(chart) + 1) / 2 - (chart->size < 12);
}

int labels_height(struct painter *painter, const struct chart *chart, int width)
{
	const struct along *along = &chart->along;
	bool may_wrap = are_names(chart, width) && chart->box.height >= 8 * chart->size;
	int lines = 1;

	if (!along->times && along->label_count == 0)
		return 0;
	for (size_t i = 0; may_wrap && i < along->label_count; i++) {
		CLEANUP(paragraph_free) struct paragraph *text = NULL;

		if (label_text(painter, chart, i, &text) >= 0 &&
		    strchr(paragraph_text(text), ' ') &&
		    paragraph_em_width(text) * chart->size * (double)chart->slots > 0.9 * width)
			lines = 2;
	}
	return tick_length(chart) + 1 + chart->size + (lines - 1) * line_height(chart);
}

/* 2, 3, 4, 6, 12 suit hours and months, 7 days, and 5 and 10 the rest. */
static size_t next_thinning(size_t every, size_t count)
{
	for (;;) {
		every += 1 + every / 200;

		size_t lead = every;
		while (lead % 10 == 0)
			lead /= 10;
		if (every > 200 ||
		    (count > 0 && count % 12 == 0 ? 24 % every == 0 || every % 24 == 0
		     : count % 7 == 0		  ? every <= 3 || every % 7 == 0
				      : every <= 4 || lead == 1 || lead == 2 || lead == 5 ||
						every == 15 || every == 25))
			return every;
	}
}

static int list_labels(struct painter *painter, const struct chart *chart, struct marks_row *marks)
{
	size_t count = chart->along.label_count;
	struct setting setting = one_line(chart);
	int air = chart->size / 2;

	if (are_names(chart, chart->area.width)) {
		int room = chart->box.y + chart->box.height - chart->area.y - chart->area.height;

		setting.width = chart->band.width / (int)count - chart->size / 4;
		setting.max_lines = MAX(room / line_height(chart), 1);
		setting.line_height = line_height(chart);
		setting.wrap = true;
		air = INT16_MIN;
	}
	for (size_t every = 1;; every = next_thinning(every, count)) {
		marks_row_clear_cleanup(marks);
		for (size_t i = 0; i < count && !marks->is_crowded; i += every) {
			char scratch[JSON_SCRATCH_SIZE];
			struct paragraph *text = NULL;

			if (!cJSON_IsArray(chart->along.labels[i]) &&
			    !cell_text(chart->along.labels[i], scratch)[0])
				continue;
			int r = label_text(painter, chart, i, &text);
			if (r < 0)
				return r;
			add_mark(chart, marks, label_x(chart, i), text, setting, air);
		}
		if (!marks->is_crowded)
			return 0;
	}
}

/* As much of the time as ticks that are `step` apart need. */
static const char *format_time(char out[CHART_TEXT_SIZE], const struct along *along, double time,
			       double step)
{
	struct civil civil = civil_from_seconds(time);
	const char *month = month_names[civil.month - 1];
	int minute = civil.second / 60;
	bool is_day = along->has_date && (step >= DAY || (civil.second == 0 && along->span >= DAY));

	if (is_day &&
	    (step >= 12 * MONTH || (step >= MONTH && civil.month == 1 && along->span > 12 * MONTH)))
		snprintf(out, CHART_TEXT_SIZE, "%d", civil.year);
	else if (is_day && step >= MONTH)
		snprintf(out, CHART_TEXT_SIZE, "%s", month);
	else if (is_day && along->span <= 7 * DAY)
		snprintf(out, CHART_TEXT_SIZE, "%s", weekday_names[civil.weekday]);
	else if (is_day)
		snprintf(out, CHART_TEXT_SIZE, "%d %s", civil.day, month);
	else if (step >= 60)
		snprintf(out, CHART_TEXT_SIZE, "%02d:%02d", minute / 60, minute % 60);
	else
		snprintf(out, CHART_TEXT_SIZE, "%02d:%02d:%02d", minute / 60, minute % 60,
			 civil.second % 60);
	return out;
}

const char *labels_of_slot(char out[CHART_TEXT_SIZE], const struct chart *chart, size_t slot)
{
	const struct along *along = &chart->along;
	char parts[2][CHART_TEXT_SIZE] = {""};

	if (!along->times) {
		bool has_label = along->label_count == chart->slots;
		text_copy_line(out, CHART_TEXT_SIZE,
			       cell_text(has_label ? along->labels[slot] : NULL, parts[0]));
		return out;
	}

	double time = along->times[slot];
	bool needs_clock = along->has_time && along->step < 0.9 * DAY;
	if (along->has_date && (along->span >= DAY || !needs_clock))
		format_time(parts[0], along, time,
			    along->step > 0.9 * MONTH ? along->step * 1.1 : DAY);
	if (needs_clock)
		format_time(parts[1], &(struct along){0}, time, 60);
	snprintf(out, CHART_TEXT_SIZE, "%.20s%s%.20s", parts[0],
		 parts[0][0] && needs_clock ? " " : "", parts[1]);
	return out;
}

static int time_x(const struct chart *chart, double time)
{
	const struct along *along = &chart->along;
	double slot = (time - along->start) / along->step;

	if (chart->bar_plots == 0)
		return chart_x(chart, along->span > 0 ? (time - along->start) / along->span *
								(double)(chart->slots - 1)
						      : 0);
	return chart_x(chart, fabs(slot - round(slot)) < 0.2 ? round(slot) : slot);
}

/* The `index`th round time from about the start. Days count from the first, which a week's bars do.
 */
static double tick_time(const struct along *along, double step, int index)
{
	struct civil first = civil_from_seconds(along->start);
	int months = (int)lround(step / MONTH);

	if (step < MONTH)
		return ceil(along->start / fmin(step, DAY)) * fmin(step, DAY) + index * step;
	return seconds_from_civil(
		0, 1 + ((first.year * 12 + first.month - 1) / months + index) * months, 1);
}

static int list_times(struct painter *painter, const struct chart *chart, struct marks_row *marks)
{
	static const double steps[] = {
		1,	     2,		  5,	      10,	  15,	       30,
		60,	     120,	  300,	      600,	  900,	       1800,
		HOUR,	     2 * HOUR,	  3 * HOUR,   6 * HOUR,	  12 * HOUR,   DAY,
		2 * DAY,     7 * DAY,	  14 * DAY,   MONTH,	  2 * MONTH,   3 * MONTH,
		6 * MONTH,   12 * MONTH,  24 * MONTH, 60 * MONTH, 120 * MONTH, 240 * MONTH,
		600 * MONTH, 1200 * MONTH};
	const struct along *along = &chart->along;
	double least = fmax(along->span * 1.5 * chart->size / MAX(chart->band.width, 1),
			    chart->bar_plots > 0 || !along->has_time ? 0.9 * along->step : 0);
	char text[CHART_TEXT_SIZE];

	for (const double *step = steps; step < steps + ARRAY_SIZE(steps); step++) {
		if (*step < least || (*step < DAY && !along->has_time) ||
		    (*step < 60 && along->step >= 60))
			continue;
		for (int i = 0;
		     !marks->is_crowded && tick_time(along, *step, i) <= along->start + along->span;
		     i++) {
			double time = tick_time(along, *step, i);
			struct paragraph *label = NULL;

			if (time < along->start)
				continue;
			format_time(text, along, time, *step);
			struct font_style style = {.bold = *step < DAY && !strchr(text, ':')};
			int r = paragraph_new(painter, text, style, &label);
			if (r < 0)
				return r;
			add_mark(chart, marks, time_x(chart, time), label, one_line(chart),
				 strlen(text) > 4 ? chart->size * 3 / 4 : chart->size / 3);
		}
		if (!marks->is_crowded)
			break;
		marks_row_clear_cleanup(marks);
	}
	if (marks->count > 0)
		return 0;

	/* No round time falls among the readings. */
	struct paragraph *label = NULL;
	int r = paragraph_new(painter, labels_of_slot(text, chart, 0), (struct font_style){0},
			      &label);
	if (r >= 0)
		add_mark(chart, marks, time_x(chart, along->start), label, one_line(chart), 0);
	return r;
}

int labels_draw(struct painter *painter, const struct chart *chart)
{
	CLEANUP(marks_row_clear) struct marks_row marks = {0};
	int top = chart->area.y + chart->area.height;
	int line = screen_line_width(painter->canvas);

	int r = chart->along.times ? list_times(painter, chart, &marks)
				   : list_labels(painter, chart, &marks);
	bool has_ticks = chart->bar_plots == 0 || (size_t)marks.count < chart->slots;
	for (const struct mark *mark = marks.at; mark < marks.at + marks.count && r >= 0; mark++) {
		const struct text_extent *extent = paragraph_extent(mark->text);

		if (has_ticks)
			painter_fill(painter,
				     (struct rect){
					     MIN(mark->x, chart->area.x + chart->area.width - line),
					     top, line, tick_length(chart)},
				     chart->ink);
		r = paragraph_draw(painter, mark->text, mark->left, extent->width,
				   top + tick_length(chart) + 1 + (int)lround(0.76 * chart->size),
				   (struct text_pen){.color = chart->ink, .align = ALIGN_CENTER});
	}
	return r;
}
