#include "sim/chips.h"

#include "base/names.h"
#include "sim/family.h"

static const struct sim_family *const families[] = {&sim_ssd16xx, &sim_uc81xx};

const struct chip_type *chip_type_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		const struct names *types = families[i]->types;

		if (index < types->count)
			return (const void *)((const char *)types->table + index * types->stride);
		index -= types->count;
	}
	return NULL;
}

const struct chip_type *chip_type_find(const char *name)
{
	const struct chip_type *type;

	for (size_t i = 0; (type = chip_type_at(i)) && !name_equal(type->name, name); i++)
		continue;
	return type;
}

const struct chip_command *chip_find_command(const struct chip_type *type, uint8_t code)
{
	for (const struct chip_command *command = type->family->commands; command->name; command++)
		if (command->code == code && command->types & 1U << type->id)
			return command;
	return NULL;
}
