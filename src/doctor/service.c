#include "doctor/service.h"

#include <glob.h>
#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "doctor/command.h"

static int run(const char *const arguments[], struct error *error)
{
	CLEANUP(buffer_clear) struct buffer output = {0};

	int r = command_run(arguments, &output);
	if (r == 0)
		return 0;
	return error_set(error, -EIO, "%s %s failed: %s", arguments[0], arguments[1],
			 output.length ? text_trim(output.data) : strerror(r < 0 ? -r : EIO));
}

/* What the udev rule does at the next boot. A new event for a GPIO chip would do it too, and take a
 * Pi 5's /dev/gpiochip4 away, which gpiozero needs. */
static void open_gpio_chips_to_group(void)
{
	const struct group *group = getgrnam("gpio");
	struct stat status;
	glob_t chips;

	if (!group || glob("/dev/gpiochip[0-9]*", 0, NULL, &chips) != 0)
		return;
	for (size_t i = 0; i < chips.gl_pathc; i++) {
		const char *path = chips.gl_pathv[i];

		if (lstat(path, &status) == 0 && S_ISCHR(status.st_mode) &&
		    chown(path, (uid_t)-1, group->gr_gid) == 0)
			(void)chmod(path, 0660);
	}
	globfree(&chips);
}

int service_prepare(struct error *error)
{
	if (getpwnam(SERVICE_USER) && getgrnam(CLIENT_GROUP))
		return 0;

	int r = run(COMMAND("systemd-sysusers", "epaperd.conf"), error);
	if (r < 0)
		return error_prefix(error, r,
				    "the service needs an install under /usr or /usr/local");
	/* A container has no udev, and doctor reports a device that the service may not open. */
	(void)run(COMMAND("udevadm", "control", "--reload"), NULL);
	(void)run(COMMAND("udevadm", "trigger", "--settle", "-s", "spidev"), NULL);
	open_gpio_chips_to_group();
	return 0;
}

int service_add_client(const char *user, struct error *error)
{
	return run(COMMAND("usermod", "-aG", CLIENT_GROUP, "--", user), error);
}

bool service_can_enable_spi(const char *spi)
{
	return strncmp(spi, "/dev/spidev0.", 13) == 0 && access(spi, F_OK) < 0 &&
	       command_exists("raspi-config");
}

int service_enable_spi(struct error *error)
{
	/* To raspi-config, 0 means on. */
	return run(COMMAND("raspi-config", "nonint", "do_spi", "0"), error);
}

int service_start(const struct target *target, struct error *error)
{
	/* This also makes systemd read the units again. */
	int r = run(COMMAND("systemctl", "enable", target->unit), error);
	if (r >= 0 && run(COMMAND("systemctl", "restart", target->unit), NULL) < 0)
		return error_set(error, -ECHILD, "%s did not start", target->unit);
	return r;
}
