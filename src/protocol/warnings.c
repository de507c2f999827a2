#include "protocol/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void warnings_add(struct warnings *warnings, const char *format, ...)
{
	char raw[sizeof(warnings->messages[0])];
	char message[sizeof(raw)];
	va_list arguments;

	if (!warnings)
		return;
	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	text_copy_line(message, sizeof(message), raw);

	for (unsigned i = 0; i < warnings->count; i++)
		if (strcmp(warnings->messages[i], message) == 0)
			return;
	if (warnings->count < WARNINGS_MAX) {
		text_copy_line(warnings->messages[warnings->count++], sizeof(message), message);
		return;
	}
	warnings->dropped++;
	snprintf(warnings->messages[WARNINGS_MAX - 1], sizeof(message), "and %u more warnings",
		 warnings->dropped + 1);
}
