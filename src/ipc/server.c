#include "ipc/server.h"

#include <sys/resource.h>

#include "base/timer.h"
#include "ipc/connection.h"

/* Room beyond the limit, for clients with a pressing request or that are being told of it. */
#define SLOTS (LIMIT_CONNECTIONS + 64)
/* At the limit, a client that has been silent for this long makes way for a new one. */
#define EVICTION_US (30 * USEC_PER_SEC)
/* How many uploads go on once memory is full. Were only one refused at a time, a crowd of them
 * would fill it again and again, and nearly all be refused in the end. */
#define UPLOADS_KEPT 4
#define REQUEST_US (60 * USEC_PER_SEC)
#define ACCEPT_PAUSE_US (100 * USEC_PER_MSEC)

struct server {
	sd_event *event;
	sd_event_source *io;
	struct timer pause;
	struct connection_host host;
	server_handler_fn *handle;
	void *userdata;
	struct connection *connections[SLOTS];
	size_t count;
	struct error at_limit;
};

static void host_handle(void *userdata, struct call *call)
{
	struct server *server = userdata;

	server->handle(server->userdata, call);
}

static bool is_full(const struct server *server)
{
	size_t total = 0;

	for (size_t i = 0; i < server->count; i++)
		total += connection_buffered(server->connections[i]);
	return total > LIMIT_BUFFERED_BYTES;
}

/* The upload that has come least far, if there are more than UPLOADS_KEPT. */
static struct connection *surplus_upload(const struct server *server)
{
	struct connection *least = NULL;
	size_t count = 0;

	for (size_t i = 0; i < server->count; i++) {
		size_t bytes = connection_upload_bytes(server->connections[i]);

		count += bytes > 0;
		if (bytes > 0 && (!least || bytes < connection_upload_bytes(least)))
			least = server->connections[i];
	}
	return count > UPLOADS_KEPT ? least : NULL;
}

static void host_upload_grew(void *userdata, struct connection *connection)
{
	const struct server *server = userdata;
	struct error error = {0};

	if (!is_full(server))
		return;
	error_format(
		&error, -EBUSY,
		"large requests from all clients have reached the limit of %zu MiB; try again, "
		"or send pictures with `epctl show`",
		LIMIT_BUFFERED_BYTES / MEBIBYTE);
	for (struct connection *surplus = NULL; (surplus = surplus_upload(server));)
		connection_refuse(surplus, &error);
	if (is_full(server) && !connection_is_refused(connection))
		connection_refuse(connection, &error);
}

static void host_finished(void *userdata, struct connection *connection)
{
	struct server *server = userdata;

	for (size_t i = 0; i < server->count; i++)
		if (server->connections[i] == connection)
			server->connections[i] = server->connections[--server->count];
	connection_free(connection);
}

static struct connection *quietest_of(const struct server *server, bool surplus)
{
	struct connection *quietest = NULL;

	for (size_t i = 0; i < server->count; i++) {
		struct connection *connection = server->connections[i];
		if (connection_is_surplus(connection) == surplus &&
		    (!quietest ||
		     connection_silence_us(connection) > connection_silence_us(quietest)))
			quietest = connection;
	}
	return quietest;
}

/* Frees a slot if need be, and says whether the next client is within the limit. */
static bool make_room(struct server *server)
{
	size_t served = 0;

	for (size_t i = 0; i < server->count; i++)
		served += !connection_is_surplus(server->connections[i]);
	struct connection *quietest =
		served < LIMIT_CONNECTIONS ? NULL : quietest_of(server, false);
	if (quietest && connection_silence_us(quietest) > EVICTION_US) {
		host_finished(server, quietest);
		return true;
	}
	if (server->count == SLOTS)
		host_finished(server, quietest_of(server, true));
	return served < LIMIT_CONNECTIONS;
}

/* False if it could take none. */
static bool accept_client(struct server *server, int listen_fd)
{
	struct connection *connection = NULL;

	int fd = accept4(listen_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0) {
		/* Out of descriptors or memory, the socket stays readable and the loop would spin.
		 */
		if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
			sd_event_source_set_enabled(server->io, SD_EVENT_OFF);
			timer_set_in(&server->pause, ACCEPT_PAUSE_US);
		}
		return false;
	}

	bool has_room = make_room(server);
	if (connection_new(server->event, fd, &server->host, &connection) < 0)
		return false;
	server->connections[server->count++] = connection;
	if (!has_room)
		connection_set_surplus(connection, &server->at_limit);
	return true;
}

/* A turn of the loop is long while many are sending, so all who wait are let in. Near the limit it
 * is one a turn, so that brief clients make room for each other. */
static int on_client(sd_event_source *source UNUSED, int listen_fd, uint32_t events UNUSED,
		     void *userdata)
{
	struct server *server = userdata;

	while (accept_client(server, listen_fd) && server->count < LIMIT_CONNECTIONS * 3 / 4)
		continue;
	return 0;
}

static void on_pause_over(void *userdata)
{
	struct server *server = userdata;

	if (server->io)
		sd_event_source_set_enabled(server->io, SD_EVENT_ON);
}

/* Each request that waits may hold a passed file. The usual soft limit of 1024 is there for
 * select(), which nothing here calls. */
static void allow_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
		setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

int server_new(sd_event *event, int listen_fd, server_handler_fn *handle, void *userdata,
	       struct server **ret)
{
	struct server *server = calloc(1, sizeof(*server));
	if (!server)
		return -ENOMEM;

	server->event = event;
	server->host = (struct connection_host){host_handle, host_upload_grew, host_finished,
						server, REQUEST_US};
	error_format(
		&server->at_limit, -EBUSY,
		"the daemon is at its limit of %d connections; try again, and look for a client "
		"that never closes its own",
		LIMIT_CONNECTIONS);
	allow_descriptors();
	server->handle = handle;
	server->userdata = userdata;
	int r = timer_init(&server->pause, event, CLOCK_MONOTONIC, on_pause_over, server);
	if (r >= 0)
		r = sd_event_add_io(event, &server->io, listen_fd, EPOLLIN, on_client, server);
	if (r < 0) {
		server_free(server);
		return r;
	}
	*ret = server;
	return 0;
}

void server_stop_accepting(struct server *server)
{
	server->io = sd_event_source_disable_unref(server->io);
}

void server_free(struct server *server)
{
	if (!server)
		return;
	while (server->count > 0)
		connection_free(server->connections[--server->count]);
	server_stop_accepting(server);
	timer_clear(&server->pause);
	free(server);
}

bool server_has_watcher(const struct server *server)
{
	for (size_t i = 0; i < server->count; i++)
		if (connection_is_watching(server->connections[i]))
			return true;
	return false;
}

void server_broadcast(struct server *server, cJSON *event)
{
	CLEANUP(free) char *line = event ? cJSON_PrintUnformatted(event) : NULL;

	cJSON_Delete(event);
	for (size_t i = 0; line && i < server->count; i++)
		connection_send_event(server->connections[i], line);
}
