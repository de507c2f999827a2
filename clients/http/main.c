/* epaper-http: webhooks and a live page for epaperd. */
#include <string.h>
#include <systemd/sd-daemon.h>

#include "bridge/settings.h"
#include "http/listen.h"
#include "http/server.h"

#define TOKEN_LENGTH_ADVISED 16

struct settings {
	struct common_settings common;
	char *listen;
	char *token_file;
	uint64_t timeout_us;
};

#define FIELD(field) offsetof(struct settings, field)

static const struct setting table[] = {
	{"listen", SETTING_TEXT, FIELD(listen), "ADDRESS:PORT", "127.0.0.1:" LISTEN_PORT,
	 "where to listen"},
	{"token-file", SETTING_TEXT, FIELD(token_file), "FILE", NULL,
	 "the bearer token; needed beyond loopback"},
	{"timeout", SETTING_DURATION, FIELD(timeout_us), "TIME", "15s",
	 "how long a client may dawdle"},
};

static const struct program program = {
	.name = "epaper-http",
	.summary = "Serve webhooks and a live page for epaperd.",
	.examples = "  curl --data-binary @photo.jpg 'http://localhost:" LISTEN_PORT
		    "/show?fit=cover'\n"
		    "  curl -d 'Back at five' http://localhost:" LISTEN_PORT "/show\n",
	.settings = table,
	.setting_count = ARRAY_SIZE(table),
};

/* Leaves *ret NULL if no token is configured. */
static int load_token(struct settings *settings, char **ret, struct error *error)
{
	if (!settings->token_file)
		settings->token_file = credential_path("token");
	if (!settings->token_file)
		return 0;
	if (secret_read(settings->token_file, ret, error) < 0)
		return error_prefix(error, -EINVAL, "token-file");
	for (const char *at = *ret; *at; at++)
		if (*at < ' ' || *at > '~')
			return error_set(
				error, -EINVAL,
				"token-file: %s has characters that a header cannot carry; "
				"make a token with `head -c 24 /dev/urandom | basenc --base64url`",
				settings->token_file);
	if (strlen(*ret) < TOKEN_LENGTH_ADVISED)
		log_line("the token is short enough to guess; use at least %d random characters",
			 TOKEN_LENGTH_ADVISED);
	return 0;
}

static int run(struct settings *settings, struct error *error)
{
	const struct client_target daemon = {settings->common.socket, settings->common.panel};
	CLEANUP(free) char *token = NULL;
	struct service service = {0};
	char name[LISTEN_NAME_SIZE];

	if (settings->timeout_us < USEC_PER_SEC || settings->timeout_us > USEC_PER_HOUR)
		return error_set(error, -EINVAL, "timeout: it must be from 1s to 1h");
	int r = load_token(settings, &token, error);
	if (r < 0)
		return r;
	int fd = listen_open(settings->listen ? settings->listen : LISTEN_PORT, token != NULL, name,
			     error);
	if (fd < 0)
		return fd;

	struct server server = {
		.service = &service, .token = token, .timeout_us = settings->timeout_us};
	r = service_open(&service, daemon, error);
	if (r >= 0)
		r = server_start(&server, fd, error);
	if (r >= 0) {
		log_line("listening on http://%s/%s", name, token ? ", with a token" : "");
		sd_notifyf(false, "STATUS=Listening on http://%s/", name);
		r = service_run(&service, error);
	}
	server_stop(&server);
	service_close(&service);
	return r;
}

int main(int argc, char **argv)
{
	struct settings settings = {0};
	struct error error = {0};

	int loaded = settings_load(&program, argc, argv, &settings.common, &error);
	int r = loaded > 0 ? run(&settings, &error) : loaded;
	settings_free(&program, &settings.common);
	return service_exit_status(loaded < 0 ? -EINVAL : r, &error);
}
