/* epaperd-doctor, which "epctl doctor" runs. */
#include <getopt.h>
#include <stdio.h>

#include "doctor/checks.h"
#include "doctor/wiring.h"

static const char usage[] =
	"Usage: epctl [-p NAME] [-s SOCKET] doctor [OPTION...]\n"
	"Checks the config, the service, SPI, GPIO, the panel and the fonts, and gives the\n"
	"fix for each problem. It needs no running daemon, and keeps the panel's picture.\n"
	"\n"
	"  -c, --config FILE  check this file, and not the service's\n"
	"      --no-probe     do not drive the wires to see whether BUSY answers\n"
	"      --json         print the findings as one JSON object\n"
	"  -h, --help         print this\n"
	"\n"
	"Exit status: 0 no problem, 1 a problem, 2 wrong usage.\n";

/* An exit status, or -1 to go on. */
static int read_flags(int argc, char **argv, struct checkup *checkup, bool *ret_json)
{
	static const struct option flags[] = {
		{"config", required_argument, NULL, 'c'},
		{"panel", required_argument, NULL, 'p'},
		{"instance", required_argument, NULL, 'p'},
		{"socket", required_argument, NULL, 's'},
		{"no-probe", no_argument, NULL, 'n'},
		{"json", no_argument, NULL, 'j'},
		{"help", no_argument, NULL, 'h'},
		{0},
	};
	struct error error = {0};

	argv[0] = "epctl doctor";
	for (int flag; (flag = getopt_long(argc, argv, "c:p:s:h", flags, NULL)) != -1;) {
		if (flag == 'c') {
			checkup->target.given_config = optarg;
		} else if (flag == 'p') {
			checkup->target.instance = optarg;
		} else if (flag == 's') {
			checkup->target.socket = optarg;
		} else if (flag == 'n') {
			checkup->probe = false;
		} else if (flag == 'j') {
			*ret_json = true;
		} else {
			fputs(flag == 'h' ? usage : "See \"epctl doctor --help\".\n",
			      flag == 'h' ? stdout : stderr);
			return flag == 'h' ? EXIT_SUCCESS : EXIT_USAGE;
		}
	}
	if (optind < argc)
		error_format(&error, -EINVAL, "\"%s\" is not a flag; see --help", argv[optind]);
	if (error.number < 0 || target_resolve(&checkup->target, true, &error) < 0) {
		fprintf(stderr, "epctl doctor: %s\n", error.message);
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
