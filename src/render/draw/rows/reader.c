#include "render/draw/rows/reader.h"

#include <stdarg.h>
#include <stdio.h>

void reader_warn(const struct reader *reader, const char *format, ...)
{
	char message[sizeof(reader->warnings->messages[0])];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	warnings_add(reader->warnings, "%s: %s", reader->where, message);
}
