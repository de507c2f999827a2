#include "ipc/connection.h"

#include <string.h>

#include "base/io.h"
#include "base/timer.h"
#include "ipc/framer.h"

#define READ_BYTES ((size_t)32 * 1024)
#define CALLS_MAX 64
#define PASSED_FDS_MAX 2
/* Above this much unsent output, no more requests are taken, or a watcher is dropped. */
#define OUTPUT_BYTES_MAX ((size_t)256 * 1024)
#define EVENT_BYTES_MAX ((size_t)32 * 1024)
/* A file that is not JSON at all would otherwise get an error for each of its lines. */
#define JUNK_LINES_MAX 8
/* A refused client may still be writing, and many give up on EPIPE without reading the reason. */
#define LINGER_US (3 * USEC_PER_SEC)
/* How long a client beyond the limit of connections has to send a pressing request. */
#define GRACE_US USEC_PER_SEC

struct connection {
	const struct connection_host *host;
	int fd;
	struct ucred peer;
	sd_event_source *io;
	struct timer wake;     /* to go on outside the caller's stack */
	struct timer deadline; /* host->request_us, LINGER_US or GRACE_US */
	uint64_t active_us;

	struct framer framer;
	bool needs_input; /* the framer has no whole request left */
	unsigned junk_lines;
	int passed_fds[PASSED_FDS_MAX];
	size_t passed_count;

	TAILQ_HEAD(call_list, call) calls;
	size_t call_count;
	struct buffer output;

	const struct error *surplus; /* why only pressing requests are served, or NULL */
	bool watching;
	bool refused; /* input is thrown away */
	bool gone;    /* output is thrown away */
};

static void remove_call(struct connection *connection, struct call *call)
{
	TAILQ_REMOVE(&connection->calls, call, link);
	connection->call_count--;
	call->changed = NULL;
	if (call->state == CALL_WAITING || call->state == CALL_ANSWERED)
		call_free(call);
}

static void drop_passed_fds(struct connection *connection)
{
	while (connection->passed_count > 0)
		close(connection->passed_fds[--connection->passed_count]);
}

static void flush(struct connection *connection)
{
	struct buffer *output = &connection->output;
	struct call *call = NULL;

	while ((call = TAILQ_FIRST(&connection->calls)) &&
	       (call->state == CALL_ANSWERED ||
		(call->state == CALL_ACCEPTED && connection->gone))) {
		if (buffer_append(output, call->reply.data, call->reply.length) < 0)
			connection->gone = true;
		connection->watching |= call->starts_watch;
		connection->active_us = clock_now_us(CLOCK_MONOTONIC);
		remove_call(connection, call);
	}
	if (output->length > 0 && !connection->gone) {
		ssize_t sent = io_send(connection->fd, output->data, output->length, -1);
		if (sent > 0)
			buffer_consume(output, (size_t)sent);
		else if (sent != -EAGAIN)
			connection->gone = true;
	}
	if (connection->gone)
		buffer_clear(output);
}

static void on_call_changed(void *userdata)
{
	struct connection *connection = userdata;

	flush(connection);
	timer_set_in(&connection->wake, 0);
}

static struct call *add_call(struct connection *connection)
{
	struct call *call = call_new();

	if (!call) {
		connection->refused = connection->gone = true;
		return NULL;
	}
	call->peer = connection->peer;
	call->changed = on_call_changed;
	call->userdata = connection;
	TAILQ_INSERT_TAIL(&connection->calls, call, link);
	connection->call_count++;
	return call;
}

/* `text` is what has come of the request, if anything. */
static void answer_error(struct connection *connection, const struct buffer *text,
			 const struct error *error)
{
	struct call *call = add_call(connection);

	if (!call)
		return;
	request_find_id(&call->request, text);
	call_fail(call, error);
}

void connection_refuse(struct connection *connection, const struct error *error)
{
	connection->refused = true;
	answer_error(connection, &connection->framer.input, error);
	framer_clear(&connection->framer);
	drop_passed_fds(connection);
	timer_set_in(&connection->deadline, USEC_NEVER);
}

void connection_set_surplus(struct connection *connection, const struct error *error)
{
	connection->surplus = error;
	timer_set_in(&connection->deadline, GRACE_US);
}

/* Takes the text. */
static void add_request(struct connection *connection, struct buffer *text)
{
	struct error error = {0};

	struct call *call = add_call(connection);
	if (!call)
		return;
	call->request.text = *text;
	*text = (struct buffer){0};
	int r = request_parse(&call->request, &error);
	if (connection->passed_count > 0 && request_wants_fd(&call->request)) {
		call->fd = connection->passed_fds[0];
		connection->passed_count--;
		memmove(connection->passed_fds, connection->passed_fds + 1,
			connection->passed_count * sizeof(int));
	}
	/* A descriptor that no request has claimed must not turn up in a later one. */
	if (framer_is_empty(&connection->framer))
		drop_passed_fds(connection);
	if (r < 0)
		call_fail(call, &error);
	else if (connection->surplus && !request_is_pressing(&call->request))
		call_fail(call, connection->surplus);
}

static void frame_request(struct connection *connection)
{
	CLEANUP(buffer_clear) struct buffer text = {0};
	struct error error = {0};

	int r = framer_next(&connection->framer, &text, &error);
	connection->needs_input = r == 0;
	if (!connection->surplus && connection->framer.scanned <= LIMIT_SMALL_REQUEST_BYTES)
		timer_set_in(&connection->deadline, connection->framer.scanned > 0
							    ? connection->host->request_us
							    : USEC_NEVER);
	if (r > 0) {
		connection->junk_lines = 0;
		add_request(connection, &text);
	} else if (r == -EINVAL && ++connection->junk_lines < JUNK_LINES_MAX) {
		answer_error(connection, &text, &error);
	} else if (r < 0) {
		connection_refuse(connection, &error);
	}
}

/* The bytes of the requests that are not yet accepted or answered. */
static size_t request_bytes(const struct connection *connection)
{
	const struct call *call = NULL;
	size_t bytes = 0;

	TAILQ_FOREACH (call, &connection->calls, link)
		bytes += call->request.text.length;
	return bytes;
}

/* Whether the calls so far let the connection go on to the next request. */
static bool has_room(const struct connection *connection)
{
	const struct call *last = TAILQ_LAST(&connection->calls, call_list);

	return (!last || last->state != CALL_WAITING) && connection->call_count < CALLS_MAX &&
	       request_bytes(connection) <= LIMIT_SMALL_REQUEST_BYTES &&
	       connection->output.length < OUTPUT_BYTES_MAX;
}

static bool may_start_behind(const struct call *call, const struct call *earlier)
{
	if (earlier->state == CALL_RUNNING)
		return earlier->request.command == COMMAND_SHOW &&
		       call->request.command == COMMAND_SHOW;
	return request_is_job(&call->request);
}

static void start_call(struct connection *connection)
{
	struct call *last = TAILQ_LAST(&connection->calls, call_list);

	if (!last || last->state != CALL_WAITING)
		return;
	for (const struct call *earlier = TAILQ_FIRST(&connection->calls); earlier != last;
	     earlier = TAILQ_NEXT(earlier, link))
		if (!may_start_behind(last, earlier))
			return;
	last->state = CALL_RUNNING;
	connection->host->handle(connection->host->userdata, last);
}

static void receive(struct connection *connection)
{
	CLEANUP(close) int fd = -1;
	char data[READ_BYTES];
	struct error error = {0};

	ssize_t count = io_receive(connection->fd, data, sizeof(data), &fd);
	if (count == -EAGAIN)
		return;
	connection->active_us = clock_now_us(CLOCK_MONOTONIC);
	connection->needs_input = false;
	if (count <= 0)
		framer_end(&connection->framer);
	if (count <= 0 || connection->refused)
		return;

	if (fd >= 0 && connection->passed_count < PASSED_FDS_MAX)
		connection->passed_fds[connection->passed_count++] = TAKE_FD(fd);
	if (framer_feed(&connection->framer, data, (size_t)count) < 0) {
		error_format(&error, -EBUSY, "the daemon is out of memory; try again");
		connection_refuse(connection, &error);
	} else if (connection_upload_bytes(connection) > 0) {
		connection->host->upload_grew(connection->host->userdata, connection);
	}
}

static bool wants_input(const struct connection *connection)
{
	return !connection->framer.ended &&
	       (connection->refused || (connection->needs_input && has_room(connection)));
}

static bool is_over(const struct connection *connection)
{
	bool has_input =
		!connection->framer.ended || (!connection->needs_input && !connection->refused);

	return !has_input && !connection_is_watching(connection) && connection->call_count == 0 &&
	       connection->output.length == 0;
}

static void watch_socket(struct connection *connection)
{
	uint32_t events = (wants_input(connection) ? (uint32_t)EPOLLIN : 0) |
			  (connection->output.length > 0 ? (uint32_t)EPOLLOUT : 0);

	/* epoll reports a hang-up whether asked or not, over and over. */
	sd_event_source_set_io_events(connection->io, events);
	sd_event_source_set_enabled(connection->io,
				    events || !connection->gone ? SD_EVENT_ON : SD_EVENT_OFF);
}

/* One turn: at most one request, so that no client keeps the others waiting. */
static void advance(void *userdata)
{
	struct connection *connection = userdata;

	flush(connection);
	if (!connection->needs_input && !connection->refused && has_room(connection))
		frame_request(connection);
	start_call(connection);
	if (!connection->needs_input && !connection->refused && has_room(connection))
		timer_set_in(&connection->wake, 0);

	if (is_over(connection)) {
		connection->host->finished(connection->host->userdata, connection);
		return;
	}
	if (connection->refused && connection->call_count == 0 &&
	    !timer_is_armed(&connection->deadline))
		timer_set_in(&connection->deadline, LINGER_US);
	if (connection->refused && connection->call_count == 0 && connection->output.length == 0)
		shutdown(connection->fd, SHUT_WR);
	watch_socket(connection);
}

static int on_io(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events, void *userdata)
{
	struct connection *connection = userdata;

	if (events & (EPOLLHUP | EPOLLERR))
		connection->gone = true;
	if (wants_input(connection))
		receive(connection);
	advance(connection);
	return 0;
}

static void on_deadline(void *userdata)
{
	struct connection *connection = userdata;
	char limit[DURATION_TEXT_SIZE];
	struct error error = {0};

	if (connection->refused) {
		connection->host->finished(connection->host->userdata, connection);
		return;
	}
	if (connection->surplus) {
		connection_refuse(connection, connection->surplus);
		return;
	}
	error_format(&error, -EINVAL,
		     "the request did not end within %s; send it in one go, and look for a missing "
		     "closing %s",
		     format_duration(limit, connection->host->request_us),
		     json_scan_missing(&connection->framer.scan));
	connection_refuse(connection, &error);
}

int connection_new(sd_event *event, int fd, const struct connection_host *host,
		   struct connection **ret)
{
	socklen_t size = sizeof(struct ucred);

	struct connection *connection = calloc(1, sizeof(*connection));
	if (!connection) {
		close(fd);
		return -ENOMEM;
	}
	connection->host = host;
	connection->fd = fd;
	connection->needs_input = true;
	connection->active_us = clock_now_us(CLOCK_MONOTONIC);
	TAILQ_INIT(&connection->calls);

	int r = getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &connection->peer, &size) < 0
			? negative_errno()
			: sd_event_add_io(event, &connection->io, fd, EPOLLIN, on_io, connection);
	if (r >= 0)
		r = timer_init(&connection->wake, event, CLOCK_MONOTONIC, advance, connection);
	if (r >= 0)
		r = timer_init(&connection->deadline, event, CLOCK_MONOTONIC, on_deadline,
			       connection);
	if (r < 0) {
		connection_free(connection);
		return r;
	}
	*ret = connection;
	return 0;
}

void connection_free(struct connection *connection)
{
	while (!TAILQ_EMPTY(&connection->calls))
		remove_call(connection, TAILQ_FIRST(&connection->calls));
	drop_passed_fds(connection);
	framer_clear(&connection->framer);
	buffer_clear(&connection->output);
	timer_clear(&connection->wake);
	timer_clear(&connection->deadline);
	sd_event_source_disable_unref(connection->io);
	close(connection->fd);
	free(connection);
}

void connection_send_event(struct connection *connection, const char *line)
{
	if (!connection_is_watching(connection))
		return;
	if (connection->output.length > EVENT_BYTES_MAX ||
	    buffer_printf(&connection->output, "%s\n", line) < 0) {
		connection->gone = true;
		shutdown(connection->fd, SHUT_RDWR);
	}
	on_call_changed(connection);
}

size_t connection_buffered(const struct connection *connection)
{
	return connection->framer.input.length + request_bytes(connection);
}

size_t connection_upload_bytes(const struct connection *connection)
{
	size_t scanned = connection->framer.scanned;

	return scanned > LIMIT_SMALL_REQUEST_BYTES ? scanned : 0;
}

bool connection_is_watching(const struct connection *connection)
{
	return connection->watching && !connection->gone && !connection->refused;
}

bool connection_is_refused(const struct connection *connection)
{
	return connection->refused;
}

bool connection_is_surplus(const struct connection *connection)
{
	return connection->refused || connection->surplus;
}

uint64_t connection_silence_us(const struct connection *connection)
{
	if (connection->call_count > 0 || connection->watching)
		return 0;
	return clock_now_us(CLOCK_MONOTONIC) - connection->active_us;
}
