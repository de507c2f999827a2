/* The files that a command names. "-" is standard input. Each error starts with the file's name. */
#pragma once

#include "protocol/document.h"

/* The name to use in a message. */
const char *input_name(const char *path);

/* A descriptor of a regular file or memfd that holds the picture. The caller closes it. */
int input_picture(const char *path, struct error *error);

/* The file as UTF-8, whatever it was saved in. The caller frees *ret. */
int input_text(const char *path, char **ret, struct error *error);

bool input_is_blank(const char *text);

/* Parses what input_text() gave for `path`, as JSON or YAML. The caller frees *ret with
 * cJSON_Delete(). */
int input_parse(const char *path, const char *text, cJSON **ret, struct error *error);

/* Sets a member of `object` to a word of the command line, in UTF-8 whatever the locale. */
int input_set_string(cJSON *object, const char *key, const char *word, struct error *error);

/* Sets a member of `object`. It takes `value` over, and NULL for either is -ENOMEM. */
int input_set(cJSON *object, const char *key, cJSON *value, struct error *error);
