/* cJSON, with its traps closed and with values as templates produce them: "12" is a number and
 * "true" a boolean. Getters return 0, or -EINVAL with a message that the caller prefixes with the
 * name of the value. */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

#include "base/names.h"
#include "base/parse.h"

DEFINE_CLEANUP(cJSON *, cJSON_Delete)

/* Parses exactly one value, in any encoding that text_decode() reads. Values and depth are counted
 * first (-E2BIG); a syntax error (-EINVAL) is given with its line and column. Strings come out as
 * valid UTF-8, with \u0000 read as U+FFFD. The caller frees *ret with cJSON_Delete().
 *
 * A whole number that is written as 21.0 has that as its valuestring: drawcustom shows it so. */
int json_parse(const void *data, size_t length, cJSON **ret, struct error *error);

/* On one line, with 21.0 still 21.0. The caller frees it. NULL without memory. */
char *json_print(const cJSON *value);

/* The member whose key is name_equal() to `name`. NULL if it is absent or null, or if `object` is
 * no object. */
const cJSON *json_member(const cJSON *object, const char *name);

/* "a string", "an array" and so on, for messages. "nothing" for NULL. */
const char *json_type_name(const cJSON *value);

int json_number(const cJSON *value, double *ret, struct error *error); /* always finite */
int json_int(const cJSON *value, int low, int high, int *ret, struct error *error);
int json_bool(const cJSON *value, bool *ret, struct error *error);
int json_duration(const cJSON *value, uint64_t *ret_us, struct error *error);

/* The index of the word in `names`, as names_lookup() gives it. */
int json_choice(const cJSON *value, struct names names, const char *what, struct error *error);

/* A string as it is, or a number or boolean written into `scratch`. NULL for any other value. */
#define JSON_SCRATCH_SIZE 32
const char *json_text(const cJSON *value, char scratch[JSON_SCRATCH_SIZE]);
