/* The commands that turn their operands into content. Each is a verb's `run`. */
#pragma once

#include "epctl/invocation.h"

int content_show(struct invocation *invocation, struct error *error);
int content_text(struct invocation *invocation, struct error *error);
int content_qr(struct invocation *invocation, struct error *error);
int content_file(struct invocation *invocation, struct error *error); /* named as its verb is */
int content_test_pattern(struct invocation *invocation, struct error *error);

/* Puts a file's value into the request as its content, and takes `value` over. The file may also be
 * a whole request with that content, whose options then yield to the flags. */
int content_adopt(struct invocation *invocation, const char *content, cJSON *value,
		  struct error *error);

/* Opens the picture that goes with the request, unless `path` is NULL. */
int content_attach(struct invocation *invocation, const char *path, struct error *error);
