#include "render/drawcustom/python_value.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

/* With the fewest digits that give it back. */
static void write_number(FILE *out, const cJSON *value)
{
	double number = value->valuedouble;
	char text[JSON_SCRATCH_SIZE];

	for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, number);
		if (strtod(text, NULL) == number)
			break;
	}
	fputs(value->valuestring ? value->valuestring : text, out);
}

static void write_quoted(FILE *out, const char *text)
{
	static const char escaped[] = "\\\n\r\t";
	char quote = strchr(text, '\'') && !strchr(text, '"') ? '"' : '\'';

	fputc(quote, out);
	for (; *text; text++) {
		const char *special = strchr(escaped, *text);

		if (special || *text == quote)
			fputc('\\', out);
		fputc(special ? "\\nrt"[special - escaped] : *text, out);
	}
	fputc(quote, out);
}

/* NOLINTNEXTLINE(misc-no-recursion): at most LIMIT_JSON_DEPTH deep */
static void write_repr(FILE *out, const cJSON *value)
{
	if (!value || cJSON_IsNull(value)) {
		fputs("None", out);
	} else if (cJSON_IsBool(value)) {
		fputs(cJSON_IsTrue(value) ? "True" : "False", out);
	} else if (cJSON_IsNumber(value)) {
		write_number(out, value);
	} else if (cJSON_IsString(value)) {
		write_quoted(out, value->valuestring);
	} else {
		bool is_list = cJSON_IsArray(value);

		fputc(is_list ? '[' : '{', out);
		for (const cJSON *item = value->child; item; item = item->next) {
			if (!is_list) {
				write_quoted(out, item->string);
				fputs(": ", out);
			}
			write_repr(out, item);
			fputs(item->next ? ", " : "", out);
		}
		fputc(is_list ? ']' : '}', out);
	}
}

char *python_str(const cJSON *value)
{
	char *text = NULL;
	size_t length = 0;

	if (value && cJSON_IsString(value))
		return strdup(value->valuestring);

	FILE *out = open_memstream(&text, &length);
	if (!out)
		return NULL;
	write_repr(out, value);
	fclose(out);
	return text;
}

bool python_is_true(const cJSON *value)
{
	bool truth = false;
	double number = 0;

	if (!value || json_bool(value, &truth, NULL) >= 0)
		return truth;
	if (json_number(value, &number, NULL) >= 0)
		return number != 0;
	if (cJSON_IsString(value))
		return value->valuestring[0] && strcmp(value->valuestring, "None") != 0;
	return value->child;
}
