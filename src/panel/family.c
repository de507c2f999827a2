#include "panel/family.h"

#include <stdio.h>

#include "panel/safety.h"

#define CONTROLLERS_MAX 64

static const struct family *const families[] = {&ssd16xx_family, &uc81xx_family};

static const struct family *find(const char *controller)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (names_find(families[i]->controllers, controller) >= 0)
			return families[i];
	return NULL;
}

const struct family *family_of(const struct profile *profile)
{
	const struct family *family = find(profile->controller_name);

	if (!family)
		abort();
	return family;
}

static int refuse_controller(const struct profile_line *line, struct error *error)
{
	const char *names[CONTROLLERS_MAX];
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		for (size_t j = 0; j < families[i]->controllers.count && count < CONTROLLERS_MAX;
		     j++)
			names[count++] = names_at(families[i]->controllers, j);
	(void)names_lookup((struct names){names, count, sizeof(names[0])}, line->value,
			   "a known controller", error);
	return error_prefix(error, -EINVAL, "%s: %s", line->place, line->key);
}

static int check_instruction(const struct profile *profile, const struct sequence *sequence,
			     const struct instruction *instruction, struct error *error)
{
	const struct family *family = family_of(profile);

	if (instruction_writes(instruction) && family->programs_otp(profile, instruction->code))
		return error_set(error, -EINVAL,
				 "0x%02X programs the panel's OTP memory for good; remove it",
				 instruction->code);
	if (profile->written_out || !family->check_instruction)
		return 0;
	return family->check_instruction(profile, sequence, instruction, error);
}

int family_make_profile(const struct profile_text *text, const char *path, struct profile *ret,
			struct error *error)
{
	const struct profile_line *controller = profile_text_find(text, "panel.controller");

	if (controller && !find(controller->value))
		return refuse_controller(controller, error);
	if (profile_fill(text, path, check_instruction, ret, error) < 0)
		return -EINVAL;

	const struct family *family = family_of(ret);
	size_t index = (size_t)names_find(family->controllers, ret->controller_name);
	snprintf(ret->controller_name, sizeof(ret->controller_name), "%s",
		 names_at(family->controllers, index));
	if (!profile_text_find(text, "bus.busy_level"))
		ret->busy_low = family->busy_low;
	if (family->complete(ret, text, error) < 0 || safety_check(ret, family, error) < 0)
		return error_prefix(error, -EINVAL, "%.300s", path);
	return 0;
}
