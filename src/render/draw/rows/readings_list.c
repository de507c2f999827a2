/* A list of readings in one string, where a comma may part two of them or be a decimal mark. */
#include "render/draw/rows/readings.h"

#include <string.h>

#include "base/text.h"
#include "protocol/limits.h"

#define BLANKS " \t\r\n"
#define PIECE_SIZE 96

/* In the order in which they are tried. */
enum parting { AT_SEMICOLONS, AT_LINES, AT_COMMA_AND_BLANK, AT_BLANKS, AT_COMMAS };

static bool parts_here(const char *at, enum parting parting)
{
	switch (parting) {
	case AT_SEMICOLONS:
		return *at == ';' || *at == '\n';
	case AT_LINES:
		return *at == '\n' || *at == '\t';
	case AT_COMMA_AND_BLANK:
		return *at == ',' && strchr(BLANKS, at[1]);
	case AT_BLANKS:
		return strchr(BLANKS, *at);
	case AT_COMMAS:
		break;
	}
	return *at == ',' || *at == '\n';
}

/* Copies the piece at *text, and moves on. An empty one between commas or semicolons is a gap;
 * empty lines are passed over. */
static bool next_piece(const char **text, enum parting parting, char out[PIECE_SIZE])
{
	const char *start = *text + strspn(*text, BLANKS);
	const char *end = start;

	while (*end && !parts_here(end, parting))
		end++;
	*(char *)mempcpy(out, start, MIN((size_t)(end - start), PIECE_SIZE - 1)) = '\0';
	*text = end + (*end != '\0');
	return *start;
}

struct trial {
	size_t count, with_commas, with_points;
	size_t pairs; /* such as 100 200, which is as likely two readings as one */
	bool fits;
	bool has_padded; /* such as 000, which was hardly meant to stand alone */
};

static struct trial try_parting(const char *text, enum parting parting)
{
	struct trial trial = {.fits = true};
	char piece[PIECE_SIZE];
	struct number number;

	for (; trial.fits && next_piece(&text, parting, piece); trial.count++) {
		bool is_number = number_read_alone(piece, DECIMAL_UNKNOWN, &number);

		trial.fits = is_number || number_is_missing(piece);
		trial.with_commas += is_number && number.mark == DECIMAL_COMMA;
		trial.with_points += is_number && number.mark == DECIMAL_POINT;
		trial.pairs += strspn(piece, "-0123456789") >= 3 && strstr(piece, " ") &&
			       is_number && !number.unit[0] && fabs(number.value) >= 1e5;
		trial.has_padded |= piece[0] == '0' && strspn(piece, "0123456789") == 3;
	}
	return trial;
}

bool text_has_one_reading_a_line(const char *text)
{
	return !strchr(text, '\t') && try_parting(text, AT_LINES).fits;
}

static enum parting choose_parting(const struct reader *reader, const char *text)
{
	if (strchr(text, ';'))
		return AT_SEMICOLONS;
	for (enum parting parting = AT_LINES; parting < AT_COMMAS; parting++) {
		struct trial trial = try_parting(text, parting);

		if (!trial.fits || trial.count < 2 ||
		    (trial.with_commas > 0 && trial.with_points > 0))
			continue;
		if (parting == AT_LINES && trial.pairs == trial.count) {
			reader_warn(reader,
				    "each blank was read as the end of a reading; if some stand "
				    "between thousands, put semicolons between the readings");
			continue;
		}
		if (parting == AT_COMMA_AND_BLANK && trial.with_commas > 0 &&
		    2 * trial.with_commas <= trial.count && reader->mark != DECIMAL_COMMA)
			reader_warn(reader, "a comma with no blank after it was read as a decimal "
					    "mark; put semicolons between the readings to be sure");
		return parting;
	}
	if (!strchr(text, ','))
		return try_parting(text, AT_COMMAS).fits ? AT_COMMAS : AT_BLANKS;
	if (reader->mark == DECIMAL_COMMA && try_parting(text, AT_LINES).fits)
		return AT_LINES;
	if (try_parting(text, AT_COMMAS).has_padded)
		reader_warn(reader, "each comma was read as the end of a reading; if some stand "
				    "between thousands, put semicolons between the readings");
	return AT_COMMAS;
}

static int from_array(const struct reader *reader, const cJSON *array, struct series *ret)
{
	size_t count = 0;

	CLEANUP(free)
	const cJSON **cells = (const cJSON **)calloc((size_t)cJSON_GetArraySize(array) + 1,
						     sizeof(const cJSON *));
	if (!cells)
		return error_no_memory(reader->error);
	for (const cJSON *item = array->child; item; item = item->next)
		cells[count++] = item;
	return series_from_cells(reader, cells, count, 1, false, ret);
}

static int from_text(struct reader reader, const char *given, struct series *ret)
{
	CLEANUP(cJSON_Delete) cJSON *pieces = cJSON_CreateArray();
	CLEANUP(free) char *copy = NULL;
	char piece[PIECE_SIZE];

	if (!pieces || text_decode(given, strlen(given), &copy) < 0)
		return error_no_memory(reader.error);

	/* A template prints a list in brackets, and its strings in quotes. */
	char *text = text_trim(copy);
	bool is_list = *text == '[';
	text += is_list;
	text[strcspn(text, "]")] = '\0';
	for (char *at = text; (at = strpbrk(at, is_list ? "\"'" : "\""));)
		*at = ' ';

	enum parting parting = choose_parting(&reader, text);
	if (parting == AT_COMMAS ||
	    (is_list && reader.mark == DECIMAL_UNKNOWN && strchr(text, '.')))
		reader.mark = DECIMAL_POINT;

	size_t count = 0;
	for (const char *rest = text; next_piece(&rest, parting, piece);) {
		if (++count > LIMIT_JSON_VALUES)
			return error_set(reader.error, -E2BIG, "more readings than the limit of %d",
					 LIMIT_JSON_VALUES);
		if (!cJSON_AddItemToArray(pieces, cJSON_CreateString(text_trim(piece))))
			return error_no_memory(reader.error);
	}
	return from_array(&reader, pieces, ret);
}

int series_from_json(const struct reader *reader, const cJSON *value, struct series *ret)
{
	*ret = (struct series){0};
	if (cJSON_IsString(value))
		return from_text(*reader, value->valuestring, ret);
	if (cJSON_IsArray(value))
		return from_array(reader, value, ret);
	return error_set(reader->error, -EINVAL, "expected an array of numbers, got %s",
			 json_type_name(value));
}
