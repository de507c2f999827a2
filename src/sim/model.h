/* A panel at the level of wire bytes: one or two controllers, and their glass. Pure: it has no
 * clock and does no I/O.
 *
 *             power             RES# high             its command
 *   OFF  ---------->  RESET  -------------->  AWAKE  ------------->  DEEP SLEEP
 *  BUSY floats        busy     <-- RES# low ----+------------------------+  BUSY high
 *                                        busy while it works
 */
#pragma once

#include "picture/frame.h"
#include "sim/chip.h"
#include "sim/facts.h"

enum model_power { MODEL_OFF, MODEL_RESET, MODEL_AWAKE, MODEL_DEEP_SLEEP };

/* For the files of src/sim; others only read. */
struct model {
	struct panel_facts facts;
	struct sim_faults faults;
	struct sim_logger logger;

	uint64_t now_us;
	bool power_line, reset_line;
	enum model_power by_lines; /* what they allow: never MODEL_DEEP_SLEEP */
	struct sim_chip *chips[PANEL_CHIPS_MAX];
	unsigned selected;	   /* a bit for each select that is low */
	unsigned listening;	   /* and for each chip that the last command was for */
	unsigned command_breaches; /* each kind is reported once for a command */

	struct frame *glass;
	unsigned glass_changes;
	struct sim_report report;
};

/* Starts without power, with RES# low, all chips selected and white glass. NULL when out of
 * memory. */
struct model *model_new(const struct panel_facts *facts, struct sim_logger logger);
void model_free(struct model *model);
DEFINE_CLEANUP(struct model *, model_free)

/* Time passes only here. */
void model_advance(struct model *model, uint64_t now_us);
/* When all its work is done, or 0 if it has none. */
uint64_t model_work_end_us(const struct model *model);

void model_set_power(struct model *model, bool level);
void model_set_reset(struct model *model, bool level);
void model_set_faults(struct model *model, const struct sim_faults *faults);
/* How many chip selects it has, and which of them get the bytes that follow. */
unsigned model_select_count(const struct model *model);
void model_select(struct model *model, unsigned selects);

/* `hz` is the clock on the wire. */
void model_command(struct model *model, uint8_t code, uint32_t hz);
void model_write(struct model *model, const uint8_t *data, size_t length, uint32_t hz);
void model_read(struct model *model, uint8_t *data, size_t length, uint32_t hz);

/* MODEL_DEEP_SLEEP once all its chips are. */
enum model_power model_power(const struct model *model);
/* Whether the BUSY pin is at the level that means busy in its family, and that level itself. */
bool model_busy(const struct model *model);
bool model_busy_pin(const struct model *model);
void model_get_report(const struct model *model, struct sim_report *ret);
