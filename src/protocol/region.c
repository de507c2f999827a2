#include "protocol/region.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "protocol/limits.h"

#define SEPARATORS "[](), \t"

static int parse_length(const char *text, struct length *ret, struct error *error)
{
	char copy[JSON_SCRATCH_SIZE];
	int pixels = 0;

	text_copy_line(copy, sizeof(copy), text);
	char *word = text_trim(copy);
	char *sign = strchr(word, '%');
	if (!sign || sign[1]) {
		int r = parse_int(text, 0, LIMIT_PANEL_SIDE, &pixels, error);
		*ret = (struct length){pixels, false};
		return r;
	}
	*sign = '\0';
	ret->percent = true;
	if (parse_number(word, &ret->amount, NULL) < 0 || ret->amount < 0 || ret->amount > 100)
		return error_set(error, -EINVAL, "\"%s%%\" is not from 0%% to 100%%", word);
	return 0;
}

/* Returns how many there are. */
static int parse_words(const char *text, struct region *ret, struct error *error)
{
	char word[JSON_SCRATCH_SIZE];
	int count = 0;

	while (*(text += strspn(text, SEPARATORS))) {
		size_t length = strcspn(text, SEPARATORS);
		size_t gap = strspn(text + length, " ");
		if (text[length + gap] == '%')
			length += gap + 1;
		snprintf(word, sizeof(word), "%.*s", (int)length, text);
		if (parse_length(word, &ret->parts[count++ % 4], error) < 0)
			return -EINVAL;
		text += length;
	}
	return count;
}

static int parse_items(const cJSON *array, struct region *ret, struct error *error)
{
	int count = 0;

	for (const cJSON *item = array->child; item; item = item->next) {
		struct length *part = &ret->parts[count++ % 4];
		int pixels = 0;

		if (cJSON_IsString(item) && strchr(item->valuestring, '%')) {
			if (parse_length(item->valuestring, part, error) < 0)
				return -EINVAL;
			continue;
		}
		if (json_int(item, 0, LIMIT_PANEL_SIDE, &pixels, error) < 0)
			return -EINVAL;
		*part = (struct length){pixels, false};
	}
	return count;
}

int region_parse(const cJSON *value, struct region *ret, struct error *error)
{
	int count = cJSON_IsString(value)  ? parse_words(value->valuestring, ret, error)
		    : cJSON_IsArray(value) ? parse_items(value, ret, error)
					   : 0;
	if (count < 0)
		return count;
	if (count != 4 || ret->parts[2].amount <= 0 || ret->parts[3].amount <= 0)
		return error_set(error, -EINVAL,
				 "expected four numbers: x, y, and a width and height above 0, in "
				 "pixels or such as 50%%");
	return 0;
}

static double pixels_of(struct length length, int side)
{
	return length.percent ? length.amount * side / 100 : length.amount;
}

/* The nudge makes sums that differ only in their last bits round the same way. */
static int edge(double pixels)
{
	return (int)(pixels + 0.5 + 1e-6);
}

struct rect region_resolve(const struct region *region, int width, int height)
{
	const struct length *parts = region->parts;
	double x = pixels_of(parts[0], width);
	double y = pixels_of(parts[1], height);

	if (parts[2].amount <= 0)
		return (struct rect){0, 0, width, height};
	return (struct rect){edge(x), edge(y),
			     MAX(edge(x + pixels_of(parts[2], width)) - edge(x), 1),
			     MAX(edge(y + pixels_of(parts[3], height)) - edge(y), 1)};
}
