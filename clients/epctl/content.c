#include "epctl/content.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/buffer.h"
#include "epctl/exchange.h"
#include "epctl/input.h"
#include "epctl/output.h"

static bool is_same_file(int fd, const char *path)
{
	struct stat a;
	struct stat b;

	return fstat(fd, &a) == 0 && stat(path, &b) == 0 && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

int content_attach(struct invocation *invocation, const char *path, struct error *error)
{
	const char *preview = invocation->own[FLAG_PREVIEW];

	if (!path)
		return 0;
	int fd = input_picture(path, error);
	if (fd < 0)
		return fd;
	invocation->picture_fd = fd;
	if (preview && is_same_file(fd, preview))
		return error_set(
			error, -EINVAL,
			"%s: the preview would overwrite the picture; give it another name",
			preview);
	return 0;
}

int content_show(struct invocation *invocation, struct error *error)
{
	int r = content_attach(invocation, invocation->operands[0], error);

	if (r >= 0)
		r = input_set(invocation->request, "image", cJSON_CreateRaw("{\"fd\":true}"),
			      error);
	return r < 0 ? r : exchange_content(invocation, error);
}

/* Standard input without its last line ends, or the operands joined by spaces. */
static int gather_words(const struct invocation *invocation, char **ret, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer joined = {0};

	if (invocation->operand_count == 1 && strcmp(invocation->operands[0], "-") == 0) {
		int r = input_text("-", ret, error);
		for (size_t end = r < 0 ? 0 : strlen(*ret); end > 0 && (*ret)[end - 1] == '\n';)
			(*ret)[--end] = '\0';
		/* What a command that failed leaves in a pipe must not wipe the panel. */
		if (r >= 0 && input_is_blank(*ret))
			return error_set(error, -EINVAL,
					 "standard input: empty, where text is expected; to blank "
					 "the layer, use: epctl text \"\"");
		return r;
	}
	for (size_t i = 0; i < invocation->operand_count; i++)
		if (buffer_printf(&joined, "%s%s", i > 0 ? " " : "", invocation->operands[i]) < 0)
			return error_no_memory(error);
	*ret = TAKE_PTR(joined.data);
	return 0;
}

static int post_words(struct invocation *invocation, enum content kind, struct error *error)
{
	CLEANUP(free) char *text = NULL;

	int r = gather_words(invocation, &text, error);
	if (r >= 0)
		r = input_set_string(invocation->request, content_names[kind], text, error);
	return r < 0 ? r : exchange_content(invocation, error);
}

/* `text` never opens a file, as its words may be a stranger's. */
static void warn_of_file_name(const struct invocation *invocation)
{
	const char *word = invocation->operands[0];
	char message[PATH_MAX];
	struct stat status;

	if (invocation->operand_count != 1 || !strpbrk(word, "./") || stat(word, &status) < 0 ||
	    S_ISDIR(status.st_mode))
		return;
	snprintf(
		message, sizeof(message),
		"\"%.200s\" is shown as it is; for what the file holds, use: epctl text %s- < FILE",
		word, invocation->own[FLAG_MARKDOWN] ? "--markdown " : "");
	output_problem("warning: ", message);
}

int content_text(struct invocation *invocation, struct error *error)
{
	warn_of_file_name(invocation);
	return post_words(invocation,
			  invocation->own[FLAG_MARKDOWN] ? CONTENT_MARKDOWN : CONTENT_TEXT, error);
}

int content_qr(struct invocation *invocation, struct error *error)
{
	return post_words(invocation, CONTENT_QR, error);
}

int content_adopt(struct invocation *invocation, const char *content, cJSON *value,
		  struct error *error)
{
	if (!json_member(value, content))
		return input_set(invocation->request, content, value, error);

	CLEANUP(cJSON_Delete) cJSON *whole = value;
	/* Showing what the file meant as a preview would be a surprise. */
	const char *command = cJSON_GetStringValue(json_member(whole, "cmd"));
	if (command && !name_equal(command, "show") && !invocation->own[FLAG_PREVIEW])
		return error_set(error, -EINVAL,
				 "the file is a \"%.40s\" request; send it with \"epctl raw\"",
				 command);
	while (whole->child) {
		cJSON *member = cJSON_DetachItemViaPointer(whole, whole->child);
		if (name_equal(member->string, "cmd") ||
		    json_member(invocation->request, member->string))
			cJSON_Delete(member);
		else
			cJSON_AddItemToArray(invocation->request, member); /* it keeps its key */
	}
	return 0;
}

int content_file(struct invocation *invocation, struct error *error)
{
	const char *path = invocation->operands[0];
	CLEANUP(free) char *text = NULL;
	cJSON *value = NULL;

	int r = input_text(path, &text, error);
	if (r >= 0)
		r = input_parse(path, text, &value, error);
	if (r >= 0)
		r = content_adopt(invocation, invocation->verb->name, value, error);
	if (r >= 0)
		r = content_attach(invocation, invocation->own[FLAG_IMAGE], error);
	return r < 0 ? r : exchange_content(invocation, error);
}

int content_test_pattern(struct invocation *invocation, struct error *error)
{
	int r = input_set(invocation->request, content_names[CONTENT_TEST_PATTERN],
			  cJSON_CreateTrue(), error);

	return r < 0 ? r : exchange_content(invocation, error);
}
