#include "render/draw/rows/moment.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/util.h"

#define DIGITS "0123456789"

const char *const month_names[12] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
				     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
const char *const weekday_names[7] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};

static const int days_before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};

/* time_t is too narrow on some boards, so the calendar is counted here. */
double seconds_from_civil(int year, int month, int day)
{
	int months = year * 12 + month - 1;

	year = months / 12;
	month = months % 12;
	int leap_years = year - (month < 2);
	int leap_days = leap_years / 4 - leap_years / 100 + leap_years / 400 - 477;
	return ((year - 1970) * 365.0 + leap_days + days_before_month[month] + day - 1) *
	       SECONDS_PER_DAY;
}

struct civil civil_from_seconds(double seconds)
{
	double days = floor(seconds / SECONDS_PER_DAY);
	struct civil civil = {.year = 1971 + (int)floor(days / 365.2425), .month = 12};

	while (seconds_from_civil(civil.year, 1, 1) > seconds)
		civil.year--;
	while (seconds_from_civil(civil.year, civil.month, 1) > seconds)
		civil.month--;
	civil.day =
		1 + (int)(days - seconds_from_civil(civil.year, civil.month, 1) / SECONDS_PER_DAY);
	civil.weekday = (((int)days + 3) % 7 + 7) % 7;
	civil.second = (int)(seconds - days * SECONDS_PER_DAY);
	return civil;
}

static double to_local(double seconds)
{
	time_t when = (time_t)CLAMP(seconds, 0, INT32_MAX);
	struct tm local;

	return localtime_r(&when, &local) ? seconds + (double)local.tm_gmtoff : seconds;
}

bool moment_from_unix(double number, struct moment *ret)
{
	double seconds = number > 1e11 ? number / 1000 : number;

	if (!(seconds >= 1e9 && seconds < 4.1e9))
		return false;
	*ret = (struct moment){to_local(seconds), .has_date = true, .has_time = true};
	return true;
}

bool moment_from_day_number(double number, struct moment *ret)
{
	const double days_to_1970 = 25569;

	*ret = (struct moment){.has_date = true, .has_time = number != floor(number)};
	if (number >= 36892 && number < 73051) {
		ret->seconds = round((number - days_to_1970) * SECONDS_PER_DAY);
		return true;
	}
	if (!(number > 20010000 && number < 21000000) || ret->has_time)
		return false;

	int digits = (int)number;
	ret->seconds = seconds_from_civil(digits / 10000, digits / 100 % 100, digits % 100);
	struct civil civil = civil_from_seconds(ret->seconds);
	return civil.year * 10000 + civil.month * 100 + civil.day == digits;
}

/* Of `least` to `most` digits, or -1. */
static int take_number(const char **text, size_t least, size_t most)
{
	size_t length = strspn(*text, DIGITS);
	int number = 0;

	if (length < least || length > most)
		return -1;
	for (; length > 0; length--)
		number = 10 * number + *(*text)++ - '0';
	return number;
}

static bool take(const char **text, const char *word)
{
	bool is_there = strncasecmp(*text, word, strlen(word)) == 0;

	*text += is_there ? strlen(word) : 0;
	return is_there;
}

static void skip(const char **text, const char *characters)
{
	*text += strspn(*text, characters);
}

/* The number from 1 of a name that is written in three letters or more, or -1. */
static int take_name(const char **text, const char *const *names, int count)
{
	for (int i = 0; i < count; i++)
		if (take(text, names[i])) {
			while (isalpha((unsigned char)**text))
				++*text;
			return i + 1;
		}
	return -1;
}

static int take_year(const char **text)
{
	int year = take_number(text, 4, 4);

	if (year >= 0)
		return year;
	year = take_number(text, 2, 2);
	return year < 0 ? -1 : year + (year < 70 ? 2000 : 1900);
}

/* 2026-12-24, 2026-12, 24.12.2026, 12/24/26, 24 Dec 2026, 24-Dec-26 or December 24, 2026. */
static bool take_date(const char **text, enum date_order order, struct moment *ret)
{
	int year = take_number(text, 4, 4);
	int month = -1;
	int day = -1;

	if (year >= 0) {
		char mark = **text;
		*text += mark && strchr("-/.", mark);
		month = take_number(text, mark == '-' ? 1 : 2, 2);
		day = take(text, (char[]){mark, '\0'}) ? take_number(text, 1, 2)
		      : mark == '-'		       ? 1
						       : -1;
	} else if ((month = take_name(text, month_names, 12)) > 0) {
		skip(text, ". ");
		day = take_number(text, 1, 2);
		skip(text, ", ");
		year = take_number(text, 4, 4);
	} else if ((day = take_number(text, 1, 2)) > 0 && **text && strchr("-/. ", **text)) {
		char mark = *(*text)++;

		skip(text, " ");
		bool is_named = (month = take_name(text, month_names, 12)) > 0;
		if (!is_named && mark != ' ')
			month = take_number(text, 1, 2);
		if (**text != mark && !is_named)
			return false;
		skip(text, "-/. ");
		year = take_year(text);
		if (!is_named && mark != '.') {
			int first = day;

			ret->is_ambiguous = day != month && day <= 12 && month <= 12;
			ret->has_order = day > 12 || month > 12;
			if (month > 12 || (day <= 12 && order == DATES_MONTH_FIRST)) {
				day = month;
				month = first;
			}
		}
	}
	if (year < 1000 || month < 1 || month > 12 || day < 1)
		return false;
	ret->seconds = seconds_from_civil(year, month, day);
	return ret->seconds < seconds_from_civil(year, month + 1, 1);
}

/* 09:30, 9:30:15.25 or 9:30 PM. */
static bool take_time(const char **text, double *ret)
{
	int hour = take_number(text, 1, 2);
	int minute = take(text, ":") ? take_number(text, 2, 2) : -1;
	double second = take(text, ":") ? take_number(text, 2, 2) : 0;

	if (**text == '.' || **text == ',')
		for (int place = 0; isdigit((unsigned char)*++*text);)
			second += (**text - '0') / pow(10, ++place);
	skip(text, " ");
	take(text, "\u202F");
	bool is_after_noon = take(text, "pm");
	if ((is_after_noon || take(text, "am")) && hour > 0 && hour <= 12)
		hour = hour % 12 + (is_after_noon ? 12 : 0);
	*ret = hour * 3600 + minute * 60 + second;
	return hour >= 0 && hour <= 24 && minute >= 0 && minute < 60 && second >= 0 && second < 61;
}

/* Takes any zone. Returns whether it is UTC. */
static bool take_zone(const char **text)
{
	bool is_named = take(text, "Z") || take(text, "UTC") || take(text, "GMT");

	if (**text != '+' && **text != '-')
		return is_named;

	const char *offset = ++*text;
	skip(text, DIGITS ":");
	return offset + strspn(offset, "0:") == *text;
}

bool moment_read(const char *text, enum date_order order, struct moment *ret)
{
	double seconds = 0;

	*ret = (struct moment){0};
	skip(&text, " ");
	if (take_name(&text, weekday_names, 7) > 0) {
		skip(&text, ",. ");
		if (text[strspn(text, DIGITS)] == ':')
			return false; /* a label such as "Mon 09:00" */
	}
	if (text[strspn(text, DIGITS)] != ':') {
		ret->has_date = take_date(&text, order, ret);
		if (!ret->has_date)
			return false;
		skip(&text, ", T_");
	}
	if (*text) {
		ret->has_time = take_time(&text, &seconds);
		ret->seconds += seconds;
		if (!ret->has_time)
			return false;
		if (ret->has_date && take_zone(&text))
			ret->seconds = to_local(ret->seconds);
		skip(&text, " ");
	}
	return !*text;
}
