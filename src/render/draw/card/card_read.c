/* JSON to a card. */
#include "render/draw/card/card.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/rows/grid.h"

#define UNIT_CHARACTERS_MAX 6

static const struct param row_params[] = {
	TAKES("label", TEXT, OR("name")),
	TAKES("value", TEXT),
	TAKES("unit", TEXT),
	TAKES("alert", BOOL),
	TAKES("icon", TEXT),
	TAKES("bar", ANY),
	TAKES("min", AMOUNT),
	TAKES("max", AMOUNT),
	TAKES("sparkline", ANY),
};

void card_clear(struct view *view)
{
	struct card *card = view->state;

	titles_clear(&card->titles);
	cJSON_Delete(card->made);
	for (struct card_row *row = card->rows; row < card->rows + card->count; row++) {
		paragraph_free(row->label);
		paragraph_free(row->bold_label);
		paragraph_free(row->value);
		paragraph_free(row->number);
		paragraph_free(row->unit);
		paragraph_free(row->entry);
		series_clear_cleanup(&row->sparkline);
	}
}

/* The length of the number in such as "-21.5 °C", if a short unit follows it; or else 0. */
static size_t number_length(const char *text)
{
	size_t sign = strspn(text, "+-−<>~$");
	size_t length = sign + strspn(text + sign, "0123456789.,:");
	const char *unit = text + length + strspn(text + length, " ");
	size_t characters = 0;

	if (sign > 3 || length == sign || strcspn(text, "0123456789") >= length ||
	    unit[strcspn(unit, "0123456789 \n")] != '\0')
		return 0;
	for (const char *c = unit; *c; c++)
		characters += (*c & 0xC0) != 0x80;
	return characters > 0 && characters <= UNIT_CHARACTERS_MAX ? length : 0;
}

static int set_value(struct painter *painter, struct card_row *row, const char *value,
		     const char *unit)
{
	const struct font_style bold = {.bold = true};
	CLEANUP(buffer_clear) struct buffer whole = {0};
	bool is_tight = !unit || unit[0] == '%' || strncmp(unit, "°", strlen("°")) == 0;

	if (buffer_printf(&whole, "%s%s%s", value, is_tight ? "" : " ", unit ? unit : "") < 0)
		return error_no_memory(painter->error);
	int r = paragraph_new(painter, text_trim(whole.data), bold, &row->value);
	if (r < 0)
		return r;

	const char *text = paragraph_text(row->value);
	size_t length = number_length(text);
	if (length == 0)
		return 0;
	CLEANUP(free) char *number = strndup(text, length);
	if (!number)
		return error_no_memory(painter->error);
	r = paragraph_new(painter, number, bold, &row->number);
	return r < 0 ? r
		     : paragraph_new(painter, text + length + strspn(text + length, " "), bold,
				     &row->unit);
}

/* `true` stands for the number that the row's value starts with. */
static int read_bar(struct painter *painter, const struct args *args, struct card_row *row,
		    struct meter *ret)
{
	const struct reader reader = reader_of(painter);
	const cJSON *bar = arg_value(args, "bar");
	char scratch[JSON_SCRATCH_SIZE];
	struct number number;

	row->has_bar = bar;
	if (!bar)
		return 0;
	if (!cell_is_number(bar) && json_bool(bar, &row->has_bar, NULL) >= 0) {
		if (!row->has_bar)
			return 0;
		bar = arg_value(args, "value");
		const char *text = cell_text(bar, scratch);
		if (!number_is_missing(text) && !number_read(text, DECIMAL_UNKNOWN, &number)) {
			painter_warn(painter,
				     "\"%.60s\" does not start with a number, so its bar is empty",
				     text);
			bar = NULL;
		}
	}
	return meter_from_json(&reader, "bar", bar, arg_value(args, "min"), arg_value(args, "max"),
			       ret);
}

/* *ret_reading is the latest that the graphic shows. */
static int read_graphics(struct painter *painter, const struct args *args, struct card_row *row,
			 double *ret_reading)
{
	const struct reader reader = reader_of(painter);
	struct meter meter = {.value = NAN};

	int r = read_bar(painter, args, row, &meter);
	if (r < 0)
		return r;
	*ret_reading = meter.value;
	row->bar = meter.fraction;

	row->has_sparkline = arg_value(args, "sparkline");
	if (!row->has_sparkline)
		return 0;
	r = series_from_json(&reader, arg_value(args, "sparkline"), &row->sparkline);
	if (r < 0)
		return error_prefix(painter->error, r, "sparkline");

	double low = reading_bound(arg_value(args, "min"), &row->sparkline.unit);
	double high = reading_bound(arg_value(args, "max"), &row->sparkline.unit);
	if (low >= high)
		return error_set(painter->error, -EINVAL, "min (%g) must be below max (%g)", low,
				 high);
	row->sparkline_range = range_bound(series_range(&row->sparkline, RANGE_EMPTY), low, high);
	if (!row->has_bar && row->sparkline.count > 0)
		*ret_reading = row->sparkline.values[row->sparkline.count - 1];
	return 0;
}

static bool has_key(const cJSON *object, const char *key)
{
	for (const cJSON *member = object->child; member; member = member->next)
		if (name_equal(member->string, key))
			return true;
	return false;
}

/* A row is an object, [label, value], a member of `rows` if that is an object, or a line of text.
 */
static int bind_row(const cJSON *item, struct args *args, bool *ret_has_value, struct error *error)
{
	if (cJSON_IsObject(item)) {
		*ret_has_value = has_key(item, "value");
		return args_bind_members(args, item, NULL, error);
	}
	if (cJSON_IsArray(item)) {
		*ret_has_value = cJSON_GetArraySize(item) > 1;
		return args_bind_items(args, 0, item->child, error);
	}
	*ret_has_value = item->string;
	args->values[item->string ? 1 : 0] = cJSON_IsNull(item) ? NULL : item;
	return 0;
}

static int read_row(struct painter *painter, const cJSON *item, struct card_row *row)
{
	struct args args = {.params = row_params, .count = ARRAY_SIZE(row_params)};
	const cJSON key = {.type = cJSON_String, .valuestring = item->string};
	char scratch[2][JSON_SCRATCH_SIZE];
	bool has_value = false;
	double reading = NAN;

	int r = bind_row(item, &args, &has_value, painter->error);
	if (item->string && !args.values[0])
		args.values[0] = &key;
	if (r >= 0)
		r = args_check(&args, painter);
	if (r >= 0)
		r = read_graphics(painter, &args, row, &reading);
	if (r >= 0)
		r = arg_paragraph(painter, &args, "label", false, &row->label);
	row->alert = r >= 0 && arg_bool(&args, "alert", false);
	if (row->alert)
		r = arg_paragraph(painter, &args, "label", true, &row->bold_label);
	if (r < 0)
		return r;
	row->has_icon = arg_value(&args, "icon");
	row->icon = arg_icon(painter, &args);

	const char *value = arg_text(&args, "value", scratch[0]);
	const char *unit = arg_text(&args, "unit", scratch[1]);
	if (value)
		return set_value(painter, row, value,
				 reading_is_missing(arg_value(&args, "value")) ? NULL : unit);
	if (!has_value && !isnan(reading)) {
		bool is_percent =
			row->has_bar && !arg_value(&args, "min") && !arg_value(&args, "max");
		return set_value(painter, row, reading_format(scratch[0], reading),
				 unit || !is_percent ? unit : "%");
	}
	bool is_note = !has_value && !row->has_bar && !row->has_sparkline;
	return is_note ? 0 : set_value(painter, row, TEXT_NO_READING, NULL);
}

/* An object that came with no key "rows" before it is someone's data. */
static int adopt_data(struct painter *painter, struct view *view)
{
	struct card *card = view->state;
	const cJSON *rows = arg_value(&view->args, "rows");

	if (!rows || (rows->string && name_equal(rows->string, "rows")) || cJSON_IsArray(rows))
		return 0;
	if (!cJSON_IsObject(rows))
		return error_set(
			painter->error, -EINVAL,
			"expected an object with \"title\", \"rows\" or \"footer\", got %s",
			json_type_name(rows));
	card->made = card_from_data(rows);
	if (!card->made)
		return error_no_memory(painter->error);
	return args_bind_members(&view->args, card->made, NULL, painter->error);
}

int card_read(struct painter *painter, struct view *view)
{
	struct card *card = view->state;

	int r = adopt_data(painter, view);
	if (r >= 0)
		r = titles_read(painter, &view->args, &card->titles);
	if (r < 0)
		return r;

	const cJSON *rows = arg_value(&view->args, "rows");
	if (rows && !cJSON_IsArray(rows) && !cJSON_IsObject(rows))
		return error_set(painter->error, -EINVAL, "rows: expected an array, got %s",
				 json_type_name(rows));
	card->count_given = cJSON_GetArraySize(rows);
	for (const cJSON *item = rows ? rows->child : NULL; item && card->count < CARD_ROWS_MAX;
	     item = item->next) {
		r = read_row(painter, item, &card->rows[card->count++]);
		if (r < 0)
			return error_prefix(painter->error, r, "rows[%d]", card->count - 1);
	}
	if (!card->titles.title && !card->titles.footer && !arg_value(&view->args, "icon") &&
	    card->count == 0)
		return error_set(painter->error, -EINVAL, "it is empty; give it a title or rows");
	return card_is_agenda(card) ? card_make_agenda(painter, card) : 0;
}
