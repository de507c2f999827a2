#include "sim/trace.h"

#include <stdarg.h>

#include "base/error.h"

static void finish_line(struct trace *trace)
{
	if (trace->line != TRACE_LINE_NONE)
		fputc('\n', trace->file);
	trace->line = TRACE_LINE_NONE;
}

static void start_line(struct trace *trace, const char *word)
{
	finish_line(trace);
	fputs(word, trace->file);
	trace->line = TRACE_LINE_COMMAND;
}

void trace_note(struct trace *trace, const char *format, ...)
{
	va_list arguments;

	if (!trace->file)
		return;
	start_line(trace, "");
	va_start(arguments, format);
	vfprintf(trace->file, format, arguments);
	va_end(arguments);
	finish_line(trace);
}

void trace_command(struct trace *trace, uint8_t code)
{
	if (!trace->file)
		return;
	start_line(trace, "cmd ");
	fprintf(trace->file, "%02x", code);
}

void trace_data(struct trace *trace, const uint8_t *data, size_t length)
{
	static const char digits[] = "0123456789abcdef";

	if (!trace->file || length == 0)
		return;
	if (trace->line == TRACE_LINE_NONE)
		start_line(trace, "data");
	if (trace->line == TRACE_LINE_COMMAND)
		fputc(' ', trace->file);
	trace->line = TRACE_LINE_DATA;
	for (size_t i = 0; i < length; i++) {
		putc_unlocked(digits[data[i] >> 4], trace->file);
		putc_unlocked(digits[data[i] & 15], trace->file);
	}
}

void trace_read(struct trace *trace, const uint8_t *data, size_t length)
{
	if (!trace->file)
		return;
	start_line(trace, "read");
	trace_data(trace, data, length);
	finish_line(trace);
}

int trace_flush(struct trace *trace, bool end_line)
{
	int r;

	if (!trace->file)
		return 0;
	if (end_line)
		finish_line(trace);
	if (fflush(trace->file) == 0 && !ferror(trace->file))
		return 0;
	r = negative_errno();
	trace_close(trace);
	return r;
}

void trace_close(struct trace *trace)
{
	if (!trace->file)
		return;
	finish_line(trace);
	fclose(TAKE_PTR(trace->file));
}
