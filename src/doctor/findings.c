#include "doctor/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define MESSAGE_SIZE 1024
#define TOPIC_WIDTH 7
#define INDENT 17
#define LINE_WIDTH 80

static const struct {
	const char *name, *shown, *color;
} verdicts[] = {
	[VERDICT_OK] = {"ok", "ok", "\033[32m"},
	[VERDICT_SKIPPED] = {"skipped", "skipped", "\033[2m"},
	[VERDICT_WARNING] = {"warning", "warning", "\033[33m"},
	[VERDICT_PROBLEM] = {"problem", "PROBLEM", "\033[1;31m"},
};

/* A command in quotes counts as one word, so that it can be copied whole. */
static size_t word_length(const char *text)
{
	const char *quote = strchr("\"`", text[0]) ? strchr(text + 1, text[0]) : NULL;
	size_t quoted = quote ? (size_t)(quote - text) : 0;

	return quoted + strcspn(text + quoted, " ");
}

static void print_wrapped(const char *text)
{
	size_t column = INDENT;

	while (*text) {
		size_t length = word_length(text);
		if (column > INDENT && column + 1 + length > LINE_WIDTH) {
			printf("\n%*s", INDENT, "");
			column = INDENT;
		}
		column += (size_t)printf("%s%.*s", column > INDENT ? " " : "", (int)length, text);
		text += length + strspn(text + length, " ");
	}
	putchar('\n');
}

void findings_add(struct findings *findings, enum verdict verdict, const char *topic,
		  const char *format, ...)
{
	char raw[MESSAGE_SIZE];
	char message[MESSAGE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	text_copy_line(message, sizeof(message), raw);
	findings->problems += verdict == VERDICT_PROBLEM;
	findings->warnings += verdict == VERDICT_WARNING;

	if (findings->list) {
		cJSON *item = cJSON_CreateObject();
		cJSON_AddStringToObject(item, "topic", topic);
		cJSON_AddStringToObject(item, "verdict", verdicts[verdict].name);
		cJSON_AddStringToObject(item, "message", message);
		cJSON_AddItemToArray(findings->list, item);
		return;
	}

	bool color = isatty(STDOUT_FILENO) && !getenv("NO_COLOR");
	printf("%s%-7s%s  %-7s ", color ? verdicts[verdict].color : "", verdicts[verdict].shown,
	       color ? "\033[0m" : "", topic);
	if (strlen(topic) > TOPIC_WIDTH)
		printf("\n%*s", INDENT, "");
	print_wrapped(message);
	fflush(stdout);
}
