/* epaperd-doctor, which "epctl doctor" runs. */
#include <stdio.h>

#include "base/argv.h"
#include "doctor/checks.h"
#include "doctor/wiring.h"

enum { FLAG_CONFIG, FLAG_NO_PROBE, FLAG_JSON, FLAG_HELP, FLAG_PANEL, FLAG_INSTANCE, FLAG_SOCKET };

/* Those without help are epctl's own, which it passes on. */
static const struct flag flags[] = {
	[FLAG_CONFIG] = {"config", "FILE", "check this file, and not the service's", .letter = 'c'},
	[FLAG_NO_PROBE] = {"no-probe",
			   .help = "do not drive the wires to see whether BUSY answers"},
	[FLAG_JSON] = {"json", .help = "print the findings as one JSON object"},
	[FLAG_HELP] = {"help", NULL, "print this", .letter = 'h'},
	[FLAG_PANEL] = {"panel", "NAME", .letter = 'p'},
	[FLAG_INSTANCE] = {"instance", .argument = "NAME"},
	[FLAG_SOCKET] = {"socket", "PATH", .letter = 's'},
};

static void print_help(void)
{
	puts("Usage: epctl [-p NAME] [-s SOCKET] doctor [OPTION...]\n"
	     "Checks the config, the service, SPI, GPIO, the panel and the fonts, and gives the\n"
	     "fix for each problem. It needs no running daemon, and keeps the panel's picture.\n");
	flags_print(stdout, NAMES(flags));
	puts("\nExit status: 0 no problem, 1 a problem, 2 wrong usage.");
}

/* An exit status, or -1 to go on. */
static int read_flags(int argc, char **argv, struct checkup *checkup, bool *ret_json)
{
	struct argv_reader reader = {NAMES(flags), argv + MIN(argc, 1), .getopt_forms = true};
	struct error error = {0};
	struct argv_item item;

	while (error.number == 0 && argv_next(&reader, &item, &error) > 0) {
		if (!item.flag) {
			error_format(&error, -EINVAL, "\"%s\" is not a flag", item.value);
		} else if (item.index == FLAG_CONFIG) {
			checkup->target.given_config = item.value;
		} else if (item.index == FLAG_PANEL || item.index == FLAG_INSTANCE) {
			checkup->target.instance = item.value;
		} else if (item.index == FLAG_SOCKET) {
			checkup->target.socket = item.value;
		} else if (item.index == FLAG_NO_PROBE) {
			checkup->probe = false;
		} else if (item.index == FLAG_JSON) {
			*ret_json = true;
		} else {
			print_help();
			return EXIT_SUCCESS;
		}
	}
	if (error.number < 0 || target_resolve(&checkup->target, true, &error) < 0) {
		fprintf(stderr, "epctl doctor: %s\nTry \"epctl doctor --help\".\n", error.message);
		return EXIT_USAGE;
	}
	return -1;
}

static void print_json(struct checkup *checkup)
{
	CLEANUP(cJSON_Delete) cJSON *report = cJSON_CreateObject();

	cJSON_AddBoolToObject(report, "ok", checkup->findings.problems == 0);
	cJSON_AddItemToObject(report, "findings", TAKE_PTR(checkup->findings.list));
	wiring_to_json(&checkup->config.bus, cJSON_AddArrayToObject(report, "wiring"));
	CLEANUP(free) char *text = cJSON_PrintUnformatted(report);
	puts(text ? text : "{\"ok\":false}");
}

static void print_summary(const struct checkup *checkup)
{
	unsigned problems = checkup->findings.problems;

	if (problems == 0)
		printf("\nNo problem found.\n");
	else
		printf("\n%u problem%s found.\n", problems, problems == 1 ? "" : "s");
	printf("\nWiring%s:\n", checkup->config_is_good ? "" : ", as far as the config tells");
	wiring_print(&checkup->config.bus);
}

int main(int argc, char **argv)
{
	struct checkup checkup = {.probe = true};
	bool json = false;

	int status = read_flags(argc, argv, &checkup, &json);
	if (status >= 0)
		return status;
	if (json)
		checkup.findings.list = cJSON_CreateArray();

	check_config(&checkup);
	check_daemon(&checkup);
	check_hardware(&checkup);
	check_rendering(&checkup);

	if (json)
		print_json(&checkup);
	else
		print_summary(&checkup);
	cJSON_Delete(checkup.status);
	return checkup.findings.problems > 0 ? EXIT_PROBLEM : EXIT_SUCCESS;
}
