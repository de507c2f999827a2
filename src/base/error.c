#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void error_format(struct error *error, int number, const char *format, ...)
{
	char message[sizeof(error->message)];
	va_list arguments;

	if (!error)
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	error->number = number;
	text_copy_line(error->message, sizeof(error->message), message);
}

void error_format_prefix(struct error *error, int number, const char *format, ...)
{
	char context[sizeof(error->message)];
	va_list arguments;

	if (!error)
		return;
	va_start(arguments, format);
	vsnprintf(context, sizeof(context), format, arguments);
	va_end(arguments);
	error_format(error, number, "%s: %s", context, error->message);
}

const char *error_code_name(int number)
{
	switch (-number) {
	case EINVAL:
		return "bad_request";
	case EBADMSG:
		return "bad_image";
	case E2BIG:
		return "too_large";
	case EBUSY:
		return "busy";
	case EACCES:
		return "denied";
	case EIO:
		return "panel_fault";
	default:
		return "internal";
	}
}
