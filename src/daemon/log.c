#include "daemon/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/text.h"

/* How long a reader of standard error that has kept up so far may hold the daemon up. */
#define READER_PATIENCE_MS 100

/* A process has one log. */
static int lowest_priority = LOG_INFO;
static bool to_journal;
static unsigned lost_lines;

/* systemd.exec(5): $JOURNAL_STREAM is inherited, so it counts only if it names standard error. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

void log_open(bool verbose)
{
	lowest_priority = verbose ? LOG_DEBUG : LOG_INFO;
	to_journal = stderr_is_journal();
}

void log_add_field(struct log_fields *fields, const char *format, ...)
{
	va_list arguments;

	if (fields->count == ARRAY_SIZE(fields->items))
		return;
	va_start(arguments, format);
	vsnprintf(fields->items[fields->count++], sizeof(fields->items[0]), format, arguments);
	va_end(arguments);
}

static struct iovec vector_of(const char *text)
{
	return (struct iovec){.iov_base = (void *)text, .iov_len = strlen(text)};
}

static int send_to_journal(int priority, const struct log_fields *fields, const char *message)
{
	struct iovec vectors[3 + ARRAY_SIZE(fields->items)];
	char level[24];
	int count = 0;

	snprintf(level, sizeof(level), "PRIORITY=%d", priority);
	vectors[count++] = vector_of(message);
	vectors[count++] = vector_of(level);
	vectors[count++] = vector_of("SYSLOG_IDENTIFIER=epaperd");
	for (unsigned i = 0; fields && i < fields->count; i++)
		vectors[count++] = vector_of(fields->items[i]);
	return sd_journal_sendv(vectors, count);
}

/* A pipe that nobody reads, or a terminal after Ctrl-S, would stop the daemon in mid-refresh. */
static void send_to_stderr(int priority, const char *line)
{
	struct pollfd reader = {.fd = STDERR_FILENO, .events = POLLOUT};
	char gap[96] = "";

	if (poll(&reader, 1, lost_lines > 0 ? 0 : READER_PATIENCE_MS) == 0) {
		lost_lines++;
		return;
	}
	if (lost_lines > 0)
		snprintf(gap, sizeof(gap),
			 "epaperd: warning: %u lines were lost while nothing read the log\n",
			 lost_lines);
	lost_lines = 0;
	fprintf(stderr, "%sepaperd: %s%s\n", gap,
		priority <= LOG_ERR	  ? "error: "
		: priority == LOG_WARNING ? "warning: "
					  : "",
		line);
}

void log_with(int priority, const struct log_fields *fields, const char *format, ...)
{
	char raw[1024];
	char field[sizeof(raw)] = "MESSAGE=";
	char *line = field + strlen(field);
	va_list arguments;

	if (priority > lowest_priority)
		return;
	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	text_copy_line(line, sizeof(field) - strlen(field), raw);

	if (!to_journal || send_to_journal(priority, fields, field) < 0)
		send_to_stderr(priority, line);
}
