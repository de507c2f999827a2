#include "daemon/settings.h"

#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "base/parse.h"
#include "base/paths.h"
#include "ipc/listener.h"
#include "panel/settings.h"
#include "policy/settings.h"

#define DEFAULT_GROUP "epaper"

/* The system service is not root either, but systemd gives it a state directory under /var. */
static bool run_by_user(void)
{
	const char *state = getenv("STATE_DIRECTORY");

	return geteuid() != 0 && !(state && strncmp(state, "/var/", 5) == 0);
}

static void choose_config(const struct flags *flags, char path[PATH_MAX])
{
	if (flags->config) {
		snprintf(path, PATH_MAX, "%s", flags->config);
		return;
	}
	paths_config(NULL, run_by_user(), path);
	/* Someone who has no config of their own is asking about the service's. */
	if (flags->mode == MODE_CHECK_CONFIG && access(path, F_OK) < 0)
		paths_config(NULL, false, path);
	if (access(path, F_OK) < 0 && errno == ENOENT)
		path[0] = '\0';
}

static int load_config(const struct flags *flags, struct settings *settings, struct error *error)
{
	struct config *config = &settings->config;

	config_init(config);
	choose_config(flags, settings->config_path);
	int r = settings->config_path[0] ? config_load(config, settings->config_path, error) : 0;
	for (size_t i = 0; r >= 0 && i < flags->override_count; i++) {
		const struct override *override = &flags->overrides[i];
		r = override->key ? config_set(config, override->key, override->value, error)
				  : config_override(config, override->value, error);
	}
	return r;
}

int settings_find_group(struct settings *settings, struct error *error)
{
	const char *name = settings->config.socket.group;
	gid_t *ret = &settings->socket_group;
	int number = 0;

	const struct group *group = getgrnam(name[0] ? name : DEFAULT_GROUP);
	if (!name[0])
		*ret = group && (geteuid() == 0 || getegid() == group->gr_gid ||
				 group_member(group->gr_gid))
			       ? group->gr_gid
			       : LISTENER_ANY_GROUP;
	else if (group)
		*ret = group->gr_gid;
	else if (parse_int(name, 0, INT32_MAX, &number, NULL) >= 0)
		*ret = (gid_t)number;
	else
		return error_set(
			error, -EINVAL,
			"socket.group: there is no group \"%s\"; make it with groupadd, or "
			"remove the key",
			name);
	return 0;
}

static void choose_places(const struct flags *flags, struct settings *settings)
{
	const char *from_systemd = getenv("STATE_DIRECTORY");

	if (settings->config.socket.path[0])
		snprintf(settings->socket_path, PATH_MAX, "%s", settings->config.socket.path);
	else
		paths_socket(NULL, run_by_user(), settings->socket_path);

	if (flags->state_dir)
		snprintf(settings->state_dir, PATH_MAX, "%s", flags->state_dir);
	else if (from_systemd && from_systemd[0])
		snprintf(settings->state_dir, PATH_MAX, "%.*s", (int)strcspn(from_systemd, ":"),
			 from_systemd);
	else
		paths_state(NULL, run_by_user(), settings->state_dir);
}

int settings_load(const struct flags *flags, struct settings *ret, struct error *error)
{
	int r = load_config(flags, ret, error);
	if (r >= 0)
		r = panel_configure(&ret->config, &ret->profile, &ret->panel, error);
	if (r < 0)
		return r;
	policy_fill_defaults(&ret->config, &ret->profile);
	choose_places(flags, ret);
	return 0;
}

/* With a wrong wire or too fast a clock, a refresh can seem to succeed and show nothing. */
uint32_t settings_fingerprint(const struct settings *settings)
{
	const struct config_bus *bus = &settings->config.bus;
	char dc[CONFIG_PIN_TEXT_SIZE];
	char cs[CONFIG_PIN_TEXT_SIZE];
	char reset[CONFIG_PIN_TEXT_SIZE];
	char text[CONFIG_PATH_SIZE + 4 * CONFIG_PIN_TEXT_SIZE];

	snprintf(text, sizeof(text), "%s %d %d %s %s %s", bus->spi, bus->speed_hz, bus->wires,
		 config_format_pin(dc, &bus->dc), config_format_pin(cs, &bus->cs),
		 config_format_pin(reset, &bus->reset));
	return (uint32_t)crc32_z(panel_fingerprint(&settings->profile, &settings->panel),
				 (const Bytef *)text, strlen(text));
}
