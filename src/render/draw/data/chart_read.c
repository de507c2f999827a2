/* From plain numbers, rows or a list of series to plots. */
#include "render/draw/data/chart.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

void chart_clear(struct view *view)
{
	struct chart *chart = view->state;

	for (int i = 0; i < chart->count; i++)
		series_clear_cleanup(&chart->plots[i].series);
	free((void *)chart->along.labels);
	free(chart->along.times);
	free(chart->along.places);
	grid_clear(&chart->grid);
}

/* `own` is the series' arguments, and `shared` the chart's. There must be room for it. */
static struct plot *add_plot(struct chart *chart, const struct args *own, const struct args *shared)
{
	struct plot *plot = &chart->plots[chart->count++];
	int type = arg_int(own, "type", arg_int(shared, "type", CHART_LINE));
	struct color first =
		chart->count == 1 ? arg_color(shared, "color", COLOR_NONE) : COLOR_NONE;

	plot->type = type == CHART_BAR ? CHART_BARS : (enum chart_type)type;
	plot->given = own == shared ? first : arg_color(own, "color", first);
	plot->given_width = arg_int(own, "line_width", arg_int(shared, "line_width", 0));
	chart->bar_plots += plot->type == CHART_BARS;
	return plot;
}

/* Lines such as "0,5" "1,7" "2,3" or "1766602800,21" are two columns, not a decimal comma. */
static bool starts_with_counter(const char *text)
{
	double before = NAN;
	double step = NAN;
	size_t lines = 0;

	for (; *(text += strspn(text, " \r\n")); text += strcspn(text, "\n"), lines++) {
		size_t digits = strspn(text, "0123456789");
		double count = strtod(text, NULL);

		if (digits == 0 || !text[digits] || !strchr(", ", text[digits]) ||
		    !text[digits + 1] || !strchr("0123456789", text[digits + 1]) ||
		    (digits < 10 && lines > 0 &&
		     (count <= before || (lines > 1 && count - before != step))))
			return false;
		step = count - before;
		before = count;
	}
	return lines > 2;
}

static bool is_plain_list(const struct reader *reader, const cJSON *value, enum view_place place)
{
	if (!cJSON_IsString(value)) {
		const cJSON *item = cJSON_IsArray(value) ? value->child : value;

		while (cJSON_IsNull(item))
			item = item->next;
		return !cJSON_IsArray(item) && !cJSON_IsObject(item);
	}

	const char *text = value->valuestring + strspn(value->valuestring, " \t\r\n");
	const char *second = text + strcspn(text, "\r\n");
	if (*text == '{' || *text == '[')
		return *text == '[' && !strchr("[{", text[1 + strspn(text + 1, " \t\r\n")]);
	/* In a drawing, bare numbers between blanks are one series on however many lines. */
	if (!second[strspn(second, " \t\r\n")] ||
	    (place == VIEW_COMMAND && !text[strspn(text, "0123456789.-% \t\r\n")]))
		return true;
	if (!text_has_one_reading_a_line(text)) /* a list may also go on after a comma */
		return second[-1] == ',' && !strpbrk(text, "abcdfghijkmopqrstvwxyz:") &&
		       !strstr(text, ",,");
	if (reader->mark == DECIMAL_COMMA || !starts_with_counter(text))
		return true;
	if (strspn(text, "0123456789") < 10)
		reader_warn(reader,
			    "each line was read as a count and a reading; if it is one number, "
			    "set \"decimal\" to \"comma\", or add a heading");
	return false;
}

/* One row under its headings, as a sheet with a column for each month has it. */
static int read_across(const struct reader *reader, struct chart *chart, const struct args *args,
		       const size_t *columns, size_t count)
{
	const cJSON *cells[GRID_COLUMNS_MAX];

	chart->along.labels = (const cJSON **)calloc(count, sizeof(const cJSON *));
	if (!chart->along.labels)
		return error_no_memory(reader->error);
	chart->along.label_count = count;
	for (size_t i = 0; i < count; i++) {
		chart->along.labels[i] = grid_cell(&chart->grid, 0, columns[i]);
		cells[i] = grid_cell(&chart->grid, 1, columns[i]);
	}
	return series_from_cells(reader, cells, count, 1, true,
				 &add_plot(chart, args, args)->series);
}

static int read_columns(struct reader reader, struct chart *chart, const struct args *args,
			const size_t *columns, size_t count)
{
	const struct grid *grid = &chart->grid;
	const cJSON **body = grid->cells + (grid->has_header ? grid->columns : 0);
	size_t rows = grid->rows - grid->has_header;
	char scratch[JSON_SCRATCH_SIZE];
	char where[2 * CHART_TEXT_SIZE];
	const char *outer = reader.where;
	int r = 0;

	if (count > CHART_SERIES_MAX)
		reader_warn(&reader,
			    "only %d of the %zu columns of numbers are drawn; \"columns\" picks "
			    "those to show",
			    CHART_SERIES_MAX, count);
	if (reader.mark == DECIMAL_UNKNOWN)
		reader.mark = cells_decimal_mark(body, rows * grid->columns, 1);
	if (reader.mark == DECIMAL_UNKNOWN)
		reader.mark = grid->mark;

	for (size_t i = 0; i < MIN(count, CHART_SERIES_MAX) && r >= 0; i++) {
		struct plot *plot = add_plot(chart, args, args);

		text_copy_line(plot->name, sizeof(plot->name),
			       grid_heading(grid, columns[i], scratch));
		snprintf(where, sizeof(where), "%.60s%s%.40s", outer, plot->name[0] ? ": " : "",
			 plot->name);
		reader.where = where;
		r = series_from_cells(&reader, body + columns[i], rows, grid->columns, true,
				      &plot->series);
	}
	return r;
}

static int find_along(const struct grid *grid, const struct args *args, const size_t *chosen,
		      int count, struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *name = arg_text(args, "along", scratch);
	if (!name)
		return along_find_column(grid, chosen, count);
	if (name_equal(name, "none"))
		return -ENOENT;

	int column = grid_find_column(grid, name, error);
	return column < 0 ? error_prefix(error, column, "along") : column;
}

static int read_rows(const struct reader *reader, struct chart *chart, const struct args *args)
{
	struct grid *grid = &chart->grid;
	struct grid_form form = {arg_value(args, "header"),
				 .separator = arg_value(args, "separator")};
	const cJSON *names = arg_value(args, "columns");
	size_t columns[GRID_COLUMNS_MAX];
	size_t count = 0;

	int r = grid_read(reader, arg_value(args, "values"), form, grid);
	if (r < 0 || grid->rows == grid->has_header)
		return r;
	int chosen = names ? grid_find_columns(grid, names, columns, reader->error) : 0;
	if (chosen < 0)
		return error_prefix(reader->error, chosen, "columns");
	int along = find_along(grid, args, columns, chosen, reader->error);
	if (along < 0 && along != -ENOENT)
		return along;

	for (size_t i = 0; i < (chosen > 0 ? (size_t)chosen : grid->columns); i++) {
		size_t column = chosen > 0 ? columns[i] : i;

		if ((int)column != along && (chosen > 0 || grid_has_numbers(grid, column)))
			columns[count++] = column;
	}
	if (count == 0)
		return error_set(
			reader->error, -EINVAL,
			"no column holds numbers; \"epctl table\" shows how the rows are read");
	if (grid->has_header && grid->rows == 2 && count > 2)
		return read_across(reader, chart, args, columns, count);

	r = read_columns(*reader, chart, args, columns, count);
	return r < 0 || along < 0 || arg_value(args, "labels")
		       ? r
		       : along_read(reader, chart, (size_t)along);
}

static int read_one_series(struct painter *painter, const struct reader *reader,
			   struct chart *chart, const cJSON *item, const struct args *shared)
{
	static const struct param params[] = {
		NEEDS("values", ANY, OR("data")),
		TAKES("type", CHOICE, AMONG(chart_type_names), OR("kind")),
		TAKES("color", COLOR, OR("colour")),
		TAKES("line_width", NUMBER),
		TAKES("name", TEXT, OR("label")),
	};
	struct args own = {.params = params, .count = ARRAY_SIZE(params)};
	char scratch[JSON_SCRATCH_SIZE];

	if (chart->count == CHART_SERIES_MAX)
		return error_set(reader->error, -E2BIG, "more series than the limit of %d",
				 CHART_SERIES_MAX);
	int r = cJSON_IsObject(item) ? args_bind_members(&own, item, NULL, reader->error) : 0;
	if (!cJSON_IsObject(item))
		own.values[0] = item;
	if (r >= 0)
		r = args_check(&own, painter);
	if (r < 0)
		return r;

	struct plot *plot = add_plot(chart, &own, shared);
	const char *name = arg_text(&own, "name", scratch);
	text_copy_line(plot->name, sizeof(plot->name),
		       name	      ? name
		       : item->string ? item->string
				      : "");
	r = series_from_json(reader, arg_value(&own, "values"), &plot->series);
	return r < 0 ? error_prefix(reader->error, r, "values") : 0;
}

static int read_plots(struct painter *painter, const struct reader *reader, struct view *view)
{
	const struct args *args = &view->args;
	struct chart *chart = view->state;
	const cJSON *values = arg_value(args, "values");
	const cJSON *list = arg_value(args, "series");
	bool has_form = arg_value(args, "columns") || arg_value(args, "along") ||
			arg_value(args, "header") || arg_value(args, "separator");
	int index = 0;
	int r = 0;

	if (!list && !values)
		return error_set(reader->error, -EINVAL, "\"values\" is missing");
	if (list && !cJSON_IsArray(list) && !cJSON_IsObject(list))
		return error_set(reader->error, -EINVAL, "series: expected an array, got %s",
				 json_type_name(list));
	if (values && (has_form || !is_plain_list(reader, values, view->place)))
		r = read_rows(reader, chart, args);
	else if (values &&
		 (r = series_from_json(reader, values, &add_plot(chart, args, args)->series)) < 0)
		return cJSON_IsString(values) && !strpbrk(values->valuestring, "0123456789")
			       ? error_set(reader->error, r, "there are no readings in \"%.*s\"",
					   (int)MIN(strcspn(values->valuestring, "\n"), 60),
					   values->valuestring)
			       : error_prefix(reader->error, r, "values");

	for (const cJSON *item = list ? list->child : NULL; item && r >= 0;
	     item = item->next, index++)
		if ((r = read_one_series(painter, reader, chart, item, args)) < 0)
			return error_prefix(reader->error, r, "series[%d]", index);
	return r;
}

static int read_labels(struct chart *chart, const cJSON *labels, struct error *error)
{
	struct along *along = &chart->along;

	free((void *)along->labels);
	along->label_count = 0;
	along->labels = (const cJSON **)calloc((size_t)cJSON_GetArraySize(labels) + 1,
					       sizeof(const cJSON *));
	if (!along->labels)
		return error_no_memory(error);
	for (const cJSON *item = labels->child; item; item = item->next)
		along->labels[along->label_count++] = cJSON_IsNull(item) ? NULL : item;
	return 0;
}

/* Series in kW and in W share one scale, which is the first one's. */
static void share_unit(struct chart *chart, const char *given)
{
	const struct unit *first = &chart->plots[0].series.unit;
	bool is_shared = true;

	for (struct plot *plot = chart->plots + 1; plot < chart->plots + chart->count; plot++) {
		const struct unit *own = &plot->series.unit;
		bool is_alike = own->name[0] && first->name[0] &&
				strcmp(number_base_unit(own->name, own->scale),
				       number_base_unit(first->name, first->scale)) == 0;

		for (size_t i = 0; is_alike && i < plot->series.count; i++)
			plot->series.values[i] *= own->scale / first->scale;
		is_shared = is_shared && is_alike;
	}
	text_copy_line(chart->unit, sizeof(chart->unit),
		       given	   ? given
		       : is_shared ? first->name
				   : "");
}

static size_t find_highlight(const struct chart *chart, const char *name)
{
	enum { WHICH_MAX, WHICH_MIN, WHICH_FIRST, WHICH_LAST };
	static const char *const words[] = {"max", "min", "first", "last"};
	const struct series *series = &chart->plots[0].series;
	int which = names_find(NAMES(words), name);
	size_t found = which < 0 ? along_find_slot(chart, name) : NO_SLOT;

	for (size_t i = 0; which >= 0 && i < series->count; i++) {
		double value = series->values[i];

		if (!isnan(value) && (found == NO_SLOT || which == WHICH_LAST ||
				      (which == WHICH_MAX && value > series->values[found]) ||
				      (which == WHICH_MIN && value < series->values[found])))
			found = i;
	}
	return found < series->count && !isnan(series->values[found]) ? found : NO_SLOT;
}

int chart_read(struct painter *painter, struct view *view)
{
	const struct args *args = &view->args;
	struct chart *chart = view->state;
	struct reader reader = reader_of(painter);
	char scratch[JSON_SCRATCH_SIZE];

	reader.mark = (enum decimal_mark)arg_int(args, "decimal", DECIMAL_UNKNOWN);
	int r = read_plots(painter, &reader, view);
	if (r >= 0 && arg_value(args, "labels"))
		r = read_labels(chart, arg_value(args, "labels"), painter->error);
	if (r < 0)
		return r;
	for (int i = 0; i < chart->count; i++)
		chart->slots = MAX(chart->slots, chart->plots[i].series.count);
	share_unit(chart, arg_text(args, "unit", scratch));

	const struct unit *unit =
		chart->count > 0 ? &chart->plots[0].series.unit : &(struct unit){.scale = 1};
	chart->low = reading_bound(arg_value(args, "min"), unit);
	chart->high = reading_bound(arg_value(args, "max"), unit);
	chart->above = reading_bound(arg_value(args, "above"), unit);
	chart->below = reading_bound(arg_value(args, "below"), unit);
	if (chart->low >= chart->high)
		return error_set(painter->error, -EINVAL, "min (%g) must be below max (%g)",
				 chart->low, chart->high);

	const char *name = arg_text(args, "highlight", scratch);
	chart->highlight = name ? find_highlight(chart, name) : NO_SLOT;
	if (name && chart->highlight == NO_SLOT)
		painter_warn(painter,
			     "highlight: there is no reading at \"%.60s\"; give max, min, first, "
			     "last, a label or a time",
			     name);
	return 0;
}
