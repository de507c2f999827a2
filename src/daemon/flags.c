#include "daemon/flags.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"

enum { FLAG_KEY = 256, FLAG_STATE_DIR, FLAG_MODE };

static const struct flag {
	const char *name;
	const char *argument;
	const char *help;
	const char *key; /* FLAG_KEY: the config key that it sets */
	int code;	 /* its letter, if it has one */
	enum mode mode;
} table[] = {
	{"config", "FILE", "read this config file", .code = 'c'},
	{"panel", "MODEL", "the panel: a model, an alias or a profile's path", "panel.model",
	 .code = FLAG_KEY},
	{"backend", "sim|spidev", "a simulated panel, or the real one", "bus.backend",
	 .code = FLAG_KEY},
	{"socket", "PATH", "listen here", "socket.path", .code = FLAG_KEY},
	{"state-dir", "DIR", "keep the state here", .code = FLAG_STATE_DIR},
	{"set", "SECTION.KEY=VALUE", "override a key of the config", .code = 'o'},
	{"check-config", NULL, "check the config and exit; with -v, print it", .code = FLAG_MODE,
	 .mode = MODE_CHECK_CONFIG},
	{"list-panels", NULL, "list the panel models", .code = FLAG_MODE, .mode = MODE_LIST_PANELS},
	{"list-keys", NULL, "list the config keys", .code = FLAG_MODE, .mode = MODE_LIST_KEYS},
	{"verbose", NULL, "log more", .code = 'v'},
	{"version", NULL, "print the version", .code = FLAG_MODE, .mode = MODE_VERSION},
	{"help", NULL, "print this help", .code = 'h', .mode = MODE_HELP},
};

void flags_print_help(void)
{
	puts("Usage: epaperd [OPTION]...\n"
	     "Drives one e-paper panel, and shows what clients such as epctl send to its "
	     "socket.\n");
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		const struct flag *flag = &table[i];
		char usage[48];

		snprintf(usage, sizeof(usage), "%s %s", flag->name,
			 flag->argument ? flag->argument : "");
		if (flag->code < FLAG_KEY)
			printf("  -%c, --%-23s%s\n", flag->code, usage, flag->help);
		else
			printf("      --%-23s%s\n", usage, flag->help);
	}
	puts("\nTo try it with no panel:\n"
	     "  epaperd --panel waveshare-1in54-v2 --backend sim &\n"
	     "  epctl text Hello && epctl snapshot\n\n"
	     "See epaperd(8) and epaperd.conf(5).");
}

static int refuse_flag(const char *word, int code, struct error *error)
{
	char name[48];

	if (code == ':')
		return error_set(error, -EINVAL, "%s needs a value; see epaperd --help", word);
	word += strspn(word, "-");
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(word, "="), word);
	const char *nearest = names_nearest(NAMES(table), name);
	if (nearest)
		return error_set(error, -EINVAL, "\"%s\" is not a flag; did you mean --%s?", word,
				 nearest);
	return error_set(error, -EINVAL, "\"%s\" is not a flag; see epaperd --help", word);
}

static int apply(struct flags *flags, const struct flag *flag, const char *value,
		 struct error *error)
{
	if (value && !*value)
		return error_set(error, -EINVAL, "--%s has an empty value; give it a %s",
				 flag->name, flag->argument);
	switch (flag->code) {
	case 'c':
		flags->config = value;
		break;
	case FLAG_STATE_DIR:
		flags->state_dir = value;
		break;
	case 'v':
		flags->verbose = true;
		break;
	case 'o':
	case FLAG_KEY:
		if (flags->override_count == OVERRIDES_MAX)
			return error_set(error, -EINVAL,
					 "more than %d overrides; use a config file",
					 OVERRIDES_MAX);
		flags->overrides[flags->override_count++] = (struct override){flag->key, value};
		break;
	default:
		flags->mode = flag->mode;
	}
	return 0;
}

int flags_parse(int argc, char **argv, struct flags *ret, struct error *error)
{
	struct option options[ARRAY_SIZE(table) + 1] = {{0}};

	*ret = (struct flags){0};
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		options[i] =
			(struct option){table[i].name, table[i].argument != NULL, NULL, (int)i};

	for (int code = 0; (code = getopt_long(argc, argv, ":c:o:vh", options, NULL)) >= 0;) {
		const struct flag *flag = NULL;

		for (size_t i = 0; i < ARRAY_SIZE(table); i++)
			if (code == (int)i || code == table[i].code)
				flag = &table[i];
		int r = flag ? apply(ret, flag, flag->argument ? optarg : NULL, error)
			     : refuse_flag(argv[optind - 1], code, error);
		if (r < 0)
			return r;
	}
	if (optind < argc)
		return error_set(error, -EINVAL,
				 "\"%s\" is not a flag; pictures and commands go to epctl. See "
				 "epaperd --help",
				 argv[optind]);
	return 0;
}
