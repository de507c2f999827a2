#include "epctl/exchange.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/base64.h"
#include "base/io.h"
#include "base/number.h"
#include "epctl/blocks.h"
#include "epctl/caller.h"
#include "epctl/input.h"
#include "epctl/output.h"
#include "epctl/progress.h"

/* The daemon answers a question at once, even in mid-refresh. Nothing else has a limit: a job may
 * be held for hours, glass may take 40 s, and a slow board as long to draw a preview. */
#define QUESTION_TIMEOUT_US (30 * USEC_PER_SEC)

static struct client_target target_of(const struct invocation *invocation)
{
	return (struct client_target){invocation->own[FLAG_SOCKET], invocation->own[FLAG_PANEL]};
}

int exchange_connect(const struct invocation *invocation, struct client **ret, struct error *error)
{
	return client_connect(target_of(invocation), ret, error);
}

static const struct option_spec *option_named(const char *name)
{
	return &option_specs[names_find(option_names, name)];
}

static bool is_chatty(const struct invocation *invocation)
{
	return !invocation->own[FLAG_JSON] && !invocation->own[FLAG_QUIET] && isatty(STDOUT_FILENO);
}

int exchange_wait(const struct invocation *invocation, struct client *client, uint64_t default_us,
		  cJSON **ret, struct error *error)
{
	uint64_t timeout_us = invocation->timeout_us > 0 ? invocation->timeout_us : default_us;
	char text[DURATION_TEXT_SIZE];

	bool is_job = invocation->verb->groups & GROUP_SCHEDULE && !invocation->own[FLAG_PREVIEW];
	int r = is_job && is_chatty(invocation) ? progress_wait(client, timeout_us, ret, error)
						: client_wait(client, timeout_us, ret, error);
	if (r == 0)
		return error_set(error, -ETIMEDOUT, "no reply from the daemon at %s in %s%s",
				 client->path, format_duration(text, timeout_us),
				 is_job ? "; if it has accepted the job, it will carry it out"
					: "");
	return MIN(r, 0);
}

static int complete_request(struct invocation *invocation, enum command command, bool is_question,
			    struct error *error)
{
	cJSON *request = invocation->request;
	char name[LAYER_NAME_SIZE];

	int r = input_set(request, "cmd", cJSON_CreateString(command_names[command]), error);
	if (r < 0 || is_question || json_member(request, "client"))
		return r;
	caller_name(name);
	return input_set(request, "client", cJSON_CreateString(name), error);
}

int exchange_call(struct invocation *invocation, enum command command, cJSON **ret,
		  struct error *error)
{
	bool is_question = command == COMMAND_STATUS || command == COMMAND_SNAPSHOT ||
			   command == COMMAND_TEMPERATURE;
	CLEANUP(client_free) struct client *client = NULL;
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;

	int r = complete_request(invocation, command, is_question, error);
	if (r >= 0)
		r = exchange_connect(invocation, &client, error);
	if (r >= 0)
		r = client_send(client, invocation->request, invocation->picture_fd, error);
	if (r >= 0)
		r = exchange_wait(invocation, client,
				  is_question ? QUESTION_TIMEOUT_US : USEC_NEVER, &reply, error);
	if (r >= 0 && invocation->own[FLAG_JSON])
		r = output_json(reply, error);
	if (r < 0)
		return r;

	if (command != COMMAND_STATUS)
		output_warnings(reply);
	r = client_reply_error(reply, error);
	if (r == -EBADMSG && invocation->verb->groups & GROUP_PICTURE)
		return error_prefix(error, r, "%s", input_name(invocation->operands[0]));
	if (r >= 0)
		*ret = TAKE_PTR(reply);
	return r;
}

static void report_job(const cJSON *reply)
{
	const char *state = FIELD_TEXT(reply, "state");

	if (strcmp(state, "shown") == 0)
		printf("Shown%s: %s\n", field_true(reply, "simulated") ? " (simulated)" : "",
		       REFRESH_TEXT(reply));
	else if (strcmp(state, "queued") == 0 && field_number(reply, "eta") < 0.1)
		puts("Accepted: the refresh is starting");
	else if (strcmp(state, "queued") == 0)
		printf("Queued: due in %s; %s\n", FIELD_DURATION(reply, "eta"),
		       FIELD_TEXT(reply, "reason"));
	else if (strcmp(state, "unchanged") == 0)
		puts("Unchanged: the panel shows this already");
	else if (strcmp(state, "superseded") == 0)
		puts("Superseded: a newer job took its place");
}

static int run_job(struct invocation *invocation, enum command command, struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;

	int r = exchange_call(invocation, command, &reply, error);
	if (r >= 0 && is_chatty(invocation))
		report_job(reply);
	return r;
}

static int decode_picture(const cJSON *reply, struct buffer *out, struct error *error)
{
	const char *png = cJSON_GetStringValue(json_member(reply, "png"));
	const cJSON *rows = json_member(reply, "rows");

	if (png)
		return base64_decode(out, png, error);
	if (!cJSON_IsArray(rows))
		return error_set(error, -EPROTO, "the daemon's reply holds no picture");
	for (const cJSON *row = rows->child; row; row = row->next)
		if (cJSON_IsString(row) && buffer_printf(out, "%s\n", row->valuestring) < 0)
			return error_no_memory(error);
	return 0;
}

static int save_picture(const cJSON *reply, const char *path, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	bool is_standard = strcmp(path, "-") == 0;

	int r = decode_picture(reply, &bytes, error);
	if (r < 0)
		return r;
	int fd = is_standard
			 ? dup(STDOUT_FILENO)
			 : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666);
	r = fd < 0 ? negative_errno() : io_write_all(fd, bytes.data, bytes.length);
	if (fd >= 0 && close(fd) < 0 && r >= 0)
		r = negative_errno();
	if (r < 0)
		return error_set(error, -EINVAL, "cannot write %s: %s",
				 is_standard ? "to standard output" : path, strerror(-r));
	return 0;
}

static int draw_picture(const struct invocation *invocation, const cJSON *reply,
			struct error *error)
{
	static const char *const true_color[] = {"truecolor", "24bit"};
	CLEANUP(cJSON_Delete)
	cJSON *status = client_status(target_of(invocation), QUESTION_TIMEOUT_US);
	const char *depth = getenv("COLORTERM");
	struct blocks_terminal terminal = {output_columns(STDOUT_FILENO),
					   output_lines(STDOUT_FILENO), COLORS_NONE};

	if (output_has_color())
		terminal.colors = depth && names_find(NAMES(true_color), depth) >= 0 ? COLORS_TRUE
										     : COLORS_256;
	return blocks_print(json_member(reply, "rows"),
			    json_member(json_member(status, "panel"), "palette"), terminal, error);
}

/* `path` is a file, "-", or NULL to draw it. A terminal is never sent a PNG. */
static int run_picture(struct invocation *invocation, enum command command, const char *path,
		       struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;
	bool to_stdout = !path || strcmp(path, "-") == 0;
	bool has_format = options_given(&invocation->options, "format");
	bool wants_rows = invocation->options.format == FORMAT_ROWS;

	if (to_stdout && invocation->own[FLAG_JSON])
		return exchange_call(invocation, command, &reply, error);

	bool draws = to_stdout && !wants_rows && ((!path && !has_format) || isatty(STDOUT_FILENO));
	int r = draws ? input_set(invocation->request, "format", cJSON_CreateString("rows"), error)
		      : 0;
	if (r >= 0)
		r = exchange_call(invocation, command, &reply, error);
	if (r < 0)
		return r;
	if (draws)
		return draw_picture(invocation, reply, error);
	return save_picture(reply, to_stdout ? "-" : path, error);
}

int exchange_content(struct invocation *invocation, struct error *error)
{
	for (size_t i = FLAG_TITLE; i <= FLAG_FOOTER; i++)
		if (invocation->own[i] &&
		    invocation_set_option(invocation,
					  option_named(invocation->flags.all[i].flag.name),
					  invocation->own[i], error) < 0)
			return usage_error(invocation, "--%s", error->message);
	if (invocation->own[FLAG_PREVIEW])
		return run_picture(invocation, COMMAND_PREVIEW, invocation->own[FLAG_PREVIEW],
				   error);
	if (options_given(&invocation->options, "format"))
		return usage_error(invocation, "--format goes with --preview");
	return run_job(invocation, COMMAND_SHOW, error);
}

int exchange_plain(struct invocation *invocation, struct error *error)
{
	int command =
		names_lookup(NAMES(command_names), invocation->verb->name, "a command", error);

	return command < 0 ? command : run_job(invocation, (enum command)command, error);
}

int exchange_page(struct invocation *invocation, struct error *error)
{
	const struct option_spec *spec = option_named("page");

	if (invocation_set_option(invocation, spec, invocation->operands[0], error) < 0)
		return usage_error(invocation, "%s", error->message);
	if (!invocation->options.page[0])
		return usage_error(invocation, "the page's name is empty: epctl page NAME|next");
	return run_job(invocation, COMMAND_PAGE, error);
}

int exchange_snapshot(struct invocation *invocation, struct error *error)
{
	return run_picture(invocation, COMMAND_SNAPSHOT, invocation->own[FLAG_OUTPUT], error);
}

/* Such as "21,5 °C". No temperature has thousands, so a mark is always the decimal one. */
static int set_celsius(struct invocation *invocation, const struct option_spec *spec,
		       const char *word, struct error *error)
{
	static const char *const units[] = {"", "C", "°C", "°", "℃"};
	char text[JSON_SCRATCH_SIZE];
	struct number number;

	if (!number_read_alone(word, strchr(word, ',') ? DECIMAL_COMMA : DECIMAL_POINT, &number) ||
	    names_find(NAMES(units), number.unit) < 0)
		return invocation_set_option(invocation, spec, word, error);
	snprintf(text, sizeof(text), "%.15g", number.value);
	return invocation_set_option(invocation, spec, text, error);
}

int exchange_temperature(struct invocation *invocation, struct error *error)
{
	const struct option_spec *spec = option_named("celsius");

	if (invocation->operand_count == 1 &&
	    set_celsius(invocation, spec, invocation->operands[0], error) < 0)
		return usage_error(invocation, "%s", error->message);
	if (invocation->operand_count > 1 || !options_given(&invocation->options, spec->name))
		return usage_error(invocation, "one reading is needed: epctl temperature CELSIUS");
	return run_job(invocation, COMMAND_TEMPERATURE, error);
}
