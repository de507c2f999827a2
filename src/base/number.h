/* Readings as people write them: 1,234  1.234,5  1 234  −5  €45  63%  1.6T/1.8T. Settings, which
 * must be exact, go through parse_number() instead. */
#pragma once

#include <stdbool.h>

enum decimal_mark { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA };

#define NUMBER_UNIT_SIZE 24

struct number {
	double value; /* as written: 1.6 for 1.6T */
	double scale; /* of the prefix that the unit starts with: 1e12 for T; otherwise 1 */
	enum decimal_mark mark; /* what the text itself proves */
	bool is_ambiguous;	/* such as 1,234, with no mark given */
	char currency[8];	/* if it stands before the digits */
	char unit[NUMBER_UNIT_SIZE];
	const char *rest; /* the text after all that, without its leading blanks */
};

/* Reads the number that `text` starts with. `mark` settles 1,234 and 1.234, and nothing else; where
 * it is unknown, they are read as in English. False for other text, dates, times and addresses. */
bool number_read(const char *text, enum decimal_mark mark, struct number *ret);

/* The same, for text that holds nothing else. */
bool number_read_alone(const char *text, enum decimal_mark mark, struct number *ret);

/* The whole that follows a part which number_read() gave, as in "3/5" or "1.6T of 1.8T". */
bool number_read_whole(const struct number *part, struct number *ret);

/* The unit without its prefix: "W" for both "kW" and "W". */
const char *number_base_unit(const char *unit, double scale);

/* A word such as "unavailable" or "–" that stands for no reading, or nothing at all. */
bool number_is_missing(const char *text);
