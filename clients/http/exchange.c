#include "http/exchange.h"

#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "http/answer.h"
#include "http/guard.h"
#include "http/peer.h"
#include "http/stream.h"
#include "http/upload.h"

/* Senders of webhooks give up after as little as 4 s, and then send again. */
#define WEBHOOK_PATIENCE_US (2 * USEC_PER_SEC)

static const struct route {
	const char *path;
	enum { ROUTE_PAGE, ROUTE_EVENTS, ROUTE_GET, ROUTE_POST } kind;
	enum command command;
	struct answer (*answer)(const cJSON *reply);
} routes[] = {
	{.path = "/", .kind = ROUTE_PAGE},
	{"/show", ROUTE_POST, COMMAND_SHOW, answer_json},
	{"/preview", ROUTE_POST, COMMAND_PREVIEW, answer_png},
	{"/clear", ROUTE_POST, COMMAND_CLEAR, answer_json},
	{"/refresh", ROUTE_POST, COMMAND_REFRESH, answer_json},
	{"/page", ROUTE_POST, COMMAND_PAGE, answer_json},
	{"/status", ROUTE_GET, COMMAND_STATUS, answer_json},
	{"/snapshot.png", ROUTE_GET, COMMAND_SNAPSHOT, answer_png},
	{"/metrics", ROUTE_GET, COMMAND_STATUS, answer_metrics},
	{.path = "/events", .kind = ROUTE_EVENTS},
};

struct exchange {
	LIST_ENTRY(exchange) link;
	struct server *server;
	struct MHD_Connection *connection;
	const struct route *route;
	bool is_foreign; /* as in struct post */
	bool is_webhook;
	bool is_hurried;       /* answered after WEBHOOK_PATIENCE_US at the latest */
	struct upload *upload; /* NULL but for a POST */
	struct call *call;     /* set while the connection is suspended */
	struct timer patience;
	bool answered;
	struct answer answer; /* waits here for the connection to resume */
};

static const char *header(struct MHD_Connection *connection, const char *name)
{
	return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static const char *methods_of(const struct route *route)
{
	if (route->kind == ROUTE_EVENTS)
		return "GET";
	if (route->kind == ROUTE_POST)
		return route->command == COMMAND_SHOW ? "POST, PUT" : "POST";
	return "GET, HEAD";
}

static bool takes_method(const struct route *route, const char *method)
{
	if (route->kind == ROUTE_POST)
		return strcmp(method, "POST") == 0 ||
		       (strcmp(method, "PUT") == 0 && route->command == COMMAND_SHOW);
	return strcmp(method, "GET") == 0 ||
	       (strcmp(method, "HEAD") == 0 && route->kind != ROUTE_EVENTS);
}

/* Given a server's address, a client of Gotify adds /message to it, and one of ntfy its topic or
 * nothing. Some keep only the host and the port. */
static bool is_foreign_path(const char *path, const char *method)
{
	return strncmp(path, "/show/", strlen("/show/")) == 0 || strcmp(path, "/message") == 0 ||
	       (strcmp(path, "/") == 0 && strcmp(method, "POST") == 0);
}

/* Only there is a token taken from the query, which proxies write into their logs. */
static const char *gotify_key(struct MHD_Connection *connection, const char *path)
{
	const char *key = header(connection, "X-Gotify-Key");

	if (strcmp(path, "/message") != 0 && strcmp(path, "/show/message") != 0)
		return NULL;
	return key ? key : MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "token");
}

static int admit(struct exchange *exchange, const char *path, const char *method,
		 struct error *error)
{
	struct MHD_Connection *connection = exchange->connection;
	const struct credentials credentials = {
		.host = header(connection, "Host"),
		.origin = header(connection, "Origin"),
		.fetch_site = header(connection, "Sec-Fetch-Site"),
		.authorization = header(connection, "Authorization"),
		.gotify_key = gotify_key(connection, path),
	};

	exchange->is_foreign = is_foreign_path(path, method);
	int index = names_find(NAMES(routes), exchange->is_foreign ? "/show" : path);
	const struct route *route = exchange->route = index < 0 ? NULL : &routes[index];
	int r = guard_check(&credentials, exchange->server->token,
			    route && route->kind == ROUTE_PAGE, error);
	if (r < 0)
		return r;
	if (!route) {
		names_lookup(NAMES(routes), path, "a route", error);
		return error->number = -ENOENT;
	}
	if (!takes_method(route, method))
		return error_set(error, -ENOTSUP, "%s takes %s, not %.16s", route->path,
				 methods_of(route), method);
	if (route->kind != ROUTE_POST)
		return 0;
	return upload_new(exchange->server, connection, &exchange->upload, error);
}

/* "http 192.0.2.7", for the daemon's log and its list of layers. */
static void name_client(struct MHD_Connection *connection, char name[LAYER_NAME_SIZE])
{
	const struct sockaddr *address =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
			->client_addr;
	char host[48] = "";

	getnameinfo(address,
		    address->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6)
						   : sizeof(struct sockaddr_in),
		    host, sizeof(host), NULL, 0, NI_NUMERICHOST);
	snprintf(name, LAYER_NAME_SIZE, "http %s", host);
}

/* Most senders never show the answer to anyone. The query stays out: it may hold a token. */
static void log_refusal(const struct exchange *exchange, const char *message)
{
	char client[LAYER_NAME_SIZE];

	name_client(exchange->connection, client);
	log_line("refused %s from %s: %s", exchange->route ? exchange->route->path : "a request",
		 client + strlen("http "), message);
}

static enum MHD_Result refuse(struct exchange *exchange, const struct error *error)
{
	struct answer answer = answer_error(error);

	log_refusal(exchange, error->message);
	/* Some clients send their password only when asked. A browser would ask its user. */
	if (answer.response && error->number == -ENOKEY && exchange->route &&
	    exchange->route->kind == ROUTE_POST && !header(exchange->connection, "Origin") &&
	    !header(exchange->connection, "Sec-Fetch-Site"))
		MHD_add_response_header(answer.response, "WWW-Authenticate",
					"Basic realm=\"epaperd\"");
	if (answer.response && exchange->route && error->number == -ENOTSUP)
		MHD_add_response_header(answer.response, "Allow", methods_of(exchange->route));
	return answer_send(exchange->connection, answer);
}

static struct answer answer_reply(const struct exchange *exchange, const cJSON *reply)
{
	const char *accept = header(exchange->connection, "Accept");

	/* A preview is refused at every other key while someone types on the page. */
	if (reply_error_code(reply) && exchange->route->kind == ROUTE_POST &&
	    exchange->route->command != COMMAND_PREVIEW)
		log_refusal(exchange, reply_string(json_member(reply, "error"), "message"));
	/* Only when asked for JSON alone: many libraries list it first in their default. */
	if (exchange->route->command == COMMAND_PREVIEW && accept &&
	    name_equal(accept, "application/json"))
		return answer_json(reply);

	struct answer answer = exchange->route->answer(reply);
	/* To the clients of Gotify and ntfy, anything but 200 is a failure. */
	if (answer.status == 202 && exchange->is_webhook)
		answer.status = 200;
	return answer;
}

static void on_reply(const cJSON *reply, void *userdata)
{
	struct exchange *exchange = userdata;

	exchange->answer = answer_reply(exchange, reply);
	exchange->answered = true;
	call_free(&exchange->call);
	timer_clear(&exchange->patience);
	if (exchange->upload)
		upload_free(TAKE_PTR(exchange->upload));
	server_resume(exchange->server, exchange->connection);
}

static void stop_waiting(struct exchange *exchange, const char *why)
{
	struct error error;

	error_format(&error, -ECONNRESET,
		     "%s; a job that epaperd has accepted is still carried out", why);
	CLEANUP(cJSON_Delete) cJSON *reply = reply_from_error(&error);
	on_reply(reply, exchange);
}

/* A held job may wait for hours, and a client that gave up must not keep its place that long. It is
 * not dropped at once, since it may only have shut its writing side. */
static void on_patience(void *userdata)
{
	struct exchange *exchange = userdata;
	struct pollfd client = {.fd = peer_fd(exchange->connection), .events = POLLRDHUP};

	if (exchange->is_hurried) {
		CLEANUP(cJSON_Delete)
		cJSON *reply = cJSON_Parse("{\"ok\":true,\"state\":\"queued\"}");
		on_reply(reply, exchange);
	} else if (poll(&client, 1, 0) > 0) {
		stop_waiting(exchange, "the client has closed its side");
	} else {
		timer_set_in(&exchange->patience, 2 * exchange->server->timeout_us);
	}
}

static int ask_daemon(struct exchange *exchange, struct error *error)
{
	CLEANUP(request_free) struct request *request = NULL;
	char client[LAYER_NAME_SIZE];

	int r = request_new(exchange->route->command, &request, error);
	if (r >= 0 && exchange->upload) {
		name_client(exchange->connection, client);
		r = upload_finish(exchange->upload, exchange->is_foreign, request, error);
		if (r >= 0)
			r = request_finish(request, client, error);
	}
	if (r < 0)
		return r;
	exchange->is_webhook = request->is_webhook;
	exchange->is_hurried = request->is_webhook && request->command != COMMAND_PREVIEW &&
			       !json_member(request->json, "wait");
	if (service_add_timer(exchange->server->service, on_patience, exchange,
			      &exchange->patience) < 0)
		return error_no_memory(error);
	return call_start(exchange->server->service, request, on_reply, exchange, &exchange->call,
			  error);
}

static enum MHD_Result serve(struct exchange *exchange)
{
	struct MHD_Connection *connection = exchange->connection;
	struct server *server = exchange->server;
	struct error error = {0};

	peer_enter(connection, PEER_ANSWER);
	if (exchange->route->kind == ROUTE_PAGE)
		return answer_send(connection, answer_page());
	/* It is stopping, and no connection may be suspended any more. */
	if (!server->watch)
		return MHD_NO;
	if (exchange->route->kind == ROUTE_EVENTS) {
		struct answer answer = {.status = 200};
		if (stream_open(server, connection, &answer.response, &error) < 0)
			return refuse(exchange, &error);
		return answer_send(connection, answer);
	}
	if (ask_daemon(exchange, &error) < 0) {
		CLEANUP(cJSON_Delete) cJSON *reply = reply_from_error(&error);
		return answer_send(connection, answer_reply(exchange, reply));
	}
	watch_hurry(server->watch);
	timer_set_in(&exchange->patience,
		     exchange->is_hurried ? WEBHOOK_PATIENCE_US : 2 * server->timeout_us);
	MHD_suspend_connection(connection);
	return MHD_YES;
}

static enum MHD_Result begin(struct server *server, struct MHD_Connection *connection,
			     const char *path, const char *method, void **context)
{
	struct exchange *exchange = calloc(1, sizeof(*exchange));
	struct error error = {0};

	if (!exchange)
		return MHD_NO;
	exchange->server = server;
	exchange->connection = connection;
	LIST_INSERT_HEAD(&server->exchanges, exchange, link);
	*context = exchange;

	int r = admit(exchange, path, method, &error);
	peer_enter(connection, r < 0 ? PEER_REFUSED : PEER_BODY);
	return r < 0 ? refuse(exchange, &error) : MHD_YES;
}

/* The library calls this after the headers, for each piece of the body, at its end, and again when
 * the connection resumes. */
enum MHD_Result exchange_handle(void *server, struct MHD_Connection *connection, const char *path,
				const char *method, UNUSED const char *version, const char *data,
				size_t *length, void **context)
{
	struct exchange *exchange = *context;

	if (!exchange)
		return begin(server, connection, path, method, context);
	if (*length > 0) {
		bool wanted = exchange->upload && upload_feed(exchange->upload, data, *length);
		if (exchange->upload && !wanted)
			return MHD_NO;
		if (wanted)
			peer_progress(connection, *length);
		*length = 0;
		return MHD_YES;
	}
	if (exchange->answered)
		return answer_send(connection,
				   (struct answer){exchange->answer.status,
						   TAKE_PTR(exchange->answer.response)});
	return exchange->call ? MHD_YES : serve(exchange);
}

void exchange_completed(UNUSED void *server, struct MHD_Connection *connection, void **context,
			UNUSED enum MHD_RequestTerminationCode code)
{
	struct exchange *exchange = TAKE_PTR(*context);

	peer_request_done(connection);
	if (!exchange)
		return;
	LIST_REMOVE(exchange, link);
	timer_clear(&exchange->patience);
	call_free(&exchange->call);
	if (exchange->upload)
		upload_free(exchange->upload);
	if (exchange->answer.response)
		MHD_destroy_response(exchange->answer.response);
	free(exchange);
}

void exchanges_stop(struct server *server)
{
	struct exchange *exchange = NULL;

	LIST_FOREACH (exchange, &server->exchanges, link)
		if (exchange->call)
			stop_waiting(exchange, "epaper-http is stopping");
}
