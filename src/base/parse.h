/* Values written as text, in config files, flags and JSON strings. Blanks around a value and letter
 * case do not matter. Each returns 0, or -EINVAL with a message that the caller prefixes with the
 * name of the value. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* A finite decimal number. */
int parse_number(const char *text, double *ret, struct error *error);

/* A whole number from `low` to `high`, in decimal or with 0x. */
int parse_int(const char *text, int low, int high, int *ret, struct error *error);

/* yes, no, true, false, on, off, 1 or 0. */
int parse_bool(const char *text, bool *ret, struct error *error);

/* 500ms, 30s, 5m, 24h, 7d, sums such as 1h30m, HH:MM:SS, or a bare number of seconds. */
int parse_duration(const char *text, uint64_t *ret_us, struct error *error);

/* The checks of parse_int() and parse_duration(), for a value that is a number already. */
int number_to_int(double number, int low, int high, int *ret, struct error *error);
int seconds_to_duration(double seconds, uint64_t *ret_us, struct error *error);

/* A duration for people, such as "0.3 s", "45 s", "3 min" or "24 h". Returns `out`. */
#define DURATION_TEXT_SIZE 32
const char *format_duration(char out[DURATION_TEXT_SIZE], uint64_t duration_us);
