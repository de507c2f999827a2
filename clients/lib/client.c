#include "lib/client.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "base/io.h"
#include "lib/locate.h"
#include "protocol/json.h"
#include "protocol/limits.h"

#define READ_SIZE 16384

int client_connect(struct client_target target, struct client **ret, struct error *error)
{
	char path[PATH_MAX];

	CLEANUP(close) int fd = locate_daemon(target, path, error);
	if (fd < 0)
		return fd;
	if (fcntl(fd, F_SETFL, O_NONBLOCK) < 0)
		return error_set(error, negative_errno(), "cannot set up the socket: %m");

	CLEANUP(free) char *copy = strdup(path);
	struct client *client = copy ? malloc(sizeof(*client)) : NULL;
	if (!client)
		return error_no_memory(error);
	*client = (struct client){.fd = TAKE_FD(fd), .path = TAKE_PTR(copy), .passed_fd = -1};
	*ret = client;
	return 0;
}

static void drop_output(struct client *client)
{
	buffer_clear(&client->output);
	client->sent = 0;
	close_cleanup(&client->passed_fd);
}

void client_free(struct client *client)
{
	if (!client)
		return;
	drop_output(client);
	buffer_clear(&client->input);
	close_cleanup(&client->fd);
	free(client->path);
	free(client);
}

static int flush(struct client *client, struct error *error)
{
	while (client->sent < client->output.length) {
		/* The descriptor goes with the first byte of its own request. */
		bool waiting = client->passed_fd >= 0;
		bool due = waiting && client->sent == client->passed_at;
		size_t end = waiting && !due ? client->passed_at : client->output.length;

		ssize_t count = io_send(client->fd, client->output.data + client->sent,
					end - client->sent, due ? client->passed_fd : -1);
		if (count == -EAGAIN)
			return 0;
		if (count == -EPIPE || count == -ECONNRESET)
			break;
		if (count < 0)
			return error_set(error, (int)count, "cannot write to %s: %s", client->path,
					 strerror((int)-count));
		if (due)
			close_cleanup(&client->passed_fd);
		client->sent += (size_t)count;
	}
	drop_output(client);
	if (client->finished)
		shutdown(client->fd, SHUT_WR);
	return 0;
}

void client_finish(struct client *client)
{
	client->finished = true;
	if (client->output.length == 0)
		shutdown(client->fd, SHUT_WR);
}

int client_send_text(struct client *client, const void *text, size_t length, int passed_fd,
		     struct error *error)
{
	if (passed_fd >= 0 && client->passed_fd >= 0)
		return error_set(error, -EBUSY, "an earlier picture is still being sent");
	if (buffer_reserve(&client->output, length + 1) < 0)
		return error_no_memory(error);
	if (passed_fd >= 0) {
		client->passed_at = client->output.length;
		client->passed_fd = fcntl(passed_fd, F_DUPFD_CLOEXEC, 3);
		if (client->passed_fd < 0)
			return error_set(error, negative_errno(), "cannot pass the picture: %m");
	}
	if (buffer_append(&client->output, text, length) < 0 ||
	    buffer_append(&client->output, "\n", 1) < 0)
		return error_no_memory(error);
	return flush(client, error);
}

int client_send(struct client *client, const cJSON *request, int passed_fd, struct error *error)
{
	CLEANUP(free) char *text = json_print(request);

	if (!text)
		return error_no_memory(error);
	return client_send_text(client, text, strlen(text), passed_fd, error);
}

unsigned client_events(const struct client *client)
{
	return client->sent < client->output.length ? POLLIN | POLLOUT : POLLIN;
}

static int not_epaperd(const struct client *client, struct error *error)
{
	return error_set(error, -EPROTO, "what answers at %s is not epaperd; check the path",
			 client->path);
}

/* `scanned` counts the bytes that are known to hold no line end. */
static int take_line(struct client *client, cJSON **ret, struct error *error)
{
	struct buffer *input = &client->input;

	if (client->scanned == input->length)
		return 0;
	const char *end =
		memchr(input->data + client->scanned, '\n', input->length - client->scanned);
	if (input->data[0] != '{' || (!end && input->length > LIMIT_REQUEST_BYTES))
		return not_epaperd(client, error);
	client->scanned = end ? 0 : input->length;
	if (!end)
		return 0;

	size_t length = (size_t)(end - input->data);
	*ret = cJSON_ParseWithLength(input->data, length);
	buffer_consume(input, length + 1);
	return *ret ? 1 : not_epaperd(client, error);
}

int client_receive(struct client *client, cJSON **ret, struct error *error)
{
	struct buffer *input = &client->input;

	int r = flush(client, error);
	while (r == 0 && (r = take_line(client, ret, error)) == 0) {
		if (buffer_reserve(input, READ_SIZE) < 0)
			return error_no_memory(error);
		ssize_t count = TEMP_FAILURE_RETRY(
			read(client->fd, input->data + input->length, READ_SIZE));
		if (count < 0 && errno == EAGAIN)
			return 0;
		if (count <= 0)
			return error_set(
				error, -ECONNRESET,
				"the daemon at %s closed the connection; if it was not "
				"stopped, run \"epctl doctor\" or see \"journalctl -u 'epaperd*'\"",
				client->path);
		input->length += (size_t)count;
		input->data[input->length] = '\0';
	}
	return r;
}

int client_wait(struct client *client, uint64_t timeout_us, cJSON **ret, struct error *error)
{
	uint64_t start_us = clock_now_us(CLOCK_MONOTONIC);

	for (;;) {
		int r = client_receive(client, ret, error);
		uint64_t waited_us = clock_now_us(CLOCK_MONOTONIC) - start_us;
		if (r != 0 || waited_us >= timeout_us)
			return r;

		struct pollfd watched = {.fd = client->fd, .events = (short)client_events(client)};
		uint64_t left_ms = (timeout_us - waited_us) / USEC_PER_MSEC + 1;
		if (poll(&watched, 1, left_ms > INT_MAX ? -1 : (int)left_ms) < 0 && errno != EINTR)
			return error_set(error, negative_errno(), "cannot wait for the daemon: %m");
	}
}

int client_call(struct client *client, const cJSON *request, int passed_fd, cJSON **ret,
		struct error *error)
{
	int r = client_send(client, request, passed_fd, error);

	if (r >= 0)
		r = client_wait(client, USEC_NEVER, ret, error);
	return MIN(r, 0);
}

cJSON *client_status(struct client_target target, uint64_t timeout_us)
{
	static const char request[] = "{\"cmd\":\"status\"}";
	CLEANUP(client_free) struct client *client = NULL;
	cJSON *status = NULL;

	if (client_connect(target, &client, NULL) >= 0 && client &&
	    client_send_text(client, request, strlen(request), -1, NULL) >= 0)
		client_wait(client, timeout_us, &status, NULL);
	return status;
}

int client_reply_error(const cJSON *reply, struct error *error)
{
	static const int numbers[] = {-EINVAL, -EBADMSG, -E2BIG, -EBUSY, -EACCES, -EIO};

	if (cJSON_IsTrue(json_member(reply, "ok")))
		return 0;

	const cJSON *details = json_member(reply, "error");
	const char *code = cJSON_GetStringValue(json_member(details, "code"));
	const char *message = cJSON_GetStringValue(json_member(details, "message"));
	int number = -EREMOTEIO;
	for (size_t i = 0; code && i < ARRAY_SIZE(numbers); i++)
		if (strcmp(code, error_code_name(numbers[i])) == 0)
			number = numbers[i];
	return error_set(error, number, "%s", message ? message : "refused, with no reason given");
}

int client_memfd(const void *data, size_t length, struct error *error)
{
	CLEANUP(close) int fd = memfd_create("picture", MFD_CLOEXEC);

	int r = fd < 0 ? negative_errno() : io_write_all(fd, data, length);
	if (r >= 0 && lseek(fd, 0, SEEK_SET) < 0)
		r = negative_errno();
	if (r < 0)
		return error_set(error, r, "cannot hold the picture in memory: %s", strerror(-r));
	return TAKE_FD(fd);
}
