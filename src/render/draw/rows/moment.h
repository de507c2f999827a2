/* Dates and times as programs and spreadsheets write them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SECONDS_PER_DAY 86400

/* For 01/02/2026. Points always have the day first, and a year of four digits may lead. */
enum date_order { DATES_DAY_FIRST, DATES_MONTH_FIRST };

struct moment {
	/* On the wall clock, from the start of 1970, or from midnight if there is no date. A time
	 * in UTC is turned into local time; one with another offset stays as it is written. */
	double seconds;
	bool has_date, has_time;
	bool is_ambiguous; /* the other order would give another date */
	bool has_order;	   /* it shows which it is in, as 24/12/2026 does */
};

/* False unless the text holds a date, a time of day or both, and nothing else. */
bool moment_read(const char *text, enum date_order order, struct moment *ret);

/* From seconds or milliseconds of Unix time. False unless that is between 2001 and 2100. */
bool moment_from_unix(double number, struct moment *ret);

/* From 20261224, or from a spreadsheet's count of days, such as 46380.5, for 2001 to 2099. */
bool moment_from_day_number(double number, struct moment *ret);

struct civil {
	int year, month, day; /* from 1 */
	int weekday;	      /* 0 is Monday */
	int second;	      /* of the day */
};

struct civil civil_from_seconds(double seconds);

/* The month may lie outside 1 to 12. */
double seconds_from_civil(int year, int month, int day);

extern const char *const month_names[12];
extern const char *const weekday_names[7];
