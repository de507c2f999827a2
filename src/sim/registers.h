/* The meaning of a controller's registers. */
#pragma once

#include "sim/model.h"

/* Sets their power-on values. */
void registers_reset(struct model *model);

/* Takes byte `index` of a command's data, which the command has room for. */
void registers_write(struct model *model, uint8_t code, size_t index, uint8_t byte);
/* Gives byte `index` of a command that reads. */
uint8_t registers_read(struct model *model, uint8_t code, size_t index);

/* The 8 or 9 bit Y value that starts at `data`. */
unsigned registers_y_value(const struct chip *chip, const uint8_t *data);
/* How many bytes such a value has. */
size_t registers_y_size(const struct chip *chip);

double registers_celsius(const struct model_registers *registers);
void registers_set_celsius(struct model_registers *registers, double celsius);
