#include "epctl/flags.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* clang-format off */
static const struct flag own_flags[OWN_FLAG_COUNT] = {
	[FLAG_SOCKET] = {"socket", 's', .takes_path = true, .group = GROUP_GENERAL, "PATH",
			 "the daemon's socket; also $EPAPERD_SOCKET"},
	[FLAG_PANEL] = {"panel", 'p', .group = GROUP_GENERAL, "NAME",
			"the panel of epaperd@NAME.service"},
	[FLAG_JSON] = {"json", .group = GROUP_GENERAL, NULL, "print the daemon's reply"},
	[FLAG_QUIET] = {"quiet", 'q', .group = GROUP_GENERAL, NULL,
			"no progress or result on a terminal"},
	[FLAG_TIMEOUT] = {"timeout", .group = GROUP_GENERAL, "TIME",
			  "give up if no reply comes in this time"},
	[FLAG_HELP] = {"help", 'h', .group = GROUP_GENERAL, NULL,
		       "show help, for the command if given"},
	[FLAG_VERSION] = {"version", 'V', .group = GROUP_GENERAL, NULL, "show the version"},
	[FLAG_TITLE] = {"title", .group = GROUP_CARD, "TEXT", "the card's heading"},
	[FLAG_FOOTER] = {"footer", .group = GROUP_CARD, "TEXT", "a small line at the bottom"},
	[FLAG_ICON] = {"icon", .group = GROUP_CARD, "NAME", "an icon beside the title"},
	[FLAG_IMAGE] = {"image", .takes_path = true, .group = GROUP_ATTACH, "FILE",
			"the picture that {\"fd\":true} stands for"},
	[FLAG_PREVIEW] = {"preview", .takes_path = true, .group = GROUP_PREVIEW, "OUT.png|-",
			  "save or draw the result; leave the panel alone"},
	[FLAG_OUTPUT] = {"output", 'o', .takes_path = true, .group = GROUP_SNAPSHOT, "OUT.png|-",
			 "save it as a PNG"},
};

/* An option that is not here goes with every kind of content. */
static const struct grouping {
	const char *option;
	enum group group;
} groupings[] = {
	{"fit", GROUP_PICTURE},
	{"mono", GROUP_TEXT}, {"markup", GROUP_TEXT}, {"align", GROUP_TEXT},
	{"size", GROUP_TEXT}, {"font", GROUP_TEXT}, {"color", GROUP_COLOR},
	{"refresh", GROUP_SCHEDULE}, {"wait", GROUP_SCHEDULE}, {"urgent", GROUP_SCHEDULE},
	{"layer", GROUP_LAYER},
	{"region", GROUP_PLACE}, {"z", GROUP_PLACE},
	{"ttl", GROUP_PLACE}, {"stale_after", GROUP_PLACE},
	{"format", GROUP_FORMAT}, {"celsius", GROUP_SENSOR}, {"client", GROUP_GENERAL},
};

/* Flags that stand for an option with one value. */
static const struct shorthand {
	const char *name, *option, *value, *help;
} shorthands[] = {
	{"no-red", "red", "false", "use black and white alone"},
	{"full", "refresh", "full", "wish for a full refresh"},
	{"partial", "refresh", "partial", "wish for a partial refresh"},
	{"no-wait", "wait", "false", "reply as soon as the job is accepted"},
};
/* clang-format on */

static struct flag *add_flag(struct flags *flags, const char *prefix, const char *name,
			     const struct option_spec *spec)
{
	int grouping = names_find(NAMES(groupings), spec->name);
	char *spelling = flags->spellings[flags->count];

	stpcpy(stpcpy(spelling, prefix), name);
	for (char *at = strchr(spelling, '_'); at; at = strchr(at, '_'))
		*at = '-';
	flags->all[flags->count] = (struct flag){
		.name = spelling,
		.group = grouping >= 0 ? groupings[grouping].group : GROUP_RENDER,
		.help = spec->help,
		.spec = spec,
	};
	return &flags->all[flags->count++];
}

static void add_option(struct flags *flags, const struct option_spec *spec)
{
	const struct options defaults = options_default();
	bool has_negation = false;

	struct flag *flag = add_flag(flags, "", spec->name, spec);
	flag->argument = spec->argument;
	flag->implied = spec->argument ? NULL : "true";
	flag->hidden = spec->type == OPTION_BOOL && ((const char *)&defaults)[spec->offset];

	for (size_t i = 0; i < ARRAY_SIZE(shorthands); i++) {
		if (strcmp(shorthands[i].option, spec->name) != 0)
			continue;
		flag = add_flag(flags, "", shorthands[i].name, spec);
		flag->implied = shorthands[i].value;
		flag->help = shorthands[i].help;
		has_negation = true;
	}
	if (!spec->argument && !has_negation) {
		flag = add_flag(flags, "no-", spec->name, spec);
		flag->implied = "false";
		flag->hidden = true;
	}
}

/* There are at most 32 options, each with a flag and perhaps its negation. */
_Static_assert(OWN_FLAG_COUNT + 2 * 32 + ARRAY_SIZE(shorthands) <= FLAGS_MAX, "room for all");

void flags_init(struct flags *flags)
{
	memcpy(flags->all, own_flags, sizeof(own_flags));
	flags->count = OWN_FLAG_COUNT;
	for (size_t i = 0; i < option_names.count; i++)
		add_option(flags, &option_specs[i]);
}

bool flag_shaped(const char *word)
{
	return word[0] == '-' && isalpha((unsigned char)word[word[1] == '-' ? 2 : 1]);
}

static const char *suggest(struct names names, const char *name)
{
	for (size_t i = 0; strlen(name) >= 3 && i < names.count; i++)
		if (strncmp(names_at(names, i), name, strlen(name)) == 0)
			return names_at(names, i);
	return names_nearest(names, name);
}

const struct flag *flags_find(const struct flags *flags, const char *word, const char **ret_value,
			      struct error *error)
{
	const struct names names = {flags->all, flags->count, sizeof(flags->all[0])};
	bool is_long = word[1] == '-';
	const char *start = word + (is_long ? 2 : 1);
	const char *end = strchrnul(start, '=');
	char name[64];

	snprintf(name, sizeof(name), "%.*s", (int)(end - start), start);
	int index = names_find(names, name);
	if (is_long && index >= 0) {
		*ret_value = *end ? end + 1 : NULL;
		return &flags->all[index];
	}

	/* "-partial" is a slip for --partial, and not the panel "artial". */
	for (size_t i = 0; !is_long && index < 0 && i < OWN_FLAG_COUNT; i++)
		if (flags->all[i].letter == start[0] && (!start[1] || flags->all[i].argument)) {
			*ret_value = start[1] ? start + 1 : NULL;
			return &flags->all[i];
		}

	const char *meant = suggest(names, name);
	int length = (int)MIN(end - word, 60);
	if (meant)
		error_format(error, -EINVAL, "%.*s is not a flag; did you mean --%s?", length, word,
			     meant);
	else
		error_format(error, -EINVAL,
			     "%.*s is not a flag; if it is text or a file, put -- before it",
			     length, word);
	return NULL;
}

bool flag_applies(const struct flag *flag, const struct verb *verb)
{
	return (flag->group & (GROUP_GENERAL | (verb ? verb->groups : 0))) != 0;
}
