/* The settings of epaper-mqtt. */
#pragma once

#include "bridge/settings.h"

#define NAME_LENGTH_MOST 64
#define PREFIX_LENGTH_MOST 128
#define TOPIC_SIZE 320
#define GROUPS_MOST 8

struct config {
	struct common_settings common;
	char *host;
	int port;
	char *name;
	char *group; /* as written; cut up into `groups` */
	char *prefix;
	char *username;
	char *password_file;
	bool tls;
	char *ca_file;
	char *cert_file;
	char *key_file;
	uint64_t keepalive_us;
	bool discovery;
	char *discovery_prefix;
	char *state_dir;

	const char *groups[GROUPS_MOST];
	size_t group_count;
};

/* As settings_load(), and then checks the values and fills in those that follow from others. */
int config_load(struct config *config, int argc, char **argv, struct error *error);
void config_free(struct config *config);

/* PREFIX/NAME/leaf. Returns `out`. */
const char *config_topic(const struct config *config, const char *leaf, char out[TOPIC_SIZE]);
