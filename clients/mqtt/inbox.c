#include "mqtt/inbox.h"

#include <string.h>

#include "base/clock.h"
#include "bridge/body.h"

#define WAITING_MOST 256
#define ACCEPTED_MOST 32
#define ATTEMPTS_MOST 3

struct letter {
	TAILQ_ENTRY(letter) link;
	struct inbox *inbox;
	const char *topic;
	struct request *request;
	struct call *call;
	size_t bytes;
	uint64_t arrived_us;
	unsigned attempts;
	bool accepted;
};

static void send_next(struct inbox *inbox);

void inbox_init(struct inbox *inbox)
{
	TAILQ_INIT(&inbox->waiting);
	TAILQ_INIT(&inbox->accepted);
}

static void unlink_letter(struct letter *letter)
{
	struct inbox *inbox = letter->inbox;

	if (letter->accepted) {
		TAILQ_REMOVE(&inbox->accepted, letter, link);
		inbox->accepted_count--;
	} else {
		TAILQ_REMOVE(&inbox->waiting, letter, link);
		inbox->waiting_count--;
		inbox->waiting_bytes -= letter->bytes;
	}
}

static void letter_free(struct letter *letter)
{
	unlink_letter(letter);
	call_free(&letter->call);
	if (letter->request)
		request_free(letter->request);
	free(letter);
}

void inbox_clear(struct inbox *inbox)
{
	while (!TAILQ_EMPTY(&inbox->waiting))
		letter_free(TAILQ_FIRST(&inbox->waiting));
	while (!TAILQ_EMPTY(&inbox->accepted))
		letter_free(TAILQ_FIRST(&inbox->accepted));
}

static void finish(struct letter *letter, const cJSON *reply)
{
	struct inbox *inbox = letter->inbox;
	const char *topic = letter->topic;

	letter_free(letter);
	if (inbox_is_drained(inbox))
		inbox->drained(inbox->userdata);
	inbox->answered(topic, reply, inbox->userdata);
}

static void refuse(struct letter *letter, const struct error *error)
{
	CLEANUP(cJSON_Delete) cJSON *reply = reply_from_error(error);
	const cJSON *id = letter->request ? json_member(letter->request->json, "id") : NULL;

	if (reply && id)
		cJSON_AddItemToObject(reply, "id", cJSON_Duplicate(id, true));
	finish(letter, reply);
}

/* Job numbers rise, so an event about a job that is already answered can be told from news. */
static bool note_job(struct inbox *inbox, const cJSON *line)
{
	const cJSON *job = json_member(line, "job");

	if (!cJSON_IsNumber(job) || job->valuedouble <= inbox->last_job)
		return false;
	inbox->last_job = job->valuedouble;
	return true;
}

static void on_reply(const cJSON *reply, void *userdata)
{
	struct letter *letter = userdata;
	struct inbox *inbox = letter->inbox;
	const char *code = reply_error_code(reply);
	struct error error;

	note_job(inbox, reply);
	if (!code || strcmp(code, "unavailable") != 0) {
		finish(letter, reply);
	} else if (letter->accepted || ++letter->attempts == ATTEMPTS_MOST) {
		error_format(&error, -ECONNRESET, "epaperd stopped %s",
			     letter->accepted ? "after it accepted the job" : "before it answered");
		refuse(letter, &error);
	} else {
		call_free(&letter->call);
	}
	send_next(inbox);
}

/* A notice whose time ran out while the daemon was away is no longer true. */
static int check_ttl(const struct letter *letter, struct error *error)
{
	const cJSON *ttl = json_member(letter->request->json, "ttl");
	uint64_t ttl_us = 0;

	if (ttl && json_duration(ttl, &ttl_us, NULL) >= 0 && ttl_us > 0 &&
	    clock_now_us(CLOCK_BOOTTIME) - letter->arrived_us > ttl_us)
		return error_set(error, -ETIME, "its ttl ran out while it waited for epaperd");
	return 0;
}

static void send_next(struct inbox *inbox)
{
	struct letter *letter = NULL;
	struct error error;

	while (inbox->daemon_up && (letter = TAILQ_FIRST(&inbox->waiting)) && !letter->call) {
		/* The daemon has only so many connections. */
		if (inbox->accepted_count >= ACCEPTED_MOST)
			request_set_field(letter->request, "wait", "false", NULL);

		int r = check_ttl(letter, &error);
		if (r >= 0)
			r = call_start(inbox->service, letter->request, on_reply, letter,
				       &letter->call, &error);
		/* The watch will notice too, and tell when the daemon is back. */
		if (r == -ECONNREFUSED)
			return;
		if (r == -ETIME)
			error.number = -ECONNREFUSED;
		if (r < 0)
			refuse(letter, &error);
	}
}

/* The newest messages matter most on a display. */
static void drop_overflow(struct inbox *inbox)
{
	struct error error;

	while (inbox->waiting_count > 2 && (inbox->waiting_count > WAITING_MOST ||
					    inbox->waiting_bytes > LIMIT_BUFFERED_BYTES)) {
		struct letter *oldest = TAILQ_FIRST(&inbox->waiting);

		error_format(&error, -EBUSY,
			     "dropped for newer messages: at most %d, or %zu MiB, wait for epaperd",
			     WAITING_MOST, LIMIT_BUFFERED_BYTES / MEBIBYTE);
		refuse(oldest->call ? TAILQ_NEXT(oldest, link) : oldest, &error);
	}
}

void inbox_add(struct inbox *inbox, const struct topic *topic, const void *data, size_t length)
{
	struct letter *letter = malloc(sizeof(*letter));
	struct error error;

	if (!letter)
		return;
	*letter = (struct letter){.inbox = inbox,
				  .topic = topic->name,
				  .bytes = length,
				  .arrived_us = clock_now_us(CLOCK_BOOTTIME)};
	TAILQ_INSERT_TAIL(&inbox->waiting, letter, link);
	inbox->waiting_count++;
	inbox->waiting_bytes += length;

	if (request_new(topic->command, &letter->request, &error) < 0 ||
	    body_read(letter->request,
		      &(struct body){.data = data, .length = length, .fd = -1, .as = topic->as},
		      &error) < 0 ||
	    request_finish(letter->request, "mqtt", &error) < 0)
		refuse(letter, &error);
	drop_overflow(inbox);
	send_next(inbox);
}

static void mark_accepted(struct letter *letter)
{
	struct inbox *inbox = letter->inbox;

	unlink_letter(letter);
	letter->accepted = true;
	TAILQ_INSERT_TAIL(&inbox->accepted, letter, link);
	inbox->accepted_count++;

	/* Its content is the daemon's now; only the id is of further use. */
	close_cleanup(&letter->request->fd);
	for (size_t i = 0; i < CONTENT_COUNT; i++)
		cJSON_DeleteItemFromObject(letter->request->json, content_names[i]);
	if (inbox_is_drained(inbox))
		inbox->drained(inbox->userdata);
}

void inbox_event(struct inbox *inbox, const cJSON *event)
{
	const char *name = reply_string(event, "event");
	struct letter *first = TAILQ_FIRST(&inbox->waiting);

	if (strcmp(name, "connected") == 0 || strcmp(name, "disconnected") == 0) {
		inbox->daemon_up = strcmp(name, "connected") == 0;
		inbox->last_job = 0;
	} else if (strcmp(name, "accepted") == 0 && first && first->call &&
		   strcmp(reply_string(event, "client"),
			  reply_string(first->request->json, "client")) == 0 &&
		   note_job(inbox, event)) {
		mark_accepted(first);
	}
	send_next(inbox);
}
