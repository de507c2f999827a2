#include "http/upload.h"

#include <string.h>
#include <sys/mman.h>

#include "base/io.h"
#include "http/form.h"
#include "http/post.h"

#define FORM_BUFFER_BYTES 16384

struct field {
	char *name;
	struct buffer value;
};

struct upload {
	struct server *server;
	struct MHD_Connection *connection;
	struct MHD_PostProcessor *multipart;
	uint64_t received;
	size_t buffered; /* its share of server->buffered_bytes */
	int fd;		 /* the body, or the file of a form; -1 while there is none */
	size_t length;
	struct field fields[FORM_FIELDS_MOST];
	size_t field_count;
	struct error error;
};

static const char *header(const struct upload *upload, const char *name)
{
	const char *value = MHD_lookup_connection_value(upload->connection, MHD_HEADER_KIND, name);

	return value ? value : "";
}

static int too_large(struct error *error)
{
	return error_set(error, -E2BIG, "the body is larger than the limit of %zu MiB",
			 LIMIT_REQUEST_BYTES / MEBIBYTE);
}

static int append_body(struct upload *upload, const char *data, size_t length)
{
	if (upload->fd < 0)
		upload->fd = client_memfd("", 0, &upload->error);
	if (upload->fd < 0)
		return upload->fd;
	upload->length += length;
	return io_write_all(upload->fd, data, length) < 0 ? error_no_memory(&upload->error) : 0;
}

static int append_field(struct upload *upload, const char *name, bool first, const char *data,
			size_t length)
{
	struct field *field = &upload->fields[MAX(upload->field_count, 1) - 1];

	/* The library may report the start of a field twice, at first with no bytes. */
	if (!field->name || strcmp(field->name, name) != 0 || (first && field->value.length > 0)) {
		if (upload->field_count == FORM_FIELDS_MOST)
			return error_set(&upload->error, -E2BIG,
					 "the form has more than the limit of %d fields",
					 FORM_FIELDS_MOST);
		field = &upload->fields[upload->field_count++];
		field->name = strdup(name);
	}
	if (!field->name || buffer_append(&field->value, data, length) < 0)
		return error_no_memory(&upload->error);
	return 0;
}

/* A part with a file name is the body, whatever its field is called, unless that name says how to
 * read it: `curl -F text=@notes.json` shows the file as text. */
static enum MHD_Result on_part(void *userdata, UNUSED enum MHD_ValueKind kind, const char *name,
			       const char *file_name, UNUSED const char *type,
			       UNUSED const char *encoding, const char *data, uint64_t offset,
			       size_t length)
{
	struct upload *upload = userdata;
	int r = 0;

	name = name ? name : "file";
	int content = names_find(NAMES(content_names), name);
	bool is_body =
		content == CONTENT_IMAGE || name_equal(name, "file") || (file_name && content < 0);
	if (!is_body)
		r = append_field(upload, name, offset == 0, data, length);
	else if (length > 0 && offset == 0 && upload->length > 0)
		r = error_set(&upload->error, -EINVAL,
			      "the form has two files; send one at a time");
	else if (length > 0)
		r = append_body(upload, data, length);
	return r < 0 ? MHD_NO : MHD_YES;
}

int upload_new(struct server *server, struct MHD_Connection *connection, struct upload **ret,
	       struct error *error)
{
	CLEANUP(upload_free) struct upload *upload = malloc(sizeof(*upload));
	if (!upload)
		return error_no_memory(error);
	*upload = (struct upload){.server = server, .connection = connection, .fd = -1};

	if (strtoull(header(upload, "Content-Length"), NULL, 10) > LIMIT_REQUEST_BYTES)
		return too_large(error);
	const char *encoding = header(upload, "Content-Encoding");
	if (*encoding && !name_equal(encoding, "identity"))
		return error_set(error, -EINVAL,
				 "a compressed body is not taken; send it as it is");
	/* Without a boundary it is no form, only a wrong label. */
	if (post_has_type(connection, "multipart/form-data") &&
	    strstr(header(upload, "Content-Type"), "boundary=")) {
		upload->multipart =
			MHD_create_post_processor(connection, FORM_BUFFER_BYTES, on_part, upload);
		if (!upload->multipart)
			return error_set(error, -EINVAL,
					 "the form's boundary must have 2 to 70 characters");
	}
	*ret = TAKE_PTR(upload);
	return 0;
}

static void drop_bytes(struct upload *upload)
{
	if (upload->multipart)
		MHD_destroy_post_processor(TAKE_PTR(upload->multipart));
	for (size_t i = 0; i < upload->field_count; i++) {
		free(TAKE_PTR(upload->fields[i].name));
		buffer_clear(&upload->fields[i].value);
	}
	upload->field_count = 0;
	close_cleanup(&upload->fd);
	upload->server->buffered_bytes -= upload->buffered;
	upload->buffered = 0;
}

void upload_free(struct upload *upload)
{
	drop_bytes(upload);
	free(upload);
}

static int broken_form(struct upload *upload)
{
	if (upload->error.number < 0)
		return upload->error.number;
	return error_set(&upload->error, -EINVAL,
			 "the form is cut off, or its boundary is not the one in Content-Type");
}

static int take(struct upload *upload, const char *data, size_t length)
{
	if (upload->received > LIMIT_REQUEST_BYTES)
		return too_large(&upload->error);
	if (upload->received > LIMIT_SMALL_REQUEST_BYTES &&
	    upload->server->buffered_bytes + length > LIMIT_BUFFERED_BYTES)
		return error_set(&upload->error, -EBUSY,
				 "other uploads fill the limit of %zu MiB; try again in a moment",
				 LIMIT_BUFFERED_BYTES / MEBIBYTE);
	upload->buffered += length;
	upload->server->buffered_bytes += length;
	if (!upload->multipart)
		return append_body(upload, data, length);
	return MHD_post_process(upload->multipart, data, length) == MHD_YES ? 0
									    : broken_form(upload);
}

bool upload_feed(struct upload *upload, const char *data, size_t length)
{
	upload->received += length;
	if (upload->error.number == 0 && take(upload, data, length) < 0)
		drop_bytes(upload);
	return upload->received <= 2 * (uint64_t)LIMIT_REQUEST_BYTES;
}

int upload_finish(struct upload *upload, bool is_foreign, struct request *request,
		  struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *form = cJSON_CreateObject();
	int r = form ? 0 : error_no_memory(error);

	if (upload->multipart && MHD_destroy_post_processor(TAKE_PTR(upload->multipart)) != MHD_YES)
		broken_form(upload);
	if (upload->error.number < 0) {
		*error = upload->error;
		return error->number;
	}
	/* A browser sends every field of a form, filled in or not. */
	for (const struct field *field = upload->fields;
	     field < upload->fields + upload->field_count && r >= 0; field++)
		if (field->value.length > 0)
			r = form_add(form, field->name, field->value.data, field->value.length,
				     error);
	if (r < 0)
		return r;

	void *data = upload->length > 0
			     ? mmap(NULL, upload->length, PROT_READ, MAP_PRIVATE, upload->fd, 0)
			     : NULL;
	if (data == MAP_FAILED)
		return error_no_memory(error);
	const struct post post = {
		upload->connection,
		{.data = data ? data : "", .length = upload->length, .fd = upload->fd},
		form,
		is_foreign};
	r = post_read(&post, request, error);
	if (data)
		munmap(data, upload->length);
	return r;
}
