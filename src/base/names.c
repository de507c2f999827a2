#include "base/names.h"

#include <stdio.h>
#include <string.h>

#define WORD_MAX 48
#define LISTED_MAX 24

static const char blanks[] = " \t\r\n";

static int fold(char c)
{
	if (c >= 'A' && c <= 'Z')
		return c - 'A' + 'a';
	return c == '-' ? '_' : c;
}

bool name_equal(const char *a, const char *b)
{
	while (*a == ' ' || *a == '\t')
		a++;
	while (*b == ' ' || *b == '\t')
		b++;
	while (*a && fold(*a) == fold(*b)) {
		a++;
		b++;
	}
	if (*a > ' ' || *b > ' ')
		return false;
	return a[strspn(a, blanks)] == '\0' && b[strspn(b, blanks)] == '\0';
}

const char *names_at(struct names names, size_t index)
{
	const char *name = NULL;

	memcpy(&name, (const char *)names.table + index * names.stride, sizeof(name));
	return name;
}

int names_find(struct names names, const char *word)
{
	for (size_t i = 0; i < names.count; i++)
		if (names_at(names, i) && name_equal(names_at(names, i), word))
			return (int)i;
	return -ENOENT;
}

/* Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows[3][WORD_MAX + 1] = {{0}};
	size_t length_a = strnlen(a, WORD_MAX);
	size_t length_b = strnlen(b, WORD_MAX);

	for (size_t j = 0; j <= length_b; j++)
		rows[0][j] = j;
	for (size_t i = 1; i <= length_a; i++) {
		size_t *row = rows[i % 3];
		const size_t *above = rows[(i - 1) % 3];

		row[0] = i;
		for (size_t j = 1; j <= length_b; j++) {
			size_t best = above[j - 1] + (fold(a[i - 1]) != fold(b[j - 1]));
			best = MIN(best, MIN(above[j], row[j - 1]) + 1);
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
			    fold(a[i - 2]) == fold(b[j - 1]))
				best = MIN(best, rows[(i - 2) % 3][j - 2] + 1);
			row[j] = best;
		}
	}
	return rows[length_a % 3][length_b];
}

const char *names_nearest(struct names names, const char *word)
{
	const char *nearest = NULL;
	size_t length = strnlen(word, WORD_MAX);
	size_t best = (length < 3 ? 0 : MAX(length / 3, 1)) + 1;

	for (size_t i = 0; i < names.count; i++) {
		const char *name = names_at(names, i);
		size_t distance = name ? edit_distance(word, name) : SIZE_MAX;
		if (distance < best) {
			best = distance;
			nearest = name;
		}
	}
	return nearest;
}

void names_join(struct names names, char *out, size_t size)
{
	size_t length = 0;

	out[0] = '\0';
	for (size_t i = 0; i < names.count && length < size; i++) {
		const char *separator = i + 1 == names.count ? " or " : ", ";
		if (names_at(names, i))
			length += (size_t)snprintf(out + length, size - length, "%s%s",
						   length > 0 ? separator : "", names_at(names, i));
	}
}

int names_lookup(struct names names, const char *word, const char *what, struct error *error)
{
	char list[360];

	int index = names_find(names, word);
	if (index >= 0)
		return index;

	const char *nearest = names_nearest(names, word);
	if (nearest)
		return error_set(error, -EINVAL, "\"%.60s\" is not %s; did you mean \"%s\"?", word,
				 what, nearest);
	if (names.count > LISTED_MAX)
		return error_set(error, -EINVAL, "\"%.60s\" is not %s", word, what);
	names_join(names, list, sizeof(list));
	return error_set(error, -EINVAL, "\"%.60s\" is not %s; use %s", word, what, list);
}
