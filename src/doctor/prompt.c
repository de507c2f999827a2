#include "doctor/prompt.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/parse.h"
#include "base/text.h"

int prompt_ask(const char *question, const char *fallback, struct names choices,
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
		if (choices.count > 0 && parse_int(text, 1, (int)choices.count, &number, NULL) >= 0)
			text = names_at(choices, (size_t)number - 1);
		snprintf(answer, CONFIG_PATH_SIZE, "%s", *text ? text : fallback);
	} while (!*answer);
	return 0;
}

bool prompt_confirm(const char *format, ...)
{
	static const char *const words[] = {"n", "y", "no", "yes"};
	char question[256];
	char answer[CONFIG_PATH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(question, sizeof(question), format, arguments);
	va_end(arguments);
	while (prompt_ask(question, "yes", (struct names){0}, answer, NULL) >= 0) {
		int index = names_find(NAMES(words), answer);
		if (index >= 0)
			return index % 2 == 1;
	}
	return false;
}
