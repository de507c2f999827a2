#include <math.h>
#include <string.h>

#include "base/names.h"
#include "base/parse.h"
#include "base/text.h"
#include "sensor/probe.h"

#define LOWEST_CELSIUS (-80)
#define HIGHEST_CELSIUS 125
/* What a DS18B20 holds before its first conversion, and so gives after a dip in its supply. */
#define POWER_ON_MILLIDEGREES 85000

enum unit { UNIT_NONE, UNIT_CELSIUS, UNIT_FAHRENHEIT, UNIT_KELVIN, UNIT_UNKNOWN };

static enum unit unit_of(const char *text)
{
	static const char *const signs[] = {"°", "º", "'", "degrees", "deg"};

	if (!*text)
		return UNIT_NONE;
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (strncasecmp(text, signs[i], strlen(signs[i])) == 0)
			text += strlen(signs[i]);
	if (!*text || name_equal(text, "c") || name_equal(text, "celsius") || name_equal(text, "℃"))
		return UNIT_CELSIUS;
	if (name_equal(text, "f") || name_equal(text, "fahrenheit") || name_equal(text, "℉"))
		return UNIT_FAHRENHEIT;
	return name_equal(text, "k") ? UNIT_KELVIN : UNIT_UNKNOWN;
}

/* The last line that is neither blank nor a comment: a log's newest, or w1_slave's second. */
static char *last_line(char *text)
{
	char *last = text + strlen(text);

	while (text) {
		char *line = strsep(&text, "\n");
		line[strcspn(line, "#")] = '\0';
		line = text_trim(line);
		if (*line)
			last = line;
	}
	return last;
}

/* What is left of `t=21500`, `temp=21.5'C` or "21,5" without its name and quotes. */
static char *bare_value(char *line)
{
	char *equals = strrchr(line, '=');
	char *value = text_trim(equals ? equals + 1 : line);
	size_t length = strlen(value);

	if (length >= 2 && (*value == '"' || *value == '\'') && value[length - 1] == *value) {
		value[length - 1] = '\0';
		value = text_trim(value + 1);
	}
	if (strncmp(value, "−", strlen("−")) == 0) {
		value += strlen("−") - 1;
		*value = '-';
	}
	char *comma = strchr(value, ',');
	if (comma)
		*comma = '.';
	return value;
}

static int parse_value(char *value, bool millidegrees, double *ret, struct error *error)
{
	char quoted[40];
	double number = 0;
	size_t length = strspn(value, "+-0123456789.");

	text_copy_line(quoted, sizeof(quoted), value);
	enum unit unit = unit_of(text_trim(value + length));
	value[length] = '\0';
	if (unit == UNIT_UNKNOWN || parse_number(value, &number, NULL) < 0)
		return error_set(
			error, -EINVAL,
			"\"%s\" is not a temperature such as 21.5, or 21500 in millidegrees",
			quoted);

	bool bare_whole = unit == UNIT_NONE && !strchr(value, '.');
	if (bare_whole && number == POWER_ON_MILLIDEGREES)
		return error_set(error, -EINVAL,
				 "85 °C is what a 1-wire sensor gives when it has lost its power");
	if (bare_whole && (millidegrees || fabs(number) >= 200))
		number /= 1000;
	else if (unit == UNIT_FAHRENHEIT)
		number = (number - 32) / 1.8;
	else if (unit == UNIT_KELVIN)
		number -= 273.15;

	if (number < LOWEST_CELSIUS || number > HIGHEST_CELSIUS)
		return error_set(error, -EINVAL, "%g °C cannot be right; check the sensor", number);
	*ret = number;
	return 0;
}

int probe_parse(const void *data, size_t length, bool live, double *ret_celsius,
		struct error *error)
{
	CLEANUP(free) char *text = NULL;

	if (text_decode(data, length, &text) < 0)
		return error_no_memory(error);

	bool one_wire = strstr(text, "crc=");
	/* A sensor that is cut off reads as nine zeros, whose checksum is right. */
	if (one_wire && (!strstr(text, "YES") || strstr(text, "00 00 00 00 00 00 00 00 00")))
		return error_set(error, -EINVAL,
				 "the 1-wire sensor does not answer right; check its wires and its "
				 "pull-up resistor");

	char *line = last_line(text);
	if (!*line)
		return error_set(error, -EINVAL, "the file is empty");
	return parse_value(bare_value(line), live || one_wire, ret_celsius, error);
}
