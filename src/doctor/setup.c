/* epaperd-setup, which "epctl setup" runs. */
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/argv.h"
#include "base/paths.h"
#include "base/text.h"
#include "doctor/accounts.h"
#include "doctor/command.h"
#include "doctor/finder.h"
#include "doctor/prompt.h"
#include "doctor/questions.h"
#include "doctor/service.h"
#include "doctor/wiring.h"
#include "panel/catalog.h"

#define SETTINGS_MAX 128
#define WORDS_MAX 16

enum effect {
	SETS_KEY,
	SETS_USER,
	SETS_CONFIG,
	SETS_INSTANCE,
	SETS_SOCKET,
	SETS_LIST,
	SETS_YES,
	SETS_NO_START,
	SETS_DRY_RUN,
	SETS_HELP,
};

/* clang-format off */
static const struct row {
	struct flag flag;
	enum effect effect;
	const char *key; /* NULL if the value names its own */
} flags[] = {
	{{"list", .help = "list the boards, and the panels that match each WORD"}, .effect = SETS_LIST},
	{{"model", "MODEL", .help = "the panel; --panel after \"setup\" is the same"},
	 SETS_KEY, "panel.model"},
	{{"panel", .argument = "MODEL"}, SETS_KEY, "panel.model"},
	{{"board", "BOARD", .help = "the HAT; by default the panel's own"}, SETS_KEY, "bus.board"},
	{{"backend", "BACKEND", .help = "spidev (the default), or sim for no hardware"},
	 SETS_KEY, "bus.backend"},
	{{"rotate", "DEGREES", .help = "0, 90, 180 or 270, clockwise"}, SETS_KEY, "panel.rotate"},
	{{"set", "SECTION.KEY=VALUE", "any key of epaperd.conf(5); may be repeated", .letter = 'o'},
	 .effect = SETS_KEY},
	{{"user", "NAME", .help = "add this user to the group epaper"}, .effect = SETS_USER},
	{{"yes", NULL, "ask nothing; turn SPI on; add sudo's user to epaper", .letter = 'y'},
	 .effect = SETS_YES},
	{{"no-start", .help = "do not enable or start the service"}, .effect = SETS_NO_START},
	{{"dry-run", .help = "print the config, and change nothing"}, .effect = SETS_DRY_RUN},
	{{"config", "FILE", "only write this file; needs no root", .letter = 'c'},
	 .effect = SETS_CONFIG},
	{{"help", NULL, "print this", .letter = 'h'}, .effect = SETS_HELP},
	/* epctl's own, which it passes on. */
	{{"instance", "NAME", .letter = 'p'}, .effect = SETS_INSTANCE},
	{{"socket", .argument = "PATH"}, .effect = SETS_SOCKET},
};
/* clang-format on */

static void print_help(void)
{
	puts("Usage: sudo epctl [-p NAME] setup [OPTION...]\n"
	     "       epctl setup --list [WORD...]\n"
	     "Writes the config and starts the service. At a terminal, it asks for what the\n"
	     "flags leave open. In a config that exists, it changes only those keys.\n"
	     "An Inky needs no --model: its EEPROM names it.\n");
	flags_print(stdout, NAMES(flags));
	puts("\nExamples: epctl setup --list waveshare 7.5 red\n"
	     "          sudo epctl setup --model waveshare-2in13-v1 --rotate 90 --yes");
}

struct request {
	struct target target;
	struct {
		const char *key, *value;
	} settings[SETTINGS_MAX];
	size_t setting_count;
	const char *words[WORDS_MAX];
	size_t word_count;
	const char *user;
	bool help, list, yes, no_start, dry_run;
	bool interactive;
};

static int add_setting(struct request *request, const char *key, char *value, struct error *error)
{
	if (!key) {
		char *equals = strchr(value, '=');
		if (!equals)
			return error_set(
				error, -EINVAL,
				"\"%.60s\" is not SECTION.KEY=VALUE, such as bus.power=none",
				value);
		*equals = '\0';
		key = text_trim(value);
		value = equals + 1;
	}
	if (request->setting_count == SETTINGS_MAX)
		return error_set(error, -EINVAL, "over %d settings", SETTINGS_MAX);
	request->settings[request->setting_count].key = key;
	request->settings[request->setting_count++].value = text_trim(value);
	return 0;
}

static int take_flag(struct request *request, const struct row *row, const char *value,
		     struct error *error)
{
	switch (row->effect) {
	case SETS_KEY:
		return add_setting(request, row->key, (char *)value, error); /* a word of argv */
	case SETS_SOCKET:
		return error_set(error, -EINVAL,
				 "--socket has no meaning here; for a second panel, use -p NAME");
	case SETS_USER:
		request->user = value;
		return getpwnam(value) ? 0
				       : error_set(error, -EINVAL, "there is no user %s", value);
	case SETS_CONFIG:
		request->target.given_config = value;
		return 0;
	case SETS_INSTANCE:
		request->target.instance = value;
		return 0;
	default:
		request->help |= row->effect == SETS_HELP;
		request->list |= row->effect == SETS_LIST;
		request->yes |= row->effect == SETS_YES;
		request->no_start |= row->effect == SETS_NO_START;
		request->dry_run |= row->effect == SETS_DRY_RUN;
		return 0;
	}
}

static int read_flags(int argc, char **argv, struct request *request, struct error *error)
{
	struct argv_reader reader = {NAMES(flags), argv + MIN(argc, 1), .getopt_forms = true};
	struct argv_item item;
	int r = 0;

	while (r >= 0 && (r = argv_next(&reader, &item, error)) > 0) {
		if (item.flag)
			r = take_flag(request, &flags[item.index], item.value, error);
		else if (request->word_count < WORDS_MAX)
			request->words[request->word_count++] = item.value;
	}
	if (r < 0)
		return r;
	if (request->word_count > 0 && !request->list)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a flag; for a panel, use --model",
				 request->words[0]);
	request->interactive = !request->yes && isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
	return target_resolve(&request->target, false, error);
}

static bool sets(const struct request *request, const char *key)
{
	for (size_t i = 0; i < request->setting_count; i++)
		if (name_equal(request->settings[i].key, key))
			return true;
	return false;
}

static int list(const struct request *request, struct error *error)
{
	CLEANUP(listing_clear) struct listing listing = {0};

	int r = listing_load(&listing, "epctl setup", error);
	if (r < 0)
		return r;
	if (finder_list(&listing, request->words, request->word_count) == 0)
		return error_set(error, -ENOENT,
				 "no panel matches all of that; try fewer words, such as the size "
				 "in inches");
	if (request->word_count == 0) {
		printf("\n");
		questions_list_boards();
	}
	return 0;
}

/* Without a terminal, an EEPROM only fills a gap. At one, it is the first suggestion. */
static int choose_panel(const struct request *request, struct draft *draft,
			const struct config *now, struct error *error)
{
	CLEANUP(listing_clear) struct listing listing = {0};
	const struct listed *named = NULL;
	char model[CONFIG_PATH_SIZE];

	if (sets(request, "panel.model") || (*now->panel.model && !request->interactive))
		return 0;
	int r = listing_load(&listing, "epctl setup", error);
	if (r < 0)
		return r;
	if (now->bus.backend != BACKEND_SIM)
		named = finder_read_eeprom(&listing);
	if (named && (!request->interactive || prompt_confirm("Use %s", named->model)))
		snprintf(model, sizeof(model), "%s", named->model);
	else if (request->interactive)
		r = finder_ask(&listing, now->panel.model, model, error);
	else
		return 0;
	if (r >= 0 && request->interactive)
		printf("\n");
	return r < 0 ? r : draft_set(draft, "panel.model", model, error);
}

/* A bus.board that only repeats the old panel's own would keep a new panel on the wrong pins. */
static int follow_panel_with_board(struct draft *draft, const struct config *before,
				   struct error *error)
{
	struct profile old, new;
	struct config now;

	(void)draft_read(draft, &now, NULL);
	if (!config_given(before, "bus.board") ||
	    profile_load(before->panel.model, &old, NULL) < 0 ||
	    profile_load(now.panel.model, &new, NULL) < 0 ||
	    !name_equal(before->bus.board, old.board) || name_equal(old.board, new.board))
		return 0;
	return draft_set(draft, "bus.board", new.board, error);
}

static int fill_draft(const struct request *request, struct draft *draft, struct error *error)
{
	bool has_bus = sets(request, "bus.board") || sets(request, "bus.backend");
	struct config before, now;
	int r = 0;

	(void)draft_read(draft, &before, NULL);
	for (size_t i = 0; i < request->setting_count && r >= 0; i++)
		r = draft_set(draft, request->settings[i].key, request->settings[i].value, error);
	(void)draft_read(draft, &now, NULL);

	if (r >= 0)
		r = choose_panel(request, draft, &now, error);
	if (r >= 0 && !sets(request, "bus.board"))
		r = follow_panel_with_board(draft, &before, error);
	(void)draft_read(draft, &now, NULL);
	if (r >= 0 && request->interactive && !has_bus)
		r = questions_ask_board(draft, &now, error);
	if (r >= 0 && request->interactive && !sets(request, "panel.rotate"))
		r = questions_ask_rotation(draft, &now, error);
	if (r < 0)
		return r;

	/* A mistake in the file hides the keys after it, and is reported by the caller. */
	config_init(&now);
	if (config_parse(&now, draft->path, draft->text.data, draft->text.length, NULL) < 0)
		return 0;
	if (!*now.panel.model)
		return error_set(error, -EINVAL,
				 "no panel is chosen; pass --model with a name from --list");
	if (now.bus.backend == BACKEND_UNSET || (has_bus && !sets(request, "bus.backend")))
		return draft_set(draft, "bus.backend", "spidev", error);
	return 0;
}

static int admit_user(const struct request *request, struct error *error)
{
	const char *user = request->user ? request->user : accounts_caller();

	if (!user || accounts_is_member(user, CLIENT_GROUP))
		return 0;
	if (!request->user && !request->yes &&
	    !(request->interactive && prompt_confirm("Let %s post without sudo", user)))
		return 0;

	int r = service_add_client(user, error);
	if (r < 0)
		return r;
	printf("Added %s to the group " CLIENT_GROUP "; that counts from the next login.\n", user);
	return 0;
}

static int turn_spi_on(const struct request *request, const struct config_bus *bus,
		       struct error *error)
{
	if (bus->backend != BACKEND_SPIDEV || !service_can_enable_spi(bus->spi))
		return 0;
	if (!request->yes && !(request->interactive && prompt_confirm("SPI is off. Turn it on")))
		return 0;

	int r = service_enable_spi(error);
	if (r >= 0)
		printf("Turned SPI on%s.\n",
		       access(bus->spi, F_OK) == 0 ? "" : "; it may need a reboot");
	return r;
}

static void run_doctor(const struct target *target)
{
	char doctor[PATH_MAX];

	(void)paths_find(PATHS_HELPER, "epaperd-doctor", doctor);
	printf("\n\"%s doctor\" says:\n", target->epctl);
	(void)command_run(target->instance ? COMMAND(doctor, "--instance", target->instance)
					   : COMMAND(doctor),
			  NULL);
}

static int set_up_service(const struct request *request, const struct config *config,
			  struct error *error)
{
	const struct target *target = &request->target;
	const char *caller = accounts_caller();
	bool needs_sudo = caller && !accounts_is_member(caller, CLIENT_GROUP);

	int r = service_prepare(error);
	if (r >= 0)
		r = admit_user(request, error);
	if (r >= 0)
		r = turn_spi_on(request, &config->bus, error);
	if (r < 0 || request->no_start)
		return r;
	if (sd_booted() <= 0) {
		printf("systemd is not running here. Start the daemon with: epaperd --config %s\n",
		       target->config);
		return 0;
	}

	r = service_start(target, error);
	if (r == -ECHILD)
		run_doctor(target);
	if (r < 0)
		return r;
	printf("Started %s, which also starts at boot.\n", target->unit);
	if (config->bus.backend == BACKEND_SPIDEV) {
		printf("\nWiring:\n");
		wiring_print(&config->bus);
	}
	printf("\nNow try: %s%s %s\n", needs_sudo ? "sudo " : "", target->epctl,
	       config->bus.backend == BACKEND_SIM ? "text Hello, then the same with snapshot"
						  : "test-pattern");
	return 0;
}

static int set_up(const struct request *request, struct draft *draft, struct error *error)
{
	const struct target *target = &request->target;
	struct config config;

	if (target->is_service && !request->dry_run && geteuid() != 0)
		return error_set(
			error, -EACCES,
			"this needs root; run \"sudo %s setup\", or pass --config FILE for a "
			"daemon of your own",
			target->epctl);
	if (!target->is_service && request->user)
		return error_set(error, -EINVAL, "--user is for the service; leave --config out");

	int r = draft_open(draft, target->config, error);
	if (r >= 0)
		r = fill_draft(request, draft, error);
	if (r >= 0)
		r = draft_read(draft, &config, error);
	if (r >= 0)
		r = draft_save(draft, request->dry_run, error);
	if (r < 0)
		return r;

	if (request->dry_run) {
		fputs(draft->text.data, stdout);
		return 0;
	}
	printf("Wrote %s.\n", target->config);
	if (target->is_service)
		return set_up_service(request, &config, error);
	printf("Start the daemon with: epaperd --config %s\n", target->config);
	return 0;
}

int main(int argc, char **argv)
{
	struct request request = {0};
	struct draft draft = {0};
	struct error error = {0};

	/* Whatever sudo passes on, the service must be able to read what is made here. */
	umask(022);
	int r = read_flags(argc, argv, &request, &error);
	if (r >= 0 && request.help)
		print_help();
	else if (r >= 0 && request.list)
		r = list(&request, &error);
	else if (r >= 0)
		r = set_up(&request, &draft, &error);
	buffer_clear(&draft.text);
	if (r >= 0)
		return EXIT_SUCCESS;

	fflush(stdout);
	fprintf(stderr, "epctl setup: %s\n", error.message);
	return r == -EINVAL ? EXIT_USAGE : EXIT_PROBLEM;
}
