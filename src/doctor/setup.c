/* epaperd-setup, which "epctl setup" runs. */
#include <getopt.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/paths.h"
#include "base/text.h"
#include "doctor/accounts.h"
#include "doctor/command.h"
#include "doctor/questions.h"
#include "doctor/service.h"
#include "doctor/wiring.h"

#define SETTINGS_MAX 128

static const char usage[] =
	"Usage: sudo epctl [-p NAME] setup [OPTION...]\n"
	"Writes the config and starts the service. At a terminal, it asks for what the\n"
	"flags leave open. In a config that exists, it changes only those keys.\n"
	"\n"
	"      --list             list the panels and the boards\n"
	"      --model MODEL      the panel; --panel after \"setup\" is the same\n"
	"      --board BOARD      the HAT; by default waveshare-hat\n"
	"      --backend BACKEND  spidev (the default), or sim for no hardware\n"
	"      --rotate DEGREES   0, 90, 180 or 270, clockwise\n"
	"  -o, --set SECTION.KEY=VALUE  any key of epaperd.conf(5); may be repeated\n"
	"      --user NAME        add this user to the group epaper\n"
	"  -y, --yes              ask nothing; turn SPI on, and add sudo's user to epaper\n"
	"      --no-start         do not enable or start the service\n"
	"      --dry-run          print the config, and change nothing\n"
	"  -c, --config FILE      only write this file; needs no root\n"
	"  -h, --help             print this\n"
	"\n"
	"Example: sudo epctl setup --model waveshare-2in13-v1 --rotate 90 --yes\n";

struct request {
	struct target target;
	struct {
		const char *key, *value;
	} settings[SETTINGS_MAX];
	size_t setting_count;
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

static int take_flag(struct request *request, int flag, struct error *error)
{
	switch (flag) {
	case 'm':
		return add_setting(request, "panel.model", optarg, error);
	case 'b':
		return add_setting(request, "bus.board", optarg, error);
	case 'B':
		return add_setting(request, "bus.backend", optarg, error);
	case 'r':
		return add_setting(request, "panel.rotate", optarg, error);
	case 'o':
		return add_setting(request, NULL, optarg, error);
	case 's':
		return error_set(error, -EINVAL,
				 "--socket has no meaning here; for a second panel, use -p NAME");
	case 'u':
		request->user = optarg;
		return getpwnam(optarg) ? 0
					: error_set(error, -EINVAL, "there is no user %s", optarg);
	case 'c':
		request->target.given_config = optarg;
		return 0;
	case 'p':
		request->target.instance = optarg;
		return 0;
	case '?':
		return error_set(error, -EINVAL, "see \"epctl setup --help\"");
	default:
		request->help |= flag == 'h';
		request->list |= flag == 'l';
		request->yes |= flag == 'y';
		request->no_start |= flag == 'n';
		request->dry_run |= flag == 'd';
		return 0;
	}
}

static int read_flags(int argc, char **argv, struct request *request, struct error *error)
{
	static const struct option flags[] = {
		{"model", required_argument, NULL, 'm'},
		{"panel", required_argument, NULL, 'm'},
		{"board", required_argument, NULL, 'b'},
		{"backend", required_argument, NULL, 'B'},
		{"rotate", required_argument, NULL, 'r'},
		{"set", required_argument, NULL, 'o'},
		{"user", required_argument, NULL, 'u'},
		{"config", required_argument, NULL, 'c'},
		{"instance", required_argument, NULL, 'p'},
		{"socket", required_argument, NULL, 's'},
		{"list", no_argument, NULL, 'l'},
		{"yes", no_argument, NULL, 'y'},
		{"no-start", no_argument, NULL, 'n'},
		{"dry-run", no_argument, NULL, 'd'},
		{"help", no_argument, NULL, 'h'},
		{0},
	};

	argv[0] = "epctl setup";
	for (int flag; (flag = getopt_long(argc, argv, "o:c:p:yh", flags, NULL)) != -1;)
		if (take_flag(request, flag, error) < 0)
			return -EINVAL;
	if (optind < argc)
		return error_set(error, -EINVAL,
				 "\"%.60s\" is not a flag; for a panel, use --model", argv[optind]);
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

static int fill_draft(const struct request *request, struct draft *draft, struct error *error)
{
	bool has_bus = sets(request, "bus.board") || sets(request, "bus.backend");
	struct config now;
	int r = 0;

	for (size_t i = 0; i < request->setting_count && r >= 0; i++)
		r = draft_set(draft, request->settings[i].key, request->settings[i].value, error);
	(void)draft_read(draft, &now, NULL);

	if (r >= 0 && request->interactive && !sets(request, "panel.model"))
		r = questions_ask_panel(draft, &now, error);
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
	    !(request->interactive && questions_confirm("Let %s post without sudo", user)))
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
	if (!request->yes && !(request->interactive && questions_confirm("SPI is off. Turn it on")))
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
		fputs(usage, stdout);
	else if (r >= 0 && request.list)
		questions_list_choices();
	else if (r >= 0)
		r = set_up(&request, &draft, &error);
	buffer_clear(&draft.text);
	if (r >= 0)
		return EXIT_SUCCESS;

	fflush(stdout);
	fprintf(stderr, "epctl setup: %s\n", error.message);
	return r == -EINVAL ? EXIT_USAGE : EXIT_PROBLEM;
}
