#include "http/stream.h"

#include <string.h>

#include "http/peer.h"

/* Keeps proxies from closing a quiet stream, and finds listeners that have vanished. */
#define HEARTBEAT_US (20 * USEC_PER_SEC)
#define BACKLOG_BYTES_MOST ((size_t)256 * 1024)
#define BLOCK_BYTES 4096

struct stream {
	LIST_ENTRY(stream) link;
	struct server *server;
	struct MHD_Connection *connection;
	sd_event_source *hangup; /* the library does not watch a suspended connection */
	struct buffer backlog;
	bool suspended;
	bool ended;
};

static void wake(struct stream *stream)
{
	if (stream->suspended)
		server_resume(stream->server, stream->connection);
	stream->suspended = false;
}

static void broadcast(struct server *server, const char *before, const char *text)
{
	struct stream *stream = NULL;

	LIST_FOREACH (stream, &server->streams, link) {
		if (stream->backlog.length > BACKLOG_BYTES_MOST ||
		    buffer_printf(&stream->backlog, "%s%s\n\n", before, text) < 0)
			stream->ended = true;
		wake(stream);
	}
	timer_set_in(&server->heartbeat, LIST_EMPTY(&server->streams) ? USEC_NEVER : HEARTBEAT_US);
}

static void on_event(const cJSON *event, void *userdata)
{
	CLEANUP(free) char *text = cJSON_PrintUnformatted(event);

	if (text)
		broadcast(userdata, "data: ", text);
}

static void on_heartbeat(void *userdata)
{
	broadcast(userdata, ":", "");
}

static int on_hangup(sd_event_source *source, UNUSED int fd, UNUSED uint32_t events, void *userdata)
{
	struct stream *stream = userdata;

	stream->ended = true;
	wake(stream);
	return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

static ssize_t stream_read(void *userdata, UNUSED uint64_t position, char *out, size_t size)
{
	struct stream *stream = userdata;
	size_t count = MIN(size, stream->backlog.length);

	if (stream->ended)
		return MHD_CONTENT_READER_END_OF_STREAM;
	if (count == 0) {
		if (!stream->suspended)
			MHD_suspend_connection(stream->connection);
		stream->suspended = true;
		return 0;
	}
	memcpy(out, stream->backlog.data, count);
	buffer_consume(&stream->backlog, count);
	return (ssize_t)count;
}

static void stream_free(void *userdata)
{
	struct stream *stream = userdata;

	LIST_REMOVE(stream, link);
	sd_event_source_disable_unref(stream->hangup);
	buffer_clear(&stream->backlog);
	free(stream);
}

int stream_open(struct server *server, struct MHD_Connection *connection, struct MHD_Response **ret,
		struct error *error)
{
	struct stream *stream = NULL;
	int count = 0;

	LIST_FOREACH (stream, &server->streams, link)
		count++;
	if (count >= HTTP_STREAMS_MOST)
		return error_set(error, -EBUSY, "the limit of %d event streams is reached",
				 HTTP_STREAMS_MOST);

	stream = calloc(1, sizeof(*stream));
	if (!stream)
		return error_no_memory(error);
	stream->server = server;
	stream->connection = connection;
	LIST_INSERT_HEAD(&server->streams, stream, link);
	if (buffer_printf(&stream->backlog, "retry: 2000\ndata: {\"event\":\"%s\"}\n\n",
			  watch_is_connected(server->watch) ? "connected" : "disconnected") < 0 ||
	    sd_event_add_io(server->service->loop, &stream->hangup, peer_fd(connection), EPOLLRDHUP,
			    on_hangup, stream) < 0 ||
	    !(*ret = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES, stream_read,
						       stream, stream_free))) {
		stream_free(stream);
		return error_no_memory(error);
	}
	MHD_add_response_header(*ret, "Content-Type", "text/event-stream");
	MHD_add_response_header(*ret, "X-Accel-Buffering", "no");
	if (count == 0)
		timer_set_in(&server->heartbeat, HEARTBEAT_US);
	return 0;
}

int streams_start(struct server *server, struct error *error)
{
	if (service_add_timer(server->service, on_heartbeat, server, &server->heartbeat) < 0)
		return error_no_memory(error);
	return watch_new(server->service, on_event, server, &server->watch, error);
}

void streams_stop(struct server *server)
{
	struct stream *stream = NULL;

	LIST_FOREACH (stream, &server->streams, link) {
		stream->ended = true;
		wake(stream);
	}
	watch_free(TAKE_PTR(server->watch));
	timer_clear(&server->heartbeat);
}
