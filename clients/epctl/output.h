/* Printing replies. What other clients wrote, such as a layer's name, never reaches the terminal
 * as an escape sequence. */
#pragma once

#include "protocol/json.h"

/* "epctl: PREFIXmessage" on standard error. */
void output_problem(const char *prefix, const char *message);

/* The reply's warnings, on standard error. */
void output_warnings(const cJSON *reply);

/* One line of JSON on standard output. */
int output_json(const cJSON *reply, struct error *error);

/* Whether standard output is a terminal that may be sent colours. */
bool output_has_color(void);

/* The width and height of the terminal on `fd`, or 0 if it is none. */
unsigned output_columns(int fd);
unsigned output_lines(int fd);

/* Members of a reply, with "" or 0 for one that is absent. The texts live as long as the block
 * that holds the call. */
#define FIELD_SIZE 600
#define FIELD_TEXT(object, name) field_text((char[FIELD_SIZE]){0}, object, name)
#define FIELD_DURATION(object, name) field_duration((char[DURATION_TEXT_SIZE]){0}, object, name)
const char *field_text(char out[FIELD_SIZE], const cJSON *object, const char *name);
const char *field_duration(char out[DURATION_TEXT_SIZE], const cJSON *object, const char *name);
double field_number(const cJSON *object, const char *name);
bool field_true(const cJSON *object, const char *name);

/* "full", "fast", "grey" or "partial". An older daemon names no waveform. */
#define WAVEFORM_TEXT(refresh)                                                                     \
	FIELD_TEXT(refresh, json_member(refresh, "waveform") ? "waveform" : "refresh")

/* "partial refresh, 412 pixels; small change", from a reply, an event or `last_refresh`. */
#define REFRESH_TEXT(refresh) refresh_text((char[FIELD_SIZE]){0}, refresh)
const char *refresh_text(char out[FIELD_SIZE], const cJSON *refresh);
