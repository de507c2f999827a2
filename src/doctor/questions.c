#include "doctor/questions.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "base/text.h"
#include "config/boards.h"
#include "panel/catalog.h"

#define MENU_MAX 128
#define SIMULATOR "sim"

struct menu {
	char names[MENU_MAX][PROFILE_NAME_SIZE];
	int count;
	bool numbered;
};

static void add_choice(struct menu *menu, const char *name, const char *detail)
{
	if (menu->count == MENU_MAX)
		return;
	snprintf(menu->names[menu->count++], PROFILE_NAME_SIZE, "%s", name);
	if (menu->numbered)
		printf("%3d", menu->count);
	printf("  %-21s %s\n", name, detail);
}

static void on_profile(const struct profile *profile, const struct error *problem, void *context)
{
	char detail[PROFILE_TEXT_SIZE + 32];
	char size[24];

	if (!profile) {
		fprintf(stderr, "epctl setup: %s\n", problem->message);
		return;
	}
	snprintf(size, sizeof(size), "%dx%d", profile->width, profile->height);
	snprintf(detail, sizeof(detail), "%-8s %s", size, profile->title);
	add_choice(context, profile->model, detail);
}

static void list_panels(struct menu *menu)
{
	struct error error = {0};

	printf("Panels:\n");
	if (profile_list(on_profile, menu, &error) < 0)
		fprintf(stderr, "epctl setup: %s\n", error.message);
}

static void list_boards(struct menu *menu)
{
	printf("Boards:\n");
	for (size_t i = 0; i < board_names.count; i++)
		add_choice(menu, boards[i].name, boards[i].title);
}

void questions_list_choices(void)
{
	struct menu menu = {.numbered = false};

	list_panels(&menu);
	printf("\n");
	menu.count = 0;
	list_boards(&menu);
}

/* A number picks from `menu`, if there is one. */
static int ask(const char *question, const char *fallback, const struct menu *menu,
	       char answer[CONFIG_PATH_SIZE], struct error *error)
{
	char line[CONFIG_PATH_SIZE];
	int number = 0;

	do {
		printf(*fallback ? "%s [%s]: " : "%s%s: ", question, fallback);
		fflush(stdout);
		if (!fgets(line, sizeof(line), stdin)) {
			printf("\n");
			return error_set(error, -ECANCELED, "no answer came; nothing was changed");
		}
		const char *text = text_trim(line);
		if (menu && parse_int(text, 1, menu->count, &number, NULL) >= 0)
			text = menu->names[number - 1];
		snprintf(answer, CONFIG_PATH_SIZE, "%s", *text ? text : fallback);
	} while (!*answer);
	return 0;
}

int questions_ask_panel(struct draft *draft, const struct config *now, struct error *error)
{
	struct menu menu = {.numbered = true};
	char answer[CONFIG_PATH_SIZE];
	struct profile profile;

	list_panels(&menu);
	while (ask("Which panel", now->panel.model, &menu, answer, error) >= 0) {
		if (profile_load(answer, &profile, error) >= 0) {
			printf("\n");
			return draft_set(draft, "panel.model", answer, error);
		}
		printf("%s\n", error->message);
	}
	return -ECANCELED;
}

static int ask_key(struct draft *draft, const char *question, const char *key, const char *fallback,
		   struct error *error)
{
	char answer[CONFIG_PATH_SIZE];

	while (ask(question, fallback, NULL, answer, error) >= 0) {
		if (draft_set(draft, key, answer, error) >= 0)
			return 0;
		printf("%s\n", error->message);
	}
	return -ECANCELED;
}

static int ask_pins(struct draft *draft, const struct config_bus *now, struct error *error)
{
	char text[CONFIG_PIN_TEXT_SIZE];

	int r = ask_key(draft, "GPIO number of RST", "bus.reset",
			config_format_pin(text, &now->reset), error);
	if (r >= 0)
		r = ask_key(draft, "GPIO number of DC", "bus.dc", config_format_pin(text, &now->dc),
			    error);
	if (r >= 0)
		r = ask_key(draft, "GPIO number of BUSY", "bus.busy",
			    config_format_pin(text, &now->busy), error);
	if (r >= 0)
		r = ask_key(draft, "GPIO number of PWR, or none", "bus.power",
			    config_format_pin(text, &now->power), error);
	return r;
}

int questions_ask_board(struct draft *draft, const struct config *now, struct error *error)
{
	const char *fallback = now->bus.backend == BACKEND_SIM ? SIMULATOR : now->bus.board;
	struct menu menu = {.numbered = true};
	char answer[CONFIG_PATH_SIZE];

	list_boards(&menu);
	add_choice(&menu, SIMULATOR, "No hardware: the simulator");
	while (ask("Which board", fallback, &menu, answer, error) >= 0) {
		bool simulated = name_equal(answer, SIMULATOR);
		if (!simulated && draft_set(draft, "bus.board", answer, error) < 0) {
			printf("%s\n", error->message);
			continue;
		}
		int r = draft_set(draft, "bus.backend", simulated ? SIMULATOR : "spidev", error);
		if (r >= 0 && name_equal(answer, "custom"))
			r = ask_pins(draft, &now->bus, error);
		printf("\n");
		return r;
	}
	return -ECANCELED;
}

int questions_ask_rotation(struct draft *draft, const struct config *now, struct error *error)
{
	char degrees[16];

	snprintf(degrees, sizeof(degrees), "%d", now->panel.mounting.rotate);
	return ask_key(draft, "Turn the picture clockwise by 0, 90, 180 or 270", "panel.rotate",
		       degrees, error);
}

bool questions_confirm(const char *format, ...)
{
	static const char *const words[] = {"n", "y", "no", "yes"};
	char question[256];
	char answer[CONFIG_PATH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(question, sizeof(question), format, arguments);
	va_end(arguments);
	while (ask(question, "yes", NULL, answer, NULL) >= 0) {
		int index = names_find(NAMES(words), answer);
		if (index >= 0)
			return index % 2 == 1;
	}
	return false;
}
