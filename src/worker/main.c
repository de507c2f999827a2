/* epaperd-render: decodes, draws and quantises for the daemon, one job at a time, until the daemon
 * closes the socket. It is confined, and the daemon kills it if a job takes too long. */

#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/io.h"
#include "base/text.h"
#include "render/drawcustom/service.h"
#include "worker/confine.h"
#include "worker/wire.h"

static int make_frame(struct wire_job *header, struct buffer *json, int fd, struct frame **ret,
		      struct wire_result *result)
{
	CLEANUP(cJSON_Delete) cJSON *value = NULL;
	CLEANUP(canvas_free) struct canvas *canvas = NULL;
	struct render_job *job = &header->job;
	struct error *error = &result->error;
	struct stat status;

	if (fd >= 0 && (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode)))
		return error_set(
			error, -EINVAL,
			"the passed descriptor is not a regular file or a memfd; copy a pipe "
			"into a memfd first, as epctl does");

	const char *warning = text_code_page_warning(json->data, json->length);
	if (warning)
		warnings_add(&result->warnings, "%s", warning);
	int r = json_parse(json->data, json->length, &value, error);
	if (r < 0)
		return error_prefix(error, r, "%s", content_names[job->content]);
	buffer_clear(json);

	if (job->content == CONTENT_DRAWCUSTOM)
		r = drawcustom_read_service(value, header->is_preview, &job->options, error);
	if (r >= 0)
		r = render_content(job, value, fd, &canvas, &result->warnings, error);
	if (r < 0)
		return r;
	return render_frame(job, canvas, ret, &result->warnings, error);
}

static int send_result(struct wire_result *result, struct frame *frame)
{
	const struct iovec head = {result, sizeof(*result)};
	const struct iovec body = result->error.number == 0
					  ? (struct iovec){frame->inks, frame_pixels(frame)}
					  : (struct iovec){0};

	for (size_t sent = 0; sent < head.iov_len + body.iov_len;) {
		ssize_t count = io_send_pair(WORKER_FD, head, body, sent, -1);
		if (count < 0)
			return (int)count;
		sent += (size_t)count;
	}
	return 0;
}

/* Returns 1 after a job, 0 when the daemon has no more, or a negative errno. */
static int serve_one(unsigned confinement)
{
	CLEANUP(buffer_clear) struct buffer json = {0};
	CLEANUP(frame_free) struct frame *frame = NULL;
	CLEANUP(close) int fd = -1;
	struct wire_result result = {.confinement = confinement};
	struct wire_job header;

	ssize_t count = io_receive(WORKER_FD, &header, sizeof(header), &fd);
	if (count <= 0)
		return (int)count;
	int r = io_read_exactly(WORKER_FD, (char *)&header + count, sizeof(header) - (size_t)count);
	if (r >= 0)
		r = buffer_reserve(&json, header.json_length);
	if (r >= 0)
		r = io_read_exactly(WORKER_FD, json.data, header.json_length);
	if (r < 0)
		return r;
	json.length = header.json_length;

	r = make_frame(&header, &json, fd, &frame, &result);
	result.error.number = MIN(r, 0);
	r = send_result(&result, frame);
	return r < 0 ? r : 1;
}

int main(int argc, char **argv)
{
	int memory_mib = 0;
	int r = 0;

	if (argc > 1 && strcmp(argv[1], WORKER_VERSION) != 0 && argv[1][0] != '-')
		return WORKER_EXIT_MISMATCH;
	if (argc != 4 || parse_int(argv[3], 1, INT32_MAX, &memory_mib, NULL) < 0) {
		fputs(WORKER_PROGRAM " is started by epaperd; it is not for running by hand.\n",
		      stderr);
		return 2;
	}
	/* Keep a job's canvases for the next, rather than fault their pages in again. */
	mallopt(M_MMAP_THRESHOLD, (int)(8 * MEBIBYTE));
	mallopt(M_TRIM_THRESHOLD, (int)(16 * MEBIBYTE));

	unsigned confinement = confine(memory_mib, argv[2]);
	do
		r = serve_one(confinement);
	while (r > 0);
	return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
