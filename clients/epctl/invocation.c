#include "epctl/invocation.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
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
	CLEANUP(free) char *text = NULL;
	CLEANUP(cJSON_Delete) cJSON *item = NULL;

	if (text_decode(value, strlen(value), &text) >= 0)
		item = cJSON_CreateString(text);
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
static bool needs_content(const struct verb_flag *flag)
{
	return flag->flag.argument &&
	       (flag->spec
			? flag->group == GROUP_LAYER
			: !(flag->group & (GROUP_RENDER | GROUP_CARD | GROUP_ROWS | GROUP_CHART)));
}

static int set_flag(struct invocation *invocation, size_t index, const char *value,
		    struct error *error)
{
	const struct verb_flag *flag = &invocation->flags.all[index];
	const char *name = flag->flag.name;

	if (value && needs_content(flag) && name_equal(value, ""))
		return error_set(error, -EINVAL, "--%s: the value is empty", name);
	if (flag->spec) {
		struct error cause;
		int r = invocation_set_option(invocation, flag->spec, value ? value : flag->implied,
					      &cause);
		const char *colon = r < 0 ? strstr(cause.message, ": ") : NULL;
		return r < 0 ? error_set(error, r, "--%s: %s", name,
					 colon ? colon + 2 : cause.message)
			     : 0;
	}

	invocation->own[index] = value ? value : "";
	if (index == FLAG_TIMEOUT && parse_duration(value, &invocation->timeout_us, error) < 0)
		return error_prefix(error, -EINVAL, "--timeout");
	return 0;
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
					   invocation->flags.all[i].flag.name,
					   invocation->verb->name);
	return check_operands(invocation);
}

int invocation_parse(struct invocation *invocation, char **argv)
{
	bool given[FLAGS_MAX] = {false};
	struct argv_item item;
	struct error error;

	flags_init(&invocation->flags);
	invocation->options = options_default();
	invocation->picture_fd = -1;
	invocation->operands = argv + 1;
	invocation->request = cJSON_CreateObject();

	struct argv_reader reader = flags_reader(&invocation->flags, argv + 1);
	for (int r = 0; (r = argv_next(&reader, &item, &error)) != 0;) {
		if (r < 0)
			return usage_error(invocation, "%s%s", error.message,
					   item.flag || strchr(error.message, '?')
						   ? ""
						   : "; if it is text or a file, put -- before it");
		if (item.flag) {
			/* To someone who draws a chart, this is no setting of the quantiser. */
			if (invocation->verb && invocation->verb->groups & GROUP_CHART &&
			    invocation->flags.all[item.index].group == GROUP_THRESHOLD)
				item.index = FLAG_ABOVE;
			if (set_flag(invocation, item.index, item.value, &error) < 0)
				return usage_error(invocation, "%s", error.message);
			given[item.index] = true;
		} else if (invocation->verb) {
			invocation->operands[invocation->operand_count++] = reader.rest[-1];
		} else {
			invocation->verb = verb_find(item.value, &error);
			if (!invocation->verb)
				return usage_error(invocation, "%s", error.message);
			reader.flags_ended |= invocation->verb->operands == OPERANDS_PASSED_ON;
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
