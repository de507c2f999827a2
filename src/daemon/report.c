#include "daemon/report.h"

#include "base/base64.h"
#include "picture/frame_png.h"

void report_seconds(cJSON *object, const char *name, uint64_t duration_us)
{
	/* Rounded up, so that a wait which is not over never reads as 0. */
	uint64_t milliseconds = duration_us / USEC_PER_MSEC + (duration_us % USEC_PER_MSEC != 0);

	if (duration_us == USEC_NEVER)
		cJSON_AddNullToObject(object, name);
	else
		cJSON_AddNumberToObject(object, name, (double)milliseconds / 1000);
}

void report_job(cJSON *object, uint64_t job)
{
	if (job == 0)
		cJSON_AddNullToObject(object, "job");
	else
		cJSON_AddNumberToObject(object, "job", (double)job);
}

void report_text(cJSON *object, const char *name, const char *text)
{
	if (text[0])
		cJSON_AddStringToObject(object, name, text);
	else
		cJSON_AddNullToObject(object, name);
}

void report_refresh(cJSON *object, const struct policy *policy, const struct refresh_record *record)
{
	report_job(object, record->job);
	cJSON_AddStringToObject(object, "refresh", policy_refresh_name(policy, record->waveform));
	cJSON_AddStringToObject(object, "waveform", policy_waveform_name(record->waveform));
	cJSON_AddStringToObject(object, "reason", record->reason);
	cJSON_AddNumberToObject(object, "changed_pixels", (double)record->changed_pixels);
}

static int add_rows(cJSON *object, const struct frame *frame, const struct palette *palette)
{
	char row[LIMIT_PANEL_SIDE + 1] = "";

	cJSON *rows = cJSON_AddArrayToObject(object, "rows");
	for (int y = 0; rows && y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++)
			row[x] = palette->inks[frame->inks[frame_index(frame, x, y)]].letter;
		if (!cJSON_AddItemToArray(rows, cJSON_CreateString(row)))
			return -ENOMEM;
	}
	return rows ? 0 : -ENOMEM;
}

int report_picture(cJSON *object, const struct frame *frame, const struct palette *palette,
		   enum format format)
{
	CLEANUP(buffer_clear) struct buffer png = {0};
	CLEANUP(buffer_clear) struct buffer text = {0};

	cJSON_AddNumberToObject(object, "width", frame->width);
	cJSON_AddNumberToObject(object, "height", frame->height);
	if (format == FORMAT_ROWS)
		return add_rows(object, frame, palette);
	if (frame_to_png(frame, palette, &png) < 0 ||
	    base64_encode(&text, png.data, png.length) < 0)
		return -ENOMEM;
	return cJSON_AddStringToObject(object, "png", text.data) ? 0 : -ENOMEM;
}
