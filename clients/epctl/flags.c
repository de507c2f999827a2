#include "epctl/flags.h"

#include <string.h>

/* clang-format off */
static const struct verb_flag own_flags[OWN_FLAG_COUNT] = {
	[FLAG_SOCKET] = {{"socket", "PATH", "the daemon's socket; also $EPAPERD_SOCKET",
			  .letter = 's'}, GROUP_GENERAL, .takes_path = true},
	[FLAG_PANEL] = {{"panel", "NAME", "the panel of epaperd@NAME.service", .letter = 'p'},
			.group = GROUP_GENERAL},
	[FLAG_JSON] = {{"json", .help = "print the daemon's reply"}, .group = GROUP_GENERAL},
	[FLAG_QUIET] = {{"quiet", NULL, "no progress or result on a terminal", .letter = 'q'},
			.group = GROUP_GENERAL},
	[FLAG_TIMEOUT] = {{"timeout", "TIME", .help = "give up if no reply comes in this time"},
			  .group = GROUP_GENERAL},
	[FLAG_HELP] = {{"help", NULL, "show help, for the command if given", .letter = 'h'},
		       .group = GROUP_GENERAL},
	[FLAG_VERSION] = {{"version", NULL, "show the version", .letter = 'V'},
			  .group = GROUP_GENERAL},
	/* Options too, but a card takes them as its own, which may be longer and have lines. */
	[FLAG_TITLE] = {{"title", "TEXT", .help = "a heading above the content"},
			.group = GROUP_RENDER},
	[FLAG_FOOTER] = {{"footer", "TEXT", .help = "a small line below it"}, .group = GROUP_RENDER},
	[FLAG_ICON] = {{"icon", "NAME", .help = "an icon beside the title"}, .group = GROUP_CARD},
	[FLAG_MARKDOWN] = {{"markdown", .help = "text: read it as Markdown"}, .group = GROUP_TEXT},
	/* Those of GROUP_ROWS and GROUP_CHART are named as the widget's arguments are. */
	[FLAG_COLUMNS] = {{"columns", "A,B", .help = "only these, by heading or number, in this order"},
			  .group = GROUP_ROWS},
	[FLAG_HEADER] = {{"header", NULL, "the first row has headings; or --no-header",
			  .is_switch = true}, .group = GROUP_ROWS},
	[FLAG_TYPE] = {{"type", "TYPE", .help = "line, area or bars"}, GROUP_CHART,
		       .words = "line area bars"},
	[FLAG_ALONG] = {{"along", "COLUMN", .help = "the column of times or labels, or none"},
			.group = GROUP_CHART},
	[FLAG_MIN] = {{"min", "N", .help = "the low end of the scale"}, .group = GROUP_CHART},
	[FLAG_MAX] = {{"max", "N", .help = "the high end of the scale"}, .group = GROUP_CHART},
	[FLAG_UNIT] = {{"unit", "TEXT", .help = "follows the scale's numbers"}, .group = GROUP_CHART},
	[FLAG_HIGHLIGHT] = {{"highlight", "WHICH", .help = "max, min, first, last, a label or a time"},
			    GROUP_CHART, .words = "max min first last"},
	[FLAG_ABOVE] = {{"above", "N", .help = "a threshold; highlight what is above it"},
			.group = GROUP_CHART},
	[FLAG_BELOW] = {{"below", "N", .help = "a threshold; highlight what is below it"},
			.group = GROUP_CHART},
	[FLAG_DECIMAL] = {{"decimal", "MARK", .help = "point or comma, to settle 1,234 and 1.234"},
			  GROUP_CHART, .words = "point comma"},
	[FLAG_IMAGE] = {{"image", "FILE", .help = "the picture that {\"fd\":true} stands for"},
			GROUP_ATTACH, .takes_path = true},
	[FLAG_PREVIEW] = {{"preview", "OUT.png|-",
			   .help = "save or draw the result; leave the panel alone"},
			  GROUP_PREVIEW, .takes_path = true},
	[FLAG_OUTPUT] = {{"output", "OUT.png|-", "save it as a PNG", .letter = 'o'},
			 GROUP_SNAPSHOT, .takes_path = true},
};

/* An option that is not here goes with every kind of content. */
static const struct grouping {
	const char *option;
	enum group group;
} groupings[] = {
	{"fit", GROUP_PICTURE}, {"kind", GROUP_PICTURE}, {"threshold", GROUP_THRESHOLD},
	{"mono", GROUP_TEXT}, {"markup", GROUP_TEXT}, {"align", GROUP_TYPE},
	{"size", GROUP_SIZE}, {"font", GROUP_TYPE}, {"color", GROUP_COLOR},
	{"refresh", GROUP_SCHEDULE}, {"wait", GROUP_SCHEDULE}, {"urgent", GROUP_SCHEDULE},
	{"layer", GROUP_LAYER}, {"page", GROUP_LAYER},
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
	{"fast", "refresh", "fast", "wish for the panel's short full refresh"},
	{"partial", "refresh", "partial", "wish for a partial refresh"},
	{"no-wait", "wait", "false", "reply as soon as the job is accepted"},
};
/* clang-format on */

static struct verb_flag *add_flag(struct flags *flags, const char *name, const char *help,
				  const struct option_spec *spec)
{
	int grouping = names_find(NAMES(groupings), spec->name);
	char *spelling = flags->spellings[flags->count];

	stpcpy(spelling, name);
	for (char *at = strchr(spelling, '_'); at; at = strchr(at, '_'))
		*at = '-';
	flags->all[flags->count] = (struct verb_flag){
		.flag = {spelling, .help = help},
		.group = grouping >= 0 ? groupings[grouping].group : GROUP_RENDER,
		.spec = spec,
	};
	return &flags->all[flags->count++];
}

static void add_option(struct flags *flags, const struct option_spec *spec)
{
	const struct options defaults = options_default();
	bool restates_default =
		spec->type == OPTION_BOOL && ((const char *)&defaults)[spec->offset];

	struct verb_flag *added =
		add_flag(flags, spec->name, restates_default ? NULL : spec->help, spec);
	added->flag.argument = spec->argument;
	added->flag.is_switch = !spec->argument;

	for (const struct shorthand *at = shorthands; at < shorthands + ARRAY_SIZE(shorthands);
	     at++)
		if (strcmp(at->option, spec->name) == 0)
			add_flag(flags, at->name, at->help, spec)->implied = at->value;
}

/* There are at most 64 options. */
_Static_assert(OWN_FLAG_COUNT + 64 + ARRAY_SIZE(shorthands) <= FLAGS_MAX, "room for all");

void flags_init(struct flags *flags)
{
	memcpy(flags->all, own_flags, sizeof(own_flags));
	flags->count = OWN_FLAG_COUNT;
	for (size_t i = 0; i < option_names.count; i++)
		if (names_find(NAMES(own_flags), option_specs[i].name) < 0)
			add_option(flags, &option_specs[i]);
}

struct argv_reader flags_reader(const struct flags *flags, char **words)
{
	return (struct argv_reader){{flags->all, flags->count, sizeof(flags->all[0])},
				    .rest = words};
}

bool flag_applies(const struct verb_flag *flag, const struct verb *verb)
{
	return (flag->group & (GROUP_GENERAL | (verb ? verb->groups : 0))) != 0;
}
