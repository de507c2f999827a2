#include "epctl/invocation.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "epctl/output.h"

int usage_error(const struct invocation *invocation, const char *format, ...)
{
	char message[sizeof((struct error){0}.message)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	output_problem("", message);
	fprintf(stderr, "Try \"epctl %s%s--help\".\n",
		invocation->verb ? invocation->verb->name : "", invocation->verb ? " " : "");
	return EXIT_USAGE;
}

enum exit_status exit_status_for(int number)
{
	switch (number) {
	case -ECONNREFUSED:
	case -ECONNRESET:
	case -EPROTO:
	case -ETIMEDOUT:
		return EXIT_NO_DAEMON;
	case -EIO:
		return EXIT_PANEL_FAULT;
	default:
		return EXIT_REFUSED;
	}
}

int invocation_set_option(struct invocation *invocation, const struct option_spec *spec,
			  const char *value, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *item = cJSON_CreateString(value);
	if (!item)
		return error_no_memory(error);

	int r = options_set(&invocation->options, spec, item, error);
	if (r < 0)
		return r;
	cJSON_DeleteItemFromObject(invocation->request, spec->name);
	if (!cJSON_AddItemToObject(invocation->request, spec->name, item))
		return error_no_memory(error);
	item = NULL;
	return 0;
}

/* An unset shell variable must not pick another panel, or clear every layer. */
static bool needs_content(const struct flag *flag)
{
	return flag->argument &&
	       (flag->spec ? flag->group == GROUP_LAYER : flag->group != GROUP_CARD);
}

static int set_flag(struct invocation *invocation, const struct flag *flag, const char *value,
		    struct error *error)
{
	if (value && needs_content(flag) && name_equal(value, ""))
		return error_set(error, -EINVAL, "--%s: the value is empty", flag->name);
	if (value && !flag->argument && !(flag->spec && name_equal(flag->name, flag->spec->name)))
		return error_set(error, -EINVAL, "--%s takes no value", flag->name);

	if (flag->spec) {
		struct error cause;
		int r = invocation_set_option(invocation, flag->spec, value ? value : flag->implied,
					      &cause);
		const char *colon = r < 0 ? strstr(cause.message, ": ") : NULL;
		return r < 0 ? error_set(error, r, "--%s: %s", flag->name,
					 colon ? colon + 2 : cause.message)
			     : 0;
	}

	size_t index = (size_t)(flag - invocation->flags.all);
	invocation->own[index] = value ? value : "";
	if (index == FLAG_TIMEOUT && parse_duration(value, &invocation->timeout_us, error) < 0)
		return error_prefix(error, -EINVAL, "--timeout");
	return 0;
}

static bool is_long_flag(const struct flags *flags, const char *word)
{
	const char *value = NULL;

	return flag_shaped(word) && word[1] == '-' && flags_find(flags, word, &value, NULL);
}

/* Reads the flag at **cursor, and leaves the cursor on its last word. */
static const struct flag *take_flag(struct invocation *invocation, char ***cursor,
				    struct error *error)
{
	const char *value = NULL;

	const struct flag *flag = flags_find(&invocation->flags, **cursor, &value, error);
	if (!flag)
		return NULL;
	if (flag->argument && !value) {
		value = (*cursor)[1];
		if (!value || is_long_flag(&invocation->flags, value)) {
			error_format(error, -EINVAL, "--%s needs a value: --%s %s", flag->name,
				     flag->name, flag->argument);
			return NULL;
		}
		(*cursor)++;
	}
	return set_flag(invocation, flag, value, error) < 0 ? NULL : flag;
}

static int check_operands(const struct invocation *invocation)
{
	const struct verb *verb = invocation->verb;
	size_t count = invocation->operand_count;

	if (verb->operands == OPERANDS_OWN || verb->operands == OPERANDS_PASSED_ON)
		return 0;
	if (verb->operands == OPERANDS_NONE && count > 0)
		return usage_error(invocation, "%s takes no operand, but got \"%.60s\"%s",
				   verb->name, invocation->operands[0],
				   verb->groups & GROUP_SNAPSHOT ? "; to save it, use -o FILE"
				   : strcmp(verb->name, "clear") == 0
					   ? "; for one layer, use --layer NAME"
					   : "");
	if (verb->operands != OPERANDS_NONE && count == 0)
		return usage_error(invocation, "an operand is missing: epctl %s %s", verb->name,
				   verb->synopsis);
	if (verb->operands != OPERANDS_WORDS && count > 1)
		return usage_error(invocation,
				   "%s takes one operand, but got %zu; quote one that has spaces",
				   verb->name, count);
	return 0;
}

static int check(const struct invocation *invocation, const bool given[FLAGS_MAX])
{
	if (invocation->own[FLAG_HELP] || invocation->own[FLAG_VERSION] || !invocation->verb)
		return 0;
	for (size_t i = 0; i < invocation->flags.count; i++)
		if (given[i] && !flag_applies(&invocation->flags.all[i], invocation->verb))
			return usage_error(invocation, "--%s does not apply to %s",
					   invocation->flags.all[i].name, invocation->verb->name);
	return check_operands(invocation);
}

int invocation_parse(struct invocation *invocation, char **argv)
{
	bool given[FLAGS_MAX] = {false};
	bool flags_ended = false;
	struct error error;

	flags_init(&invocation->flags);
	invocation->options = options_default();
	invocation->picture_fd = -1;
	invocation->operands = argv + 1;
	invocation->request = cJSON_CreateObject();

	for (char **at = argv + 1; *at; at++) {
		if (!flags_ended && strcmp(*at, "--") == 0) {
			flags_ended = true;
		} else if (!flags_ended && flag_shaped(*at)) {
			const struct flag *flag = take_flag(invocation, &at, &error);
			if (!flag)
				return usage_error(invocation, "%s", error.message);
			given[flag - invocation->flags.all] = true;
		} else if (invocation->verb) {
			invocation->operands[invocation->operand_count++] = *at;
		} else {
			invocation->verb = verb_find(*at, &error);
			if (!invocation->verb)
				return usage_error(invocation, "%s", error.message);
			flags_ended |= invocation->verb->operands == OPERANDS_PASSED_ON;
		}
	}
	invocation->operands[invocation->operand_count] = NULL;
	return check(invocation, given);
}

void invocation_clear(struct invocation *invocation)
{
	cJSON_Delete(TAKE_PTR(invocation->request));
	close_cleanup(&invocation->picture_fd);
}
