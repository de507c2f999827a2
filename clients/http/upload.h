/* The body of a POST, as it arrives. It goes straight into a memfd, so a photo is
 * never copied on its way to the daemon. */
#pragma once

#include "http/state.h"

struct upload;

/* -E2BIG if the headers announce too much. The caller frees *ret with upload_free(). */
int upload_new(struct server *server, struct MHD_Connection *connection, struct upload **ret,
	       struct error *error);
void upload_free(struct upload *upload);
DEFINE_CLEANUP(struct upload *, upload_free)

/* Takes the next bytes. A failure is kept for upload_finish(), since the library cannot answer in
 * the middle of a body. False once the sender is so far past the limit that waiting is pointless.
 */
bool upload_feed(struct upload *upload, const char *data, size_t length);

/* Hands it all to post_read(). */
int upload_finish(struct upload *upload, bool is_foreign, struct request *request,
		  struct error *error);
