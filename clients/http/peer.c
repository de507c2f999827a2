#include "http/peer.h"

#include <fcntl.h>
#include <sys/socket.h>

#include "base/clock.h"

#define BODY_BYTES_PER_SECOND 8192
#define CROWDED_HEADERS_US USEC_PER_SEC
#define LINGER_US (5 * USEC_PER_SEC)

struct peer {
	LIST_ENTRY(peer) link;
	struct server *server;
	int fd;
	enum peer_phase phase;
	uint64_t since_us;
	uint64_t deadline_us;
	struct timer timer;
	sd_event_source *drain; /* set once the library has closed its own descriptor */
};

static struct peer *peer_of(struct MHD_Connection *connection)
{
	return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
		->socket_context;
}

int peer_fd(struct MHD_Connection *connection)
{
	return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

static void peer_free(struct peer *peer)
{
	LIST_REMOVE(peer, link);
	timer_clear(&peer->timer);
	if (peer->drain) {
		sd_event_source_disable_unref(peer->drain);
		close(peer->fd);
	}
	free(peer);
}

static void set_deadline(struct peer *peer, uint64_t deadline_us)
{
	peer->deadline_us = deadline_us;
	timer_set_at(&peer->timer, deadline_us);
}

static void enter(struct peer *peer, enum peer_phase phase)
{
	peer->phase = phase;
	peer->since_us = clock_now_us(CLOCK_MONOTONIC);
	set_deadline(peer,
		     phase == PEER_ANSWER ? USEC_NEVER : peer->since_us + peer->server->timeout_us);
}

void peer_enter(struct MHD_Connection *connection, enum peer_phase phase)
{
	if (peer_of(connection))
		enter(peer_of(connection), phase);
}

void peer_request_done(struct MHD_Connection *connection)
{
	struct peer *peer = peer_of(connection);

	if (peer && peer->phase != PEER_REFUSED)
		enter(peer, PEER_HEADERS);
}

void peer_progress(struct MHD_Connection *connection, size_t bytes)
{
	struct peer *peer = peer_of(connection);
	if (!peer)
		return;

	uint64_t earned_us = peer->deadline_us + bytes * USEC_PER_SEC / BODY_BYTES_PER_SECOND;
	uint64_t most_us = clock_now_us(CLOCK_MONOTONIC) + peer->server->timeout_us;
	set_deadline(peer, MIN(earned_us, most_us));
}

static void on_deadline(void *userdata)
{
	struct peer *peer = userdata;

	if (peer->drain)
		peer_free(peer);
	else
		shutdown(peer->fd, SHUT_RDWR); /* the library sees the end, and closes */
}

static int on_drain(UNUSED sd_event_source *source, int fd, UNUSED uint32_t events, void *userdata)
{
	char bytes[65536];

	ssize_t count = recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);
	if (count == 0 || (count < 0 && errno != EAGAIN))
		peer_free(userdata);
	return 0;
}

static size_t count_peers(const struct server *server, bool lingering)
{
	const struct peer *peer = NULL;
	size_t count = 0;

	LIST_FOREACH (peer, &server->peers, link)
		count += (peer->drain != NULL) == lingering;
	return count;
}

/* Closing with unread bytes resets the connection, and a client that is still sending would lose
 * the refusal. So a copy of the descriptor takes the rest, for a while. */
static bool linger(struct peer *peer)
{
	if (count_peers(peer->server, true) >= HTTP_CONNECTIONS_MOST)
		return false;

	CLEANUP(close) int fd = fcntl(peer->fd, F_DUPFD_CLOEXEC, 0);
	if (fd < 0 || sd_event_add_io(peer->server->service->loop, &peer->drain, fd, EPOLLIN,
				      on_drain, peer) < 0)
		return false;
	peer->fd = TAKE_FD(fd);
	shutdown(peer->fd, SHUT_WR);
	set_deadline(peer, clock_now_us(CLOCK_MONOTONIC) + LINGER_US);
	return true;
}

/* When the last place is taken, idle and silent connections make room. */
static void make_room(struct server *server)
{
	struct peer *peer = NULL;

	if (count_peers(server, false) < HTTP_CONNECTIONS_MOST)
		return;
	LIST_FOREACH (peer, &server->peers, link)
		if (peer->phase == PEER_HEADERS)
			set_deadline(peer,
				     MIN(peer->deadline_us, peer->since_us + CROWDED_HEADERS_US));
}

static struct peer *peer_new(struct server *server, int fd)
{
	CLEANUP(free) struct peer *peer = calloc(1, sizeof(*peer));

	if (!peer || service_add_timer(server->service, on_deadline, peer, &peer->timer) < 0) {
		shutdown(fd, SHUT_RDWR);
		return NULL;
	}
	peer->server = server;
	peer->fd = fd;
	LIST_INSERT_HEAD(&server->peers, peer, link);
	enter(peer, PEER_HEADERS);
	make_room(server);
	return TAKE_PTR(peer);
}

void peer_notify(void *server, struct MHD_Connection *connection, void **context,
		 enum MHD_ConnectionNotificationCode code)
{
	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = peer_new(server, peer_fd(connection));
		return;
	}
	struct peer *peer = TAKE_PTR(*context);
	if (peer && !(peer->phase == PEER_REFUSED && linger(peer)))
		peer_free(peer);
}

void peers_stop(struct server *server)
{
	while (!LIST_EMPTY(&server->peers))
		peer_free(LIST_FIRST(&server->peers));
}
