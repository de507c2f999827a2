/*   WAITING --timer--> DIALLING --socket open--> GREETING --CONNACK--> CONNECTED
 *      ^------------------+-------------------------+---------------------+  any failure
 *
 * libmosquitto looks the name up and connects with blocking calls, so DIALLING happens on a thread,
 * which alone touches the client until it ends. */
#include "mqtt/broker.h"

#include <mqtt_protocol.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "mqtt/terms.h"

#define FIRST_FAILURE_CODE 0x80
#define ECHO_US (5 * USEC_PER_SEC)
#define RETRY_MOST_US (15 * USEC_PER_SEC)
#define GREETING_US (20 * USEC_PER_SEC)
#define STEADY_US (10 * USEC_PER_SEC)
#define DIAL_STACK_BYTES ((size_t)512 * 1024)
#define GOODBYE_ROUNDS 20
#define GOODBYE_ROUND_MS 50

struct broker {
	struct service *service;
	const struct config *config;
	struct broker_handlers handlers;
	enum { WAITING, DIALLING, GREETING, CONNECTED } state;
	struct mosquitto *client;
	sd_event_source *io;
	struct timer timer;
	uint64_t retry_us;
	uint64_t connected_at_us;
	int unacknowledged;
	struct terms terms;
	int refusal;		 /* the code of a CONNACK that said no */
	char probed[TOPIC_SIZE]; /* empty unless an echo is awaited */
	int probe_id;
	bool lost_in_probe; /* some brokers answer a denied message by hanging up */
	struct timer echo;
	char cause[300];  /* what the library or the broker said went wrong */
	char logged[400]; /* the last failure logged, so that an outage takes one line */

	pthread_t dialler;
	int dialled_fd;
	sd_event_source *dialled;
	int dial_result, dial_errno;
};

static const char *describe(int result, int errno_value)
{
	if (result == MOSQ_ERR_EAI)
		return "no such host name";
	if (result == MOSQ_ERR_KEEPALIVE)
		return "the broker has stopped answering";
	if (result == MOSQ_ERR_CONN_LOST)
		return "the broker closed the connection";
	return result == MOSQ_ERR_ERRNO ? strerror(errno_value) : mosquitto_strerror(result);
}

static void hang_up(struct broker *broker)
{
	broker->io = sd_event_source_disable_unref(broker->io);
	mosquitto_destroy(TAKE_PTR(broker->client));
	timer_set_in(&broker->echo, USEC_NEVER);
	broker->lost_in_probe = broker->lost_in_probe || broker->probed[0];
	broker->probed[0] = '\0';
	broker->state = WAITING;
}

static void fail(struct broker *broker, const char *why)
{
	if (broker->state == GREETING && (broker->refusal || !broker->cause[0]) &&
	    terms_lower(&broker->terms, broker->refusal)) {
		hang_up(broker);
		timer_set_in(&broker->timer, 0);
		return;
	}

	bool was_up = broker->state == CONNECTED;
	bool steady = was_up && clock_now_us(CLOCK_MONOTONIC) - broker->connected_at_us > STEADY_US;
	bool tls_failed = !was_up && strcmp(why, mosquitto_strerror(MOSQ_ERR_TLS)) == 0;
	const char *hint = "";
	char line[sizeof(broker->logged)];

	if (was_up && !steady)
		hint = broker->terms.version == MQTT_PROTOCOL_V5
			       ? "; if this repeats, look for another epaper-mqtt with the same "
				 "name"
			       : "; if this repeats, look for another epaper-mqtt with the same "
				 "name, "
				 "and at the broker's access rules and its limit on a packet's "
				 "size";
	else if (tls_failed || broker->state == GREETING)
		hint = "; check that the port and the tls setting match the broker's, and that a "
		       "broker without MQTT 5 allows retained messages and QoS 1";
	if (broker->cause[0])
		snprintf(line, sizeof(line), "%s", broker->cause);
	else
		snprintf(line, sizeof(line), "%s%s", why, hint);
	if (strcmp(line, broker->logged) != 0) {
		log_line("%s the broker at %s:%d: %s", was_up ? "lost" : "waiting for",
			 broker->config->host, broker->config->port, line);
		sd_notifyf(false, "STATUS=Waiting for the broker: %s", line);
	}
	memcpy(broker->logged, line, sizeof(line));

	hang_up(broker);
	terms_reset(&broker->terms, broker->config);
	broker->retry_us = backoff_next(steady ? 0 : broker->retry_us, RETRY_MOST_US);
	timer_set_in(&broker->timer, jitter(broker->retry_us));
}

static void update_io(struct broker *broker)
{
	sd_event_source_set_io_events(
		broker->io,
		EPOLLIN | EPOLLRDHUP | (mosquitto_want_write(broker->client) ? EPOLLOUT : 0));
}

/* Takes the result of one of the library's loop functions. False if the connection has gone. */
static bool survived(struct broker *broker, int result)
{
	if (result == MOSQ_ERR_SUCCESS && mosquitto_socket(broker->client) >= 0)
		return true;
	/* Mosquitto answers a message that is too large with a code that MQTT 5 does not allow
	 * there, and its newer libraries hang up at that. In 3.1.1 the message is just dropped. */
	if (result == MOSQ_ERR_PROTOCOL && broker->state == CONNECTED &&
	    terms_lower(&broker->terms, MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION)) {
		log_line("the broker's answer is not valid MQTT 5, as when it drops a message as "
			 "too "
			 "large (message_size_limit in Mosquitto); going on in 3.1.1");
		hang_up(broker);
		timer_set_in(&broker->timer, 0);
		return false;
	}
	fail(broker, describe(result ? result : MOSQ_ERR_KEEPALIVE, errno));
	return false;
}

static int on_io(UNUSED sd_event_source *source, UNUSED int fd, uint32_t events, void *userdata)
{
	struct broker *broker = userdata;

	if (!survived(broker, mosquitto_loop_read(broker->client, 1)))
		return 0;
	if (mosquitto_want_write(broker->client) &&
	    !survived(broker, mosquitto_loop_write(broker->client, 1)))
		return 0;
	/* In a TLS handshake, version 2.0.11 takes a closed socket for "not yet". */
	if (broker->state == GREETING && (events & (EPOLLRDHUP | EPOLLHUP | EPOLLERR)))
		fail(broker, describe(MOSQ_ERR_CONN_LOST, 0));
	else
		update_io(broker);
	return 0;
}

static void on_connect(UNUSED struct mosquitto *client, void *userdata, int code, UNUSED int flags,
		       const mosquitto_property *properties)
{
	struct broker *broker = userdata;
	bool login = code == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
		     code == CONNACK_REFUSED_NOT_AUTHORIZED ||
		     code == MQTT_RC_BAD_USERNAME_OR_PASSWORD || code == MQTT_RC_NOT_AUTHORIZED;

	if (code != CONNACK_ACCEPTED) {
		broker->refusal = code == CONNACK_REFUSED_PROTOCOL_VERSION
					  ? MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION
					  : code;
		snprintf(broker->cause, sizeof(broker->cause), "%s",
			 login ? "it refused the login; check username and password-file"
			 : code >= FIRST_FAILURE_CODE ? mosquitto_reason_string(code)
						      : mosquitto_connack_string(code));
		return;
	}
	terms_accept(&broker->terms, properties);
	broker->state = CONNECTED;
	broker->connected_at_us = clock_now_us(CLOCK_MONOTONIC);
	broker->logged[0] = '\0';
	timer_set_in(&broker->timer, broker->terms.keepalive_us / 4);
	log_line("connected to the broker at %s:%d as %s/%s", broker->config->host,
		 broker->config->port, broker->config->prefix, broker->config->name);
	sd_notifyf(false, "STATUS=Connected as %s/%s", broker->config->prefix,
		   broker->config->name);
	broker->handlers.connected(broker->handlers.userdata);
}

static void on_message(UNUSED struct mosquitto *client, void *userdata,
		       const struct mosquitto_message *message)
{
	struct broker *broker = userdata;

	if (message->payloadlen == 0 && strcmp(message->topic, broker->probed) == 0)
		broker->probed[0] = '\0';
	else if (broker->handlers.message)
		broker->handlers.message(message, broker->handlers.userdata);
}

static void on_subscribe(UNUSED struct mosquitto *client, void *userdata, int id, int count,
			 const int *granted)
{
	struct broker *broker = userdata;

	if (count > 0 && granted[0] >= FIRST_FAILURE_CODE)
		terms_subscription_refused(&broker->terms, id, granted[0]);
}

static void on_publish(UNUSED struct mosquitto *client, void *userdata, int id, int code,
		       UNUSED const mosquitto_property *properties)
{
	struct broker *broker = userdata;

	broker->unacknowledged--;
	if (code < FIRST_FAILURE_CODE)
		return;
	/* A user who may only read that topic has all that it needs. */
	if (id == broker->probe_id && broker->probed[0])
		broker->probed[0] = '\0';
	else
		terms_publish_refused(&broker->terms, id, code);
}

/* In MQTT 5 a broker may say why it hangs up. Lower codes are the library's own. */
static void on_disconnect(UNUSED struct mosquitto *client, void *userdata, int code)
{
	struct broker *broker = userdata;

	if (code >= FIRST_FAILURE_CODE && !broker->cause[0])
		snprintf(broker->cause, sizeof(broker->cause), "it hung up: %s%s",
			 mosquitto_reason_string(code),
			 code == MQTT_RC_SESSION_TAKEN_OVER
				 ? "; another epaper-mqtt has the same name"
			 : code == MQTT_RC_NOT_AUTHORIZED ? "; check this user's access rules"
							  : "");
}

static void on_no_echo(void *userdata)
{
	struct broker *broker = userdata;

	if (!broker->probed[0])
		return;
	log_line(
		"a test message to %s did not come back, so the broker's access rules (acl_file in "
		"Mosquitto) seem to deny this user that topic",
		broker->probed);
	sd_notifyf(false, "STATUS=Connected, but the broker's access rules seem to deny %s",
		   broker->probed);
}

/* Only the library's log says why TLS failed. */
static void on_log(UNUSED struct mosquitto *client, void *userdata, int level, const char *text)
{
	struct broker *broker = userdata;

	if (level == MOSQ_LOG_ERR && !broker->cause[0])
		snprintf(broker->cause, sizeof(broker->cause), "%.180s%s", text,
			 broker->config->tls && broker->state != CONNECTED
				 ? " (check the port, ca-file and cert-file, and that host is a "
				   "name "
				   "in the broker's certificate)"
				 : "");
}

static int no_passphrase(UNUSED char *out, UNUSED int size, UNUSED int writing,
			 UNUSED void *userdata)
{
	return 0;
}

/* A new client for each attempt: nothing old is sent again, and changed files are read. */
static int make_client(struct broker *broker, struct error *error)
{
	const struct config *config = broker->config;
	CLEANUP(free) char *password = NULL;
	char text[TOPIC_SIZE];

	if (config->password_file && secret_read(config->password_file, &password, error) < 0)
		return error->number;
	snprintf(text, sizeof(text), "%s-%s", config->prefix, config->name);
	for (char *slash = strchr(text, '/'); slash; slash = strchr(slash, '/'))
		*slash = '-';
	struct mosquitto *client = broker->client = mosquitto_new(text, true, broker);
	if (!client)
		return error_no_memory(error);

	mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, broker->terms.version);
	mosquitto_connect_v5_callback_set(client, on_connect);
	mosquitto_disconnect_callback_set(client, on_disconnect);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	mosquitto_publish_v5_callback_set(client, on_publish);
	mosquitto_log_callback_set(client, on_log);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	int r = mosquitto_will_set(client, config_topic(config, "availability", text),
				   (int)strlen("offline"), "offline", broker->terms.qos,
				   broker->terms.retain);
	if (r == 0 && config->username)
		r = mosquitto_username_pw_set(client, config->username, password);
	if (r == 0 && config->tls && !config->ca_file)
		r = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
	/* A client certificate can only be set together with a place for CAs. */
	if (r == 0 && (config->ca_file || config->cert_file))
		r = mosquitto_tls_set(client, config->ca_file,
				      config->ca_file ? NULL : "/etc/ssl/certs", config->cert_file,
				      config->key_file, no_passphrase);
	if (r != 0)
		return error_set(error, -EINVAL, "cannot use the username or the TLS files: %s",
				 describe(r, errno));
	return 0;
}

static void *dial(void *userdata)
{
	struct broker *broker = userdata;
	const struct config *config = broker->config;

	broker->dial_result = mosquitto_connect(broker->client, config->host, config->port,
						(int)(config->keepalive_us / USEC_PER_SEC));
	broker->dial_errno = errno;
	eventfd_write(broker->dialled_fd, 1);
	return NULL;
}

static int on_dialled(UNUSED sd_event_source *source, int fd, UNUSED uint32_t events,
		      void *userdata)
{
	struct broker *broker = userdata;
	eventfd_t count = 0;

	eventfd_read(fd, &count);
	pthread_join(broker->dialler, NULL);
	if (broker->dial_result != MOSQ_ERR_SUCCESS) {
		fail(broker, describe(broker->dial_result, broker->dial_errno));
	} else if (sd_event_add_io(broker->service->loop, &broker->io,
				   mosquitto_socket(broker->client), EPOLLIN, on_io, broker) < 0) {
		fail(broker, "out of memory");
	} else {
		broker->state = GREETING;
		timer_set_in(&broker->timer, GREETING_US);
		update_io(broker);
	}
	return 0;
}

static void start_dialling(struct broker *broker)
{
	pthread_attr_t attributes;
	struct error error;

	broker->cause[0] = '\0';
	broker->refusal = 0;
	broker->unacknowledged = 0;
	if (make_client(broker, &error) < 0) {
		fail(broker, error.message);
		return;
	}
	broker->state = DIALLING;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, DIAL_STACK_BYTES);
	int r = pthread_create(&broker->dialler, &attributes, dial, broker);
	pthread_attr_destroy(&attributes);
	if (r != 0)
		fail(broker, strerror(r));
}

static void on_timer(void *userdata)
{
	struct broker *broker = userdata;

	if (broker->state == WAITING) {
		start_dialling(broker);
	} else if (broker->state == GREETING) {
		fail(broker, "it does not answer");
	} else if (survived(broker, mosquitto_loop_misc(broker->client))) {
		timer_set_in(&broker->timer, broker->terms.keepalive_us / 4);
		update_io(broker);
	}
}

int broker_new(struct service *service, const struct config *config,
	       struct broker_handlers handlers, struct broker **ret, struct error *error)
{
	struct broker *broker = malloc(sizeof(*broker));
	if (!broker)
		return error_no_memory(error);
	*broker = (struct broker){
		.service = service,
		.config = config,
		.handlers = handlers,
		.dialled_fd = eventfd(0, EFD_CLOEXEC),
	};
	terms_reset(&broker->terms, config);
	mosquitto_lib_init();
	if (sd_event_add_io(service->loop, &broker->dialled, broker->dialled_fd, EPOLLIN,
			    on_dialled, broker) < 0 ||
	    service_add_timer(service, on_timer, broker, &broker->timer) < 0 ||
	    service_add_timer(service, on_no_echo, broker, &broker->echo) < 0) {
		broker_free(broker);
		return error_no_memory(error);
	}
	timer_set_in(&broker->timer, 0);
	*ret = broker;
	return 0;
}

/* If the broker does not acknowledge in time, the socket just closes, and the will says it. */
static void say_goodbye(struct broker *broker)
{
	int r = MOSQ_ERR_SUCCESS;

	broker->handlers.message = NULL;
	broker_publish_availability(broker, false);
	broker->io = sd_event_source_disable_unref(broker->io);
	for (int i = 0; i < GOODBYE_ROUNDS && r == MOSQ_ERR_SUCCESS && broker->unacknowledged > 0;
	     i++)
		r = mosquitto_loop(broker->client, GOODBYE_ROUND_MS, 1);
	if (broker->unacknowledged == 0)
		mosquitto_disconnect(broker->client);
}

void broker_free(struct broker *broker)
{
	if (!broker)
		return;
	/* A dial can take minutes and cannot be cut short, and there is nothing left to save. */
	if (broker->state == DIALLING)
		_exit(EXIT_SUCCESS);
	if (broker->state == CONNECTED)
		say_goodbye(broker);
	sd_event_source_disable_unref(broker->io);
	timer_clear(&broker->timer);
	timer_clear(&broker->echo);
	sd_event_source_disable_unref(broker->dialled);
	mosquitto_destroy(broker->client);
	mosquitto_lib_cleanup();
	close_cleanup(&broker->dialled_fd);
	free(broker);
}

bool broker_is_connected(const struct broker *broker)
{
	return broker->state == CONNECTED;
}

int broker_qos(const struct broker *broker)
{
	return broker->terms.qos;
}

void broker_subscribe(struct broker *broker, const char *topic)
{
	int id = 0;

	if (broker->state != CONNECTED)
		return;
	mosquitto_subscribe(broker->client, &id, topic, broker->terms.qos);
	terms_note_sent(&broker->terms, id, topic);
	update_io(broker);
}

/* Returns the message's number. */
static int publish(struct broker *broker, const char *topic, const void *data, size_t length,
		   bool retain)
{
	int id = 0;

	/* At QoS 0, on_publish() may be called before this returns. */
	broker->unacknowledged++;
	if (mosquitto_publish(broker->client, &id, topic, (int)length, data, broker->terms.qos,
			      retain && broker->terms.retain) != MOSQ_ERR_SUCCESS)
		broker->unacknowledged--;
	terms_note_sent(&broker->terms, id, topic);
	update_io(broker);
	return id;
}

void broker_probe(struct broker *broker, const char *topic)
{
	if (broker->state != CONNECTED || broker->lost_in_probe)
		return;
	snprintf(broker->probed, sizeof(broker->probed), "%s", topic);
	broker->probe_id = publish(broker, topic, NULL, 0, false);
	timer_set_in(&broker->echo, ECHO_US);
}

bool broker_publish(struct broker *broker, const char *topic, const void *data, size_t length,
		    bool retain)
{
	if (broker->state != CONNECTED)
		return true;

	bool fits = terms_allow_size(&broker->terms, topic, length);
	if (fits)
		publish(broker, topic, data, length, retain);
	else
		terms_too_large(&broker->terms, topic, length);
	return fits;
}

bool broker_publish_json(struct broker *broker, const char *topic, const cJSON *json, bool retain)
{
	CLEANUP(free) char *text = cJSON_PrintUnformatted(json);

	return !text || broker_publish(broker, topic, text, strlen(text), retain);
}

void broker_publish_availability(struct broker *broker, bool online)
{
	const char *word = online ? "online" : "offline";
	char topic[TOPIC_SIZE];

	broker_publish(broker, config_topic(broker->config, "availability", topic), word,
		       strlen(word), true);
}
