#include "epctl/input.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "base/io.h"
#include "base/text.h"
#include "epctl/output.h"
#include "lib/client.h"
#include "protocol/limits.h"

/* A picture from a pipe is held in memory, of which a Pi Zero has 512 MiB. */
#define PIPED_PICTURE_BYTES (128 * MEBIBYTE)

static bool is_standard(const char *path)
{
	return strcmp(path, "-") == 0;
}

const char *input_name(const char *path)
{
	return is_standard(path) ? "standard input" : path;
}

/* Always -EINVAL: a file's own errno, such as EIO, must not pass for a panel fault. */
static int unreadable(const char *path, int number, struct error *error)
{
	if (number == -ENOENT && strstr(path, "://"))
		return error_set(error, -EINVAL,
				 "%s: epctl does not download; pipe it in from \"curl -fsSL URL\", "
				 "with - for the file",
				 path);
	return error_set(error, -EINVAL, "%s: %s", input_name(path), strerror(-number));
}

static int open_input(const char *path, struct error *error)
{
	int fd = is_standard(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
				   : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	return fd < 0 ? unreadable(path, negative_errno(), error) : fd;
}

static int spool(int fd, const char *path, struct error *error)
{
	char chunk[65536];
	size_t total = 0;

	CLEANUP(close) int copy = client_memfd(NULL, 0, error);
	if (copy < 0)
		return copy;
	for (;;) {
		ssize_t count = TEMP_FAILURE_RETRY(read(fd, chunk, sizeof(chunk)));
		if (count == 0)
			break;
		int r = count < 0 ? negative_errno() : io_write_all(copy, chunk, (size_t)count);
		if (r < 0)
			return unreadable(path, r, error);
		total += (size_t)count;
		if (total > PIPED_PICTURE_BYTES)
			return error_set(error, -E2BIG,
					 "%s: more than %zu MiB; save the picture to a file first",
					 input_name(path), PIPED_PICTURE_BYTES / MEBIBYTE);
	}
	if (total == 0)
		return error_set(error, -EINVAL, "%s: empty, where a picture is expected",
				 input_name(path));
	lseek(copy, 0, SEEK_SET);
	return TAKE_FD(copy);
}

int input_picture(const char *path, struct error *error)
{
	struct stat status;

	CLEANUP(close) int fd = open_input(path, error);
	if (fd < 0)
		return fd;
	if (fstat(fd, &status) < 0)
		return unreadable(path, negative_errno(), error);
	if (S_ISREG(status.st_mode) && status.st_size > 0 && lseek(fd, 0, SEEK_CUR) == 0)
		return TAKE_FD(fd);
	if (isatty(fd))
		return error_set(error, -EINVAL, "%s is a terminal; name a picture, or pipe one in",
				 input_name(path));
	return spool(fd, path, error);
}

int input_text(const char *path, char **ret, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};

	CLEANUP(close) int fd = open_input(path, error);
	if (fd < 0)
		return fd;
	int r = io_read_all(fd, LIMIT_REQUEST_BYTES, &bytes);
	if (r == -EFBIG)
		return error_set(error, -E2BIG, "%s: larger than the limit of %zu MiB a request",
				 input_name(path), LIMIT_REQUEST_BYTES / MEBIBYTE);
	if (r < 0)
		return unreadable(path, r, error);

	const char *warning = text_code_page_warning(bytes.data, bytes.length);
	if (warning)
		output_problem("warning: ", warning);
	return text_decode(bytes.data, bytes.length, ret) < 0 ? error_no_memory(error) : 0;
}

bool input_is_blank(const char *text)
{
	return text[strspn(text, " \t\n\r\f\v")] == '\0';
}

int input_parse(const char *path, const char *text, cJSON **ret, struct error *error)
{
	int r = document_parse(text, strlen(text), ret, error);

	if (r >= 0 && !cJSON_IsArray(*ret) && !cJSON_IsObject(*ret) &&
	    text[strspn(text, " \t\n")] != '"') {
		cJSON_Delete(TAKE_PTR(*ret));
		r = error_set(error, -EINVAL, "expected JSON or YAML, but this is plain text");
	}
	return r < 0 ? error_prefix(error, r, "%s", input_name(path)) : 0;
}

int input_set(cJSON *object, const char *key, cJSON *value, struct error *error)
{
	cJSON_DeleteItemFromObject(object, key);
	if (object && value && cJSON_AddItemToObject(object, key, value))
		return 0;
	cJSON_Delete(value);
	return error_no_memory(error);
}

int input_set_string(cJSON *object, const char *key, const char *word, struct error *error)
{
	CLEANUP(free) char *text = NULL;

	if (text_decode(word, strlen(word), &text) < 0)
		return error_no_memory(error);
	return input_set(object, key, cJSON_CreateString(text), error);
}
