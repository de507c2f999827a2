#include "doctor/questions.h"

#include <stdio.h>

#include "config/boards.h"
#include "doctor/prompt.h"

#define BOARDS_MAX 32
#define SIMULATOR "sim"

void questions_list_boards(void)
{
	printf("Boards:\n");
	for (size_t i = 0; i < board_names.count; i++)
		printf("  %-16s %s\n", boards[i].name, boards[i].title);
}

static int ask_key(struct draft *draft, const char *question, const char *key, const char *fallback,
		   struct error *error)
{
	char answer[CONFIG_PATH_SIZE];

	while (prompt_ask(question, fallback, (struct names){0}, answer, error) >= 0) {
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
	size_t count = MIN(board_names.count, BOARDS_MAX);
	const char *names[BOARDS_MAX + 1];
	char answer[CONFIG_PATH_SIZE];

	printf("Boards:\n");
	for (size_t i = 0; i <= count; i++) {
		names[i] = i < count ? boards[i].name : SIMULATOR;
		printf("%3zu  %-16s %s\n", i + 1, names[i],
		       i < count ? boards[i].title : "No hardware: the simulator");
	}
	while (prompt_ask("Which board", fallback, (struct names){names, count + 1, sizeof(*names)},
			  answer, error) >= 0) {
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
