#include "base/argv.h"

#include <ctype.h>
#include <string.h>

static const struct flag *flag_at(struct names flags, size_t index)
{
	return (const void *)((const char *)flags.table + index * flags.stride);
}

static bool is_flag_shaped(const char *word)
{
	return word[0] == '-' && isalpha((unsigned char)word[word[1] == '-' ? 2 : 1]);
}

/* How many names start with `start`, and the first of them. */
static size_t count_completions(struct names flags, const char *start, int *ret_first)
{
	size_t count = 0;

	for (size_t i = 0; i < flags.count; i++)
		if (strncmp(names_at(flags, i), start, strlen(start)) == 0 && count++ == 0)
			*ret_first = (int)i;
	return count;
}

static int find_name(const struct argv_reader *reader, const char *name, bool *ret_negated)
{
	int index = names_find(reader->flags, name);
	if (index >= 0)
		return index;

	index = strncmp(name, "no-", 3) == 0 ? names_find(reader->flags, name + 3) : -ENOENT;
	*ret_negated = index >= 0 && flag_at(reader->flags, (size_t)index)->is_switch;
	if (*ret_negated ||
	    (reader->getopt_forms && count_completions(reader->flags, name, &index) == 1))
		return index;
	return -ENOENT;
}

static int find_letter(struct names flags, char letter)
{
	for (size_t i = 0; i < flags.count; i++)
		if (flag_at(flags, i)->letter == letter)
			return (int)i;
	return -ENOENT;
}

static int refuse(const struct argv_reader *reader, const char *dashes, struct error *error)
{
	int first = 0;

	const char *meant =
		strlen(reader->name) >= 3 && count_completions(reader->flags, reader->name, &first)
			? names_at(reader->flags, (size_t)first)
			: names_nearest(reader->flags, reader->name);
	return error_set(error, -EINVAL, "%s%s is not a flag%s%s%s", dashes, reader->name,
			 meant ? "; did you mean --" : "", meant ? meant : "", meant ? "?" : "");
}

static void copy_name(char *out, size_t size, const char *start)
{
	snprintf(out, size, "%.*s", (int)MIN(strcspn(start, "="), size), start);
}

/* A flag that stands where a value should is most likely there because a variable was empty. */
static bool names_a_flag(const struct argv_reader *reader, const char *word)
{
	char name[sizeof(reader->name)];
	bool negated = false;

	if (strncmp(word, "--", 2) != 0 || !is_flag_shaped(word))
		return false;
	copy_name(name, sizeof(name), word + 2);
	return find_name(reader, name, &negated) >= 0;
}

static int take_value(struct argv_reader *reader, int index, const char *attached, bool negated,
		      struct argv_item *ret, struct error *error)
{
	const struct flag *flag = flag_at(reader->flags, (size_t)index);

	*ret = (struct argv_item){flag, (size_t)index, attached};
	if (attached && !flag->argument && (negated || !flag->is_switch))
		return error_set(error, -EINVAL, "--%s takes no value", reader->name);
	if (!attached && flag->is_switch)
		ret->value = negated ? "false" : "true";
	if (attached || !flag->argument)
		return 1;
	if (!*reader->rest || names_a_flag(reader, *reader->rest))
		return error_set(error, -EINVAL, "--%s needs a value: --%s %s", flag->name,
				 flag->name, flag->argument);
	ret->value = *reader->rest++;
	return 1;
}

static int take_letter(struct argv_reader *reader, char *letters, struct argv_item *ret,
		       struct error *error)
{
	int index = find_letter(reader->flags, letters[0]);
	char *after = letters[1] ? letters + 1 : NULL;

	/* "-partial" is a slip for --partial, and not -p with "artial". */
	copy_name(reader->name, sizeof(reader->name), letters);
	if (index < 0 || names_find(reader->flags, reader->name) >= 0)
		return refuse(reader, "-", error);
	if (after && !flag_at(reader->flags, (size_t)index)->argument) {
		if (!reader->getopt_forms)
			return refuse(reader, "-", error);
		reader->letters = TAKE_PTR(after);
	}
	return take_value(reader, index, after, false, ret, error);
}

int argv_next(struct argv_reader *reader, struct argv_item *ret, struct error *error)
{
	bool negated = false;

	*ret = (struct argv_item){0};
	if (reader->letters)
		return take_letter(reader, TAKE_PTR(reader->letters), ret, error);
	if (*reader->rest && !reader->flags_ended && strcmp(*reader->rest, "--") == 0) {
		reader->flags_ended = true;
		reader->rest++;
	}
	if (!*reader->rest)
		return 0;

	char *word = *reader->rest++;
	if (reader->flags_ended || !is_flag_shaped(word)) {
		ret->value = word;
		return 1;
	}
	if (word[1] != '-')
		return take_letter(reader, word + 1, ret, error);

	const char *equals = strchr(word, '=');
	copy_name(reader->name, sizeof(reader->name), word + 2);
	int index = find_name(reader, reader->name, &negated);
	return index < 0
		       ? refuse(reader, "--", error)
		       : take_value(reader, index, equals ? equals + 1 : NULL, negated, ret, error);
}

const char *flag_term(char out[FLAG_TERM_SIZE], const struct flag *flag)
{
	const char letter[] = {'-', flag->letter, ',', ' ', '\0'};

	snprintf(out, FLAG_TERM_SIZE, "%s--%s%s%s", flag->letter ? letter : "", flag->name,
		 flag->argument ? " " : "", flag->argument ? flag->argument : "");
	return out;
}

void flags_print(FILE *out, struct names flags)
{
	const int width = 22;
	char term[FLAG_TERM_SIZE];

	for (size_t i = 0; i < flags.count; i++) {
		const struct flag *flag = flag_at(flags, i);
		int indent = flag->letter ? 0 : 4;

		if (flag->help)
			fprintf(out, "  %*s%-*s  %s\n", indent, "", width - indent,
				flag_term(term, flag), flag->help);
	}
}
