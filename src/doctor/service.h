/* The changes that setup makes to the system, beyond the config file. All need root. */
#pragma once

#include "doctor/target.h"

/* After an install from source, makes the users and groups and applies the udev rules. A package
 * has done so already. */
int service_prepare(struct error *error);

int service_add_client(const char *user, struct error *error);

/* Whether `spi` is a Raspberry Pi's first bus, is off, and raspi-config is there to turn it on. */
bool service_can_enable_spi(const char *spi);
int service_enable_spi(struct error *error);

/* Enables the unit, and starts or restarts it. */
int service_start(const struct target *target, struct error *error);
