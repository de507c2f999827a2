#include "daemon/flags.h"

#include "base/argv.h"

enum effect { SETS_KEY, SETS_MODE, SETS_CONFIG, SETS_STATE_DIR, SETS_VERBOSE };

/* clang-format off */
static const struct row {
	struct flag flag;
	enum effect effect;
	enum mode mode;
	const char *key; /* NULL if the value names its own */
} table[] = {
	{{"config", "FILE", "read this config file", .letter = 'c'}, .effect = SETS_CONFIG},
	{{"panel", "MODEL", .help = "the panel: a model, an alias or a profile's path"},
	 SETS_KEY, .key = "panel.model"},
	{{"backend", "sim|spidev", .help = "a simulated panel, or the real one"},
	 SETS_KEY, .key = "bus.backend"},
	{{"socket", "PATH", .help = "listen here"}, SETS_KEY, .key = "socket.path"},
	{{"state-dir", "DIR", .help = "keep the state here"}, .effect = SETS_STATE_DIR},
	{{"set", "SECTION.KEY=VALUE", "override a key of the config", .letter = 'o'},
	 .effect = SETS_KEY},
	{{"check-config", .help = "check the config and exit; with -v, print it"},
	 SETS_MODE, .mode = MODE_CHECK_CONFIG},
	{{"list-panels", .help = "list the panel models"}, SETS_MODE, .mode = MODE_LIST_PANELS},
	{{"list-keys", .help = "list the config keys"}, SETS_MODE, .mode = MODE_LIST_KEYS},
	{{"verbose", NULL, "log more", .letter = 'v'}, .effect = SETS_VERBOSE},
	{{"version", .help = "print the version"}, SETS_MODE, .mode = MODE_VERSION},
	{{"help", NULL, "print this help", .letter = 'h'}, SETS_MODE, .mode = MODE_HELP},
};
/* clang-format on */

void flags_print_help(void)
{
	puts("Usage: epaperd [OPTION]...\n"
	     "Drives one e-paper panel, and shows what clients such as epctl send to its "
	     "socket.\n");
	flags_print(stdout, NAMES(table));
	puts("\nTo try it with no panel:\n"
	     "  epaperd --panel waveshare-1in54-v2 --backend sim &\n"
	     "  epctl text Hello && epctl snapshot\n\n"
	     "See epaperd(8) and epaperd.conf(5).");
}

static int apply(struct flags *flags, const struct row *row, const char *value, struct error *error)
{
	if (value && !*value)
		return error_set(error, -EINVAL, "--%s has an empty value; give it a %s",
				 row->flag.name, row->flag.argument);
	switch (row->effect) {
	case SETS_CONFIG:
		flags->config = value;
		break;
	case SETS_STATE_DIR:
		flags->state_dir = value;
		break;
	case SETS_VERBOSE:
		flags->verbose = true;
		break;
	case SETS_KEY:
		if (flags->override_count == OVERRIDES_MAX)
			return error_set(error, -EINVAL,
					 "more than %d overrides; use a config file",
					 OVERRIDES_MAX);
		flags->overrides[flags->override_count++] = (struct override){row->key, value};
		break;
	case SETS_MODE:
		flags->mode = row->mode;
	}
	return 0;
}

int flags_parse(int argc, char **argv, struct flags *ret, struct error *error)
{
	struct argv_reader reader = {NAMES(table), argv + MIN(argc, 1), .getopt_forms = true};
	struct argv_item item;
	int r = 0;

	*ret = (struct flags){0};
	while (r >= 0 && (r = argv_next(&reader, &item, error)) > 0)
		r = item.flag
			    ? apply(ret, &table[item.index], item.value, error)
			    : error_set(error, -EINVAL,
					"\"%s\" is not a flag; pictures and commands go to epctl. "
					"See epaperd --help",
					item.value);
	return r;
}
