#include "base/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"

#define DIGITS "0123456789"
#define DIGITS_MAX 64
#define GROUPS_MAX 12

/* Each list ends with NULL. A word goes before any other that starts like it. */
static const char *const blanks[] = {" ", "\t", "\n", "\r", "\u00A0", "\u202F", "\u2009", NULL};
static const char *const minus_signs[] = {"-", "−", "–", "‑", NULL};
static const char *const hedges[] = {"<", ">", "~", "≈", "≤", "≥", NULL};
static const char *const group_marks[] = {" ", "\u00A0", "\u202F", "\u2009", "'", "’", "_", NULL};
static const char *const currencies[] = {
	"$",   "€",   "£",   "¥",   "₹",   "₽",	  "₩",	 "₪",	"₺",   "₴",   "₿",   "US$", "R$",
	"A$",  "C$",  "kr.", "kr",  "Fr.", "Rs.", "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR",
	"CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "CZK", "BRL", "BTC", NULL};

static size_t match(const char *text, const char *const *words)
{
	for (; *words; words++)
		if (**words == *text && strncmp(text, *words, strlen(*words)) == 0)
			return strlen(*words);
	return 0;
}

static bool skip(const char **text, const char *const *words)
{
	size_t length = match(*text, words);

	*text += length;
	return length > 0;
}

static void skip_blanks(const char **text)
{
	while (skip(text, blanks))
		continue;
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Runs of digits, and what stands before each: '.', ',' or ' ' for any other mark. */
struct groups {
	struct {
		const char *digits;
		size_t length;
		char mark;
	} at[GROUPS_MAX];
	size_t count;
};

static const char *split_groups(const char *text, struct groups *groups)
{
	bool has_fraction = false;

	for (char mark = '\0'; groups->count < GROUPS_MAX;) {
		size_t length = strspn(text, DIGITS);

		groups->at[groups->count].digits = text;
		groups->at[groups->count].length = length;
		groups->at[groups->count++].mark = mark;
		text += length;

		/* In "5 12" or "1.5 200", the blank ends the number. */
		size_t gap = match(text, group_marks);
		if ((*text == '.' || *text == ',') && is_digit(text[1])) {
			mark = *text++;
			has_fraction = true;
		} else if (gap > 0 && !has_fraction && length <= 3 &&
			   strspn(text + gap, DIGITS) == 3) {
			mark = ' ';
			text += gap;
		} else {
			return text;
		}
	}
	return NULL;
}

/* Whether the first `count` groups are thousands, or India's lakhs as in 12,34,567. */
static bool are_thousands(const struct groups *groups, size_t count)
{
	if (count == 1)
		return true;
	if (groups->at[0].length == 0 || groups->at[0].length > 3 || groups->at[0].digits[0] == '0')
		return false;

	bool is_lakh = groups->at[1].length == 2 && groups->at[1].mark == ',';
	for (size_t i = 1; i < count; i++)
		if (groups->at[i].mark != groups->at[1].mark ||
		    groups->at[i].length != (is_lakh && i + 1 < count ? 2 : 3))
			return false;
	return true;
}

static enum decimal_mark mark_of(char c)
{
	return c == '.' ? DECIMAL_POINT : c == ',' ? DECIMAL_COMMA : DECIMAL_UNKNOWN;
}

/* How many groups come before the fraction; 0 if they make no number. */
static size_t count_whole_groups(const struct groups *groups, enum decimal_mark given,
				 struct number *number)
{
	size_t count = groups->count;
	char last = groups->at[count - 1].mark;
	bool may_be_whole = are_thousands(groups, count);
	bool may_have_fraction = mark_of(last) != DECIMAL_UNKNOWN &&
				 are_thousands(groups, count - 1) &&
				 (count == 2 || groups->at[1].mark != last);

	if (may_be_whole && may_have_fraction) {
		number->is_ambiguous = given == DECIMAL_UNKNOWN;
		return mark_of(last) == (number->is_ambiguous ? DECIMAL_POINT : given) ? 1 : 2;
	}
	if (may_have_fraction) {
		number->mark = mark_of(last);
		return count - 1;
	}
	number->mark = mark_of((char)(last == '.' ? ',' : last == ',' ? '.' : last));
	return may_be_whole ? count : 0;
}

static size_t exponent_length(const char *text)
{
	if (*text != 'e' && *text != 'E')
		return 0;

	size_t sign = text[1] == '+' || text[1] == '-';
	size_t digits = strspn(text + 1 + sign, DIGITS);
	return digits > 0 && digits <= 3 ? 1 + sign + digits : 0;
}

static const char *read_digits(const char *text, enum decimal_mark given, struct number *number)
{
	struct groups groups = {0};
	char plain[DIGITS_MAX + 8];
	char *out = plain;

	const char *end = is_digit(text[*text == '.']) ? split_groups(text, &groups) : NULL;
	if (!end || end - text > DIGITS_MAX)
		return NULL;

	size_t exponent = exponent_length(end);
	size_t whole = count_whole_groups(
		&groups, exponent > 0 ? mark_of(groups.at[groups.count - 1].mark) : given, number);
	for (size_t i = 0; i < groups.count; i++) {
		if (i == whole)
			*out++ = '.';
		out = mempcpy(out, groups.at[i].digits, groups.at[i].length);
	}
	*(char *)mempcpy(out, end, exponent) = '\0';
	number->value = strtod(plain, NULL);
	return whole > 0 && isfinite(number->value) ? end + exponent : NULL;
}

static double unit_scale(const char *unit)
{
	static const char prefixes[] = "kMGTP";
	static const char *const large[] = {"",	     "B",   "b", "B/s", "b/s", "bit",
					    "bit/s", "bps", "W", "Wh",	"Hz",  "m",
					    "g",     "V",   "J", "Pa",	"Ω"};
	static const char *const small[] = {"ms", "mV", "mA", "mW", "mm", "mg", "ml"};

	for (size_t i = 0; i < ARRAY_SIZE(small); i++)
		if (strcmp(unit, small[i]) == 0)
			return 1e-3;

	const char *prefix = unit[0] ? strchr(prefixes, unit[0] == 'K' ? 'k' : unit[0]) : NULL;
	bool is_binary = prefix && unit[1] == 'i';
	double scale = 1;
	for (const char *step = prefixes; prefix && step <= prefix; step++)
		scale *= is_binary ? 1024 : 1000;
	for (size_t i = 0; prefix && i < ARRAY_SIZE(large); i++)
		if (strcmp(unit + 1 + is_binary, large[i]) == 0)
			return scale;
	return 1;
}

/* One word that starts with no digit or punctuation. A slash belongs to it in "km/h", but not in
 * "1.6T/1.8T". */
static const char *read_unit(const char *text, struct number *number)
{
	const char *start = text;
	size_t length = 0;

	skip_blanks(&start);
	if (!isalpha((unsigned char)*start) && (unsigned char)*start < 0x80 &&
	    !(*start && strchr("%$\"'", *start)) &&
	    !(*start == '/' && isalpha((unsigned char)start[1])))
		return text;
	while (start[length] && !match(start + length, blanks) && !strchr(",;()", start[length]) &&
	       !(start[length] == '/' && !isalpha((unsigned char)start[length + 1])))
		length++;

	/* "3f4a" and "5x7" are no readings, but "5 m3" is one. */
	size_t letters = strcspn(start, DIGITS);
	if (length >= sizeof(number->unit) || match(start, minus_signs) ||
	    (letters < length && (start == text || letters + 1 < length)) ||
	    (length == 2 && strncmp(start, "of", 2) == 0))
		return text;
	memcpy(number->unit, start, length);
	number->scale = unit_scale(number->unit);
	return start + length;
}

static bool read_sign(const char **text)
{
	if (**text != '+')
		return skip(text, minus_signs);
	++*text;
	return false;
}

static bool read_narrow(const char *text, enum decimal_mark mark, struct number *ret)
{
	*ret = (struct number){.scale = 1};
	skip_blanks(&text);
	if (skip(&text, hedges))
		skip_blanks(&text);

	bool in_parentheses = *text == '('; /* how accounts write a loss */
	text += in_parentheses;
	bool is_negative = read_sign(&text);
	size_t length = is_digit(*text) ? 0 : match(text, currencies);
	if (length > 0) {
		memcpy(ret->currency, text, length);
		text += length;
		skip_blanks(&text);
		is_negative = is_negative || read_sign(&text);
	}

	text = read_digits(text, mark, ret);
	if (!text || ((*text == ':' || *text == '-') && is_digit(text[1])))
		return false;
	if (text[0] == '-' && !text[1] && !is_negative) { /* as ledgers write it */
		is_negative = true;
		text++;
	}
	text += *text == '.' && (!text[1] || match(text + 1, blanks));
	text = read_unit(text, ret);
	if (in_parentheses && *text++ != ')')
		return false;
	skip_blanks(&text);
	ret->rest = text;
	if (is_negative || (in_parentheses && ret->unit[0] != '%'))
		ret->value = -ret->value;
	return true;
}

bool number_read(const char *text, enum decimal_mark mark, struct number *ret)
{
	char narrow[DIGITS_MAX];
	size_t length = 0;

	if (read_narrow(text, mark, ret))
		return true;
	if (!strstr(text, "\xEF\xBC"))
		return false;

	/* East Asian keyboards give digits and signs of full width: EF BC 81 is '!', and so on. */
	for (; *text && length + 1 < sizeof(narrow); text++) {
		bool is_wide = strncmp(text, "\xEF\xBC", 2) == 0 && (unsigned char)text[2] > 0x80;

		text += is_wide ? 2 : 0;
		narrow[length++] = (char)((unsigned char)*text - (is_wide ? 0x60 : 0));
	}
	narrow[length] = '\0';
	bool is_alone = !*text && read_narrow(narrow, mark, ret) && !*ret->rest;
	ret->rest = text;
	return is_alone;
}

bool number_read_alone(const char *text, enum decimal_mark mark, struct number *ret)
{
	return number_read(text, mark, ret) && !*ret->rest;
}

bool number_read_whole(const struct number *part, struct number *ret)
{
	size_t link = part->rest[0] == '/' ? 1 : strncmp(part->rest, "of ", 3) == 0 ? 3 : 0;

	/* "63% of 120G" has said its share already, and 24/12/2026 is a date. */
	return link > 0 && part->unit[0] != '%' &&
	       number_read(part->rest + link, part->mark, ret) && ret->rest[0] != '/' &&
	       ret->value > 0;
}

const char *number_base_unit(const char *unit, double scale)
{
	return scale == 1 ? unit : unit + 1 + (unit[1] == 'i');
}

bool number_is_missing(const char *text)
{
	static const char *const words[] = {
		"",    "-",  "--",  "–",    "—",       "?",	      "null",	 "none",
		"nan", "na", "n/a", "#n/a", "unknown", "unavailable", "#div/0!", "#value!"};

	return !is_digit(*text) && names_find(NAMES(words), text) >= 0;
}
