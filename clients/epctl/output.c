#include "epctl/output.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/text.h"

void output_problem(const char *prefix, const char *message)
{
	char line[1024];

	text_copy_line(line, sizeof(line), message);
	fprintf(stderr, "epctl: %s%s\n", prefix, line);
}

void output_warnings(const cJSON *reply)
{
	const cJSON *warnings = json_member(reply, "warnings");

	for (const cJSON *item = warnings ? warnings->child : NULL; item; item = item->next)
		if (cJSON_IsString(item))
			output_problem("warning: ", item->valuestring);
}

int output_json(const cJSON *reply, struct error *error)
{
	CLEANUP(free) char *text = cJSON_PrintUnformatted(reply);

	if (!text)
		return error_no_memory(error);
	puts(text);
	return 0;
}

bool output_has_color(void)
{
	const char *no_color = getenv("NO_COLOR");
	const char *terminal = getenv("TERM");

	return isatty(STDOUT_FILENO) && !(no_color && no_color[0]) &&
	       !(terminal && strcmp(terminal, "dumb") == 0);
}

unsigned output_columns(int fd)
{
	struct winsize size = {0};

	if (ioctl(fd, TIOCGWINSZ, &size) < 0)
		return 0;
	return size.ws_col > 0 ? size.ws_col : 80; /* a serial line does not know */
}

unsigned output_lines(int fd)
{
	struct winsize size = {0};

	return ioctl(fd, TIOCGWINSZ, &size) < 0 ? 0 : size.ws_row;
}

const char *field_text(char out[FIELD_SIZE], const cJSON *object, const char *name)
{
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = json_text(json_member(object, name), scratch);
	text_copy_line(out, FIELD_SIZE, text ? text : "");
	return out;
}

double field_number(const cJSON *object, const char *name)
{
	const cJSON *value = json_member(object, name);

	return cJSON_IsNumber(value) ? value->valuedouble : 0;
}

const char *field_duration(char out[DURATION_TEXT_SIZE], const cJSON *object, const char *name)
{
	double seconds = field_number(object, name);
	uint64_t tenths = (uint64_t)(CLAMP(seconds, 0, 1e12) * 10 + 0.5);

	return format_duration(out, tenths * (USEC_PER_SEC / 10));
}

bool field_true(const cJSON *object, const char *name)
{
	return cJSON_IsTrue(json_member(object, name));
}

const char *refresh_text(char out[FIELD_SIZE], const cJSON *refresh)
{
	double pixels = field_number(refresh, "changed_pixels");
	const char *reason = FIELD_TEXT(refresh, "reason");
	char count[32] = "";

	if (pixels > 0)
		snprintf(count, sizeof(count), ", %.9g pixel%s", pixels, pixels > 1 ? "s" : "");
	snprintf(out, FIELD_SIZE, "%.20s refresh%s%s%.300s", WAVEFORM_TEXT(refresh), count,
		 reason[0] ? "; " : "", reason);
	return out;
}
