#include "support/unit.h"

#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>

#include "base/io.h"
#include "lib/client.h"
#include "protocol/json.h"

#define LARGE ((size_t)2 * 1024 * 1024) /* more than a socket holds */

struct pair {
	struct client *client;
	int peer;
	char *large;
};

static int set_up(void **state)
{
	static struct pair pair;
	char folder[] = "/tmp/epdXXXXXX";
	struct sockaddr_un address;
	char path[64];

	assert_non_null(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/sock", folder);
	assert_int_equal(io_socket_address(path, &address), 0);
	CLEANUP(close) int listener = socket(AF_UNIX, SOCK_STREAM, 0);
	if (listener < 0)
		abort();
	assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(listen(listener, 1), 0);
	assert_int_equal(client_connect((struct client_target){.socket = path}, &pair.client, NULL),
			 0);
	pair.peer = accept(listener, NULL, NULL);
	pair.large = calloc(1, LARGE);
	unlink(path);
	rmdir(folder);
	*state = &pair;
	return 0;
}

static int tear_down(void **state)
{
	struct pair *pair = *state;

	client_free(pair->client);
	close_cleanup(&pair->peer);
	free(pair->large);
	return 0;
}

static void say(const struct pair *pair, const char *text)
{
	assert_int_equal(io_write_all(pair->peer, text, strlen(text)), 0);
}

static void expect_id(const struct pair *pair, int expected)
{
	CLEANUP(cJSON_Delete) cJSON *reply = NULL;
	int id = 0;

	assert_int_equal(client_receive(pair->client, &reply, NULL), 1);
	assert_int_equal(json_int(json_member(reply, "id"), 0, 9, &id, NULL), 0);
	assert_int_equal(id, expected);
}

static void lines_come_whole_and_in_order(void **state)
{
	struct pair *pair = *state;
	cJSON *reply = NULL;

	say(pair, "{\"id\"");
	assert_int_equal(client_receive(pair->client, &reply, NULL), 0);
	assert_int_equal(client_wait(pair->client, 1000, &reply, NULL), 0);
	say(pair, ":1}\n{\"id\":2}\n{\"id\":");
	expect_id(pair, 1);
	expect_id(pair, 2);
	close_cleanup(&pair->peer);
	assert_int_equal(client_receive(pair->client, &reply, NULL), -ECONNRESET);
}

static void an_early_reply_is_read(void **state)
{
	struct pair *pair = *state;

	assert_int_equal(client_send_text(pair->client, pair->large, LARGE, -1, NULL), 0);
	assert_int_equal(client_events(pair->client), POLLIN | POLLOUT);
	say(pair, "{\"id\":3}\n");
	close_cleanup(&pair->peer);
	expect_id(pair, 3);
	assert_int_equal(client_events(pair->client), POLLIN);
}

static void a_descriptor_waits_for_its_own_request(void **state)
{
	struct pair *pair = *state;
	CLEANUP(close) int received = -1;
	cJSON *reply = NULL;
	char text[8] = "";

	CLEANUP(close) int fd = client_memfd("pixels", 6, NULL);
	assert_int_equal(client_send_text(pair->client, pair->large, LARGE, -1, NULL), 0);
	assert_int_equal(client_send_text(pair->client, "{}", 2, fd, NULL), 0);
	assert_int_equal(client_send_text(pair->client, "{}", 2, fd, NULL), -EBUSY);
	close_cleanup(&fd);
	client_finish(pair->client);

	for (size_t left = LARGE + 1; left > 0;) {
		ssize_t count = io_receive(pair->peer, pair->large, MIN(left, LARGE), &received);
		assert_true(count > 0 && received < 0);
		left -= (size_t)count;
		assert_int_equal(client_receive(pair->client, &reply, NULL), 0);
	}
	assert_int_equal(io_receive(pair->peer, text, sizeof(text) - 1, &received), 3);
	assert_string_equal(text, "{}\n");
	assert_int_equal(read(received, text, sizeof(text) - 1), 6);
	assert_string_equal(text, "pixels");
	assert_int_equal(read(pair->peer, text, 1), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(lines_come_whole_and_in_order, set_up, tear_down),
		cmocka_unit_test_setup_teardown(an_early_reply_is_read, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_descriptor_waits_for_its_own_request, set_up,
						tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
