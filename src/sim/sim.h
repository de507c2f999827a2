/* The simulator as a bus: a modelled controller and glass behind the table of bus/bus.h. It arms
 * a timer only while BUSY is due to fall, so an idle one never wakes the process. */
#pragma once

#include "bus/bus.h"
#include "config/config.h"
#include "config/profile.h"
#include "picture/frame.h"
#include "sim/report.h"

/* Takes sim.*, bus.speed, bus.wires, bus.readback and panel.x_offset from `config`, and keeps
 * neither pointer. The panel starts asleep. Its glass starts as the picture in sim.png, if that
 * exists and has the panel's size, or else white. sim.png is in the panel's own orientation; it is
 * written now, and replaced atomically in each refresh before BUSY falls. The caller frees *ret
 * with bus_free(). */
int sim_open(const struct profile *profile, const struct config *config, struct sim_logger logger,
	     struct bus **ret, struct error *error);

/* `bus` must come from sim_open() in all of these. */

/* Real glass keeps its picture over a restart: this puts `frame`, in the panel's own orientation,
 * on the simulated one. Does nothing if sim.png already gave it a picture, or the size differs. */
void sim_seed_glass(struct bus *bus, const struct frame *frame);

/* Valid until the bus is freed. */
const struct frame *sim_glass(struct bus *bus);

void sim_get_report(struct bus *bus, struct sim_report *ret);

/* Replaces all faults; a zeroed struct lifts them. */
void sim_set_faults(struct bus *bus, const struct sim_faults *faults);
