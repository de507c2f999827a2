#include "bridge/call.h"

#include <string.h>

#define RETRY_MOST_US (3 * USEC_PER_SEC)

struct call {
	struct client *client;
	sd_event_source *source;
	call_handler *handler;
	void *userdata;
	bool streams; /* every line goes to the handler, up to a refusal */
};

struct watch {
	struct service *service;
	call_handler *handler;
	void *userdata;
	struct call *call;
	struct timer retry;
	uint64_t retry_us;
	enum { WATCH_STARTING, WATCH_UP, WATCH_DOWN } state;
};

static int on_ready(sd_event_source *source, UNUSED int fd, UNUSED uint32_t events, void *userdata)
{
	struct call *call = userdata;

	for (;;) {
		CLEANUP(cJSON_Delete) cJSON *line = NULL;
		struct error error;

		int r = client_receive(call->client, &line, &error);
		if (r == 0)
			return sd_event_source_set_io_events(source, client_events(call->client));
		if (r < 0)
			line = reply_from_error(&error);

		bool last = r < 0 || !call->streams || cJSON_IsFalse(json_member(line, "ok"));
		if (last)
			sd_event_source_set_enabled(source, SD_EVENT_OFF);
		call->handler(line, call->userdata);
		if (last)
			return 0;
	}
}

int call_start(struct service *service, const struct request *request, call_handler *handler,
	       void *userdata, struct call **ret, struct error *error)
{
	struct call *call = calloc(1, sizeof(*call));
	if (!call)
		return error_no_memory(error);
	call->handler = handler;
	call->userdata = userdata;
	call->streams = request->command == COMMAND_WATCH;

	int r = client_connect(service->daemon, &call->client, error);
	if (r >= 0)
		r = client_send(call->client, request->json, request->fd, error);
	if (r >= 0 && sd_event_add_io(service->loop, &call->source, call->client->fd,
				      client_events(call->client), on_ready, call) < 0)
		r = error_no_memory(error);
	if (r < 0) {
		call_free(&call);
		return r;
	}
	*ret = call;
	return 0;
}

int call_command(struct service *service, enum command command, call_handler *handler,
		 void *userdata, struct call **ret, struct error *error)
{
	CLEANUP(request_free) struct request *request = NULL;

	int r = request_new(command, &request, error);
	return r < 0 ? r : call_start(service, request, handler, userdata, ret, error);
}

void call_free(struct call **call)
{
	if (!*call)
		return;
	sd_event_source_disable_unref((*call)->source);
	if ((*call)->client)
		client_free((*call)->client);
	free(TAKE_PTR(*call));
}

static void announce(struct watch *watch, const char *name, const char *message)
{
	CLEANUP(cJSON_Delete) cJSON *event = cJSON_CreateObject();

	cJSON_AddStringToObject(event, "event", name);
	if (message)
		cJSON_AddStringToObject(event, "message", message);
	watch->handler(event, watch->userdata);
}

static void watch_lost(struct watch *watch, const char *message)
{
	call_free(&watch->call);
	watch->retry_us = backoff_next(watch->retry_us, RETRY_MOST_US);
	timer_set_in(&watch->retry, watch->retry_us);
	if (watch->state == WATCH_DOWN)
		return;
	watch->state = WATCH_DOWN;
	log_line("waiting for epaperd: %s", message);
	announce(watch, "disconnected", message);
}

static void on_watch_line(const cJSON *line, void *userdata)
{
	struct watch *watch = userdata;
	const cJSON *ok = json_member(line, "ok");

	if (!line || cJSON_IsFalse(ok)) {
		watch_lost(watch, reply_string(json_member(line, "error"), "message"));
	} else if (ok) {
		watch->state = WATCH_UP;
		watch->retry_us = 0;
		log_line("connected to epaperd at %s", watch->call->client->path);
		announce(watch, "connected", NULL);
	} else {
		watch->handler(line, watch->userdata);
	}
}

static void on_retry(void *userdata)
{
	struct watch *watch = userdata;
	struct error error;

	if (call_command(watch->service, COMMAND_WATCH, on_watch_line, watch, &watch->call,
			 &error) < 0)
		watch_lost(watch, error.message);
}

int watch_new(struct service *service, call_handler *handler, void *userdata, struct watch **ret,
	      struct error *error)
{
	CLEANUP(free) struct watch *watch = calloc(1, sizeof(*watch));

	if (!watch || service_add_timer(service, on_retry, watch, &watch->retry) < 0)
		return error_no_memory(error);
	watch->service = service;
	watch->handler = handler;
	watch->userdata = userdata;
	timer_set_in(&watch->retry, 0);
	*ret = TAKE_PTR(watch);
	return 0;
}

void watch_free(struct watch *watch)
{
	if (!watch)
		return;
	call_free(&watch->call);
	timer_clear(&watch->retry);
	free(watch);
}

bool watch_is_connected(const struct watch *watch)
{
	return watch->state == WATCH_UP;
}

void watch_hurry(struct watch *watch)
{
	if (!watch->call)
		timer_set_in(&watch->retry, 0);
}
