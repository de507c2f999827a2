/* What a POST says, in its body, its form, its query and its headers, to a request. */
#pragma once

#include <microhttpd.h>

#include "bridge/body.h"

struct post {
	struct MHD_Connection *connection;
	struct body body;  /* the bytes, or the file of a multipart form */
	const cJSON *form; /* the other fields of a multipart form */
	bool is_foreign;   /* its path is one that only a notifier's client makes */
};

/* Sets the body, then the form's fields, then the query's. */
int post_read(const struct post *post, struct request *request, struct error *error);

bool post_has_type(struct MHD_Connection *connection, const char *type);
