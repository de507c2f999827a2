#include "mqtt/config.h"

#include <mosquitto.h>
#include <stdio.h>
#include <string.h>

#include "base/paths.h"

#define FIELD(field) offsetof(struct config, field)

/* What Home Assistant allows in an ID. */
static const char name_characters[] =
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

/* clang-format off */
static const struct setting table[] = {
	{"host", SETTING_TEXT, FIELD(host), "HOST", NULL, "the broker"},
	{"port", SETTING_PORT, FIELD(port), "PORT", NULL, "its port (1883, or 8883 with TLS)"},
	{"name", SETTING_TEXT, FIELD(name), "NAME", NULL, "this panel in topics (the host name)"},
	{"group", SETTING_TEXT, FIELD(group), "NAME,...", "all", "further names to answer to"},
	{"prefix", SETTING_TEXT, FIELD(prefix), "TOPIC", "epaperd", "the start of every topic"},
	{"username", SETTING_TEXT, FIELD(username), "USER", NULL, "the user to log in as"},
	{"password-file", SETTING_TEXT, FIELD(password_file), "FILE", NULL, "holds the password"},
	{"tls", SETTING_BOOL, FIELD(tls), NULL, "no", "encrypt, and check the broker"},
	{"ca-file", SETTING_TEXT, FIELD(ca_file), "FILE", NULL,
	 "trust this CA, not the system's; implies --tls"},
	{"cert-file", SETTING_TEXT, FIELD(cert_file), "FILE", NULL,
	 "a client certificate; implies --tls"},
	{"key-file", SETTING_TEXT, FIELD(key_file), "FILE", NULL, "its private key"},
	{"keepalive", SETTING_DURATION, FIELD(keepalive_us), "TIME", "60s",
	 "the longest silence towards the broker"},
	{"discovery", SETTING_BOOL, FIELD(discovery), NULL, "yes",
	 "announce the panel to Home Assistant"},
	{"discovery-prefix", SETTING_TEXT, FIELD(discovery_prefix), "TOPIC", "homeassistant",
	 "where Home Assistant listens"},
	{"state-dir", SETTING_TEXT, FIELD(state_dir), "DIR", NULL,
	 "where to note the retained messages seen"},
};
/* clang-format on */

static const struct program program = {
	.name = "epaper-mqtt",
	.summary = "Connect epaperd to an MQTT broker, and so to Home Assistant.",
	.examples = "  epaper-mqtt --host broker.local --name hall\n"
		    "  mosquitto_pub -h broker.local -t epaperd/hall/show -m 'Back at five'\n",
	.settings = table,
	.setting_count = ARRAY_SIZE(table),
};

static int check_name(const char *key, const char *name, struct error *error)
{
	if (*name == '\0' || name[strspn(name, name_characters)] != '\0' ||
	    strlen(name) > NAME_LENGTH_MOST)
		return error_set(error, -EINVAL,
				 "%s: \"%.80s\" cannot stand in a topic; use up to %d of a-z, A-Z, "
				 "0-9, _ and -",
				 key, name, NAME_LENGTH_MOST);
	return 0;
}

static int check_prefix(const char *key, char *prefix, struct error *error)
{
	size_t length = prefix ? strlen(prefix) : 0;

	while (length > 0 && prefix[length - 1] == '/')
		prefix[--length] = '\0';
	if (length == 0 || length > PREFIX_LENGTH_MOST || strpbrk(prefix, "+#") ||
	    mosquitto_validate_utf8(prefix, (int)length) != MOSQ_ERR_SUCCESS)
		return error_set(error, -EINVAL,
				 "%s: expected a topic of up to %d bytes, with no + or #", key,
				 PREFIX_LENGTH_MOST);
	return 0;
}

/* The short host name, and the panel's if it is not the main one. */
static char *default_name(const char *panel)
{
	char host[NAME_LENGTH_MOST + 1] = "";
	char name[NAME_LENGTH_MOST + 1];

	gethostname(host, sizeof(host) - 1);
	snprintf(name, sizeof(name), "%.*s%s%.31s", (int)MIN(strcspn(host, "."), 32), host,
		 panel ? "-" : "", panel ? panel : "");
	for (char *at = name; *(at += strspn(at, name_characters));)
		*at = '_';
	return strdup(name);
}

static int finish_names(struct config *config, struct error *error)
{
	if (!config->name && !(config->name = default_name(config->common.panel)))
		return error_no_memory(error);

	int r = check_name("name", config->name, error);
	for (char *rest = config->group; rest && r >= 0;) {
		const char *group = strsep(&rest, ", \t");
		bool known = *group == '\0';

		for (size_t i = 0; i < config->group_count; i++)
			known = known || strcmp(config->groups[i], group) == 0;
		if (known)
			continue;
		if (strcmp(group, config->name) == 0)
			return error_set(error, -EINVAL,
					 "\"%s\" is both the name and a group; change one", group);
		if (config->group_count == GROUPS_MOST)
			return error_set(error, -EINVAL, "group: the limit is %d", GROUPS_MOST);
		config->groups[config->group_count++] = group;
		r = check_name("group", group, error);
	}
	if (r >= 0)
		r = check_prefix("prefix", config->prefix, error);
	return r < 0 ? r : check_prefix("discovery-prefix", config->discovery_prefix, error);
}

static int check_readable(const char *key, const char *path, struct error *error)
{
	if (path && access(path, R_OK) < 0)
		return error_set(error, -EINVAL, "%s: cannot read %s: %m", key, path);
	return 0;
}

static int finish_security(struct config *config, struct error *error)
{
	CLEANUP(free) char *password = NULL;

	if (!config->password_file)
		config->password_file = credential_path("password");
	if (config->cert_file && !config->key_file)
		config->key_file = credential_path("key");
	if (config->password_file && !config->username)
		return error_set(error, -EINVAL, "there is a password but no username; set one");
	if (config->password_file && secret_read(config->password_file, &password, error) < 0)
		return error_prefix(error, -EINVAL, "password-file");
	if (!config->cert_file != !config->key_file)
		return error_set(error, -EINVAL, "cert-file and key-file go together; give both");

	config->tls = config->tls || config->ca_file || config->cert_file;
	if (check_readable("ca-file", config->ca_file, error) < 0 ||
	    check_readable("cert-file", config->cert_file, error) < 0)
		return -EINVAL;
	return check_readable("key-file", config->key_file, error);
}

static int finish_broker(struct config *config, struct error *error)
{
	if (!config->host)
		return error_set(error, -EINVAL,
				 "no broker is named; give --host, or set host in "
				 "/etc/epaperd/epaper-mqtt%s%s.conf",
				 config->common.panel ? "@" : "",
				 config->common.panel ? config->common.panel : "");
	/* An IPv6 address has at least two colons. */
	char *colon = strchr(config->host, ':');
	if (strpbrk(config->host, "/@[ ") || (colon && !strchr(colon + 1, ':')))
		return error_set(
			error, -EINVAL,
			"host: expected a name or an address alone; port, username and tls "
			"are settings of their own");
	if (config->keepalive_us < 5 * USEC_PER_SEC || config->keepalive_us > USEC_PER_HOUR)
		return error_set(error, -EINVAL, "keepalive: it must be from 5s to 1h");
	if (config->port == 0)
		config->port = config->tls ? 8883 : 1883;
	return 0;
}

int config_load(struct config *config, int argc, char **argv, struct error *error)
{
	char path[PATH_MAX];

	int r = settings_load(&program, argc, argv, &config->common, error);
	if (r <= 0)
		return r;
	if (!config->state_dir) {
		const char *given = getenv("STATE_DIRECTORY");
		paths_state(NULL, true, path);
		config->state_dir = strdup(given ? given : path);
	}
	r = config->state_dir ? finish_security(config, error) : error_no_memory(error);
	if (r >= 0)
		r = finish_broker(config, error);
	if (r >= 0)
		r = finish_names(config, error);
	return r < 0 ? r : 1;
}

void config_free(struct config *config)
{
	settings_free(&program, &config->common);
}

const char *config_topic(const struct config *config, const char *leaf, char out[TOPIC_SIZE])
{
	snprintf(out, TOPIC_SIZE, "%s/%s/%s", config->prefix, config->name, leaf);
	return out;
}
