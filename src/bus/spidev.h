/* A physical panel: spidev for the bytes, GPIO lines for the rest. */
#pragma once

#include "bus/bus.h"
#include "config/config.h"

/* Opening changes nothing for a panel that shows BUSY, as any does in a refresh and an SSD16xx in
 * deep sleep: RES# and the power line keep the levels that they are found at. Any other panel has
 * both lowered. So raise both before the first command.
 *
 * Each failure's message says what to do:
 *   -ENOENT  a device is missing, and may yet appear
 *   -EACCES  no permission, which udev may yet grant
 *   -EBUSY   another program or the kernel holds a line
 *   -EINVAL  the config asks for what this machine lacks
 *
 * The caller frees *ret with bus_free(). */
int spidev_open(const struct config_bus *config, struct bus **ret, struct error *error);

/* Whether the SPI device is there and may be opened, with the errors above. Sends nothing. */
int spidev_check(const char *path, struct error *error);

/* The most bytes that the kernel takes in one message. */
size_t spidev_bufsiz(void);
