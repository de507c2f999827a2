#include "http/server.h"

#include "http/exchange.h"
#include "http/peer.h"
#include "http/stream.h"

/* Headers and the query must fit, and a body is read in pieces of half of it. */
#define CONNECTION_MEMORY_BYTES ((size_t)64 * 1024)

static bool is_full(const struct server *server)
{
	return MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)
		       ->num_connections >= HTTP_CONNECTIONS_MOST;
}

static void run(void *userdata)
{
	struct server *server = userdata;
	MHD_UNSIGNED_LONG_LONG timeout_ms = 0;

	/* A full library stops listening, and looks at that again only as a run begins. If all its
	 * clients left in one run, nothing would bring the next. */
	bool was_full = is_full(server);
	MHD_run(server->daemon);
	if (was_full && !is_full(server))
		MHD_run(server->daemon);
	bool due = MHD_get_timeout(server->daemon, &timeout_ms) == MHD_YES;
	timer_set_in(&server->timer, due ? timeout_ms * USEC_PER_MSEC : USEC_NEVER);
}

static int on_io(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
		 void *userdata)
{
	run(userdata);
	return 0;
}

int server_start(struct server *server, int listen_fd, struct error *error)
{
	/* The library's timeout ends a client that stops reading; peer.c sees to the senders. */
	unsigned idle_s = (unsigned)(2 * server->timeout_us / USEC_PER_SEC) + 1;

	/* clang-format off */
	server->daemon = MHD_start_daemon(
		MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, exchange_handle, server,
		MHD_OPTION_LISTEN_SOCKET, listen_fd,
		MHD_OPTION_CONNECTION_LIMIT, (unsigned)HTTP_CONNECTIONS_MOST,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY_BYTES,
		MHD_OPTION_CONNECTION_TIMEOUT, idle_s,
		MHD_OPTION_NOTIFY_CONNECTION, peer_notify, server,
		MHD_OPTION_NOTIFY_COMPLETED, exchange_completed, server,
		MHD_OPTION_END);
	/* clang-format on */
	if (!server->daemon)
		return error_set(error, -EIO, "libmicrohttpd did not start: %m");

	int epoll_fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
	if (sd_event_add_io(server->service->loop, &server->io, epoll_fd, EPOLLIN, on_io, server) <
		    0 ||
	    service_add_timer(server->service, run, server, &server->timer) < 0)
		return error_no_memory(error);
	timer_set_in(&server->timer, 0);
	return streams_start(server, error);
}

void server_stop(struct server *server)
{
	streams_stop(server);
	exchanges_stop(server);
	sd_event_source_disable_unref(server->io);
	if (server->daemon) {
		/* The library will not stop while a connection is suspended. */
		MHD_run(server->daemon);
		MHD_stop_daemon(server->daemon);
	}
	peers_stop(server);
	timer_clear(&server->timer);
}
