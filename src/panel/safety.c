#include "panel/safety.h"

#include "panel/pack.h"

#define FRAMES_MAX 8

struct walk {
	const struct profile *profile;
	const struct family *family;
	struct chip_state chip;
	enum wait_kind pending;
	uint8_t last_command;

	unsigned refreshes, frames, old_frames, borders;
	uint64_t codes[PALETTE_MAX]; /* of each ink, in all frames together */
};

static int check_waited(const struct walk *walk, struct error *error)
{
	if (walk->pending == WAIT_NONE)
		return 0;
	return error_set(error, -EINVAL,
			 "0x%02X makes the panel busy; put \"wait = ready\" after it",
			 walk->last_command);
}

static int take_frame(struct walk *walk, const struct instruction *frame, struct error *error)
{
	if (walk->frames + walk->old_frames == FRAMES_MAX)
		return error_set(error, -EINVAL, "more than %d frames", FRAMES_MAX);
	if (frame->kind == DO_OLD_FRAME) {
		walk->old_frames++;
	} else {
		walk->frames++;
		for (size_t i = 0; i < PALETTE_MAX; i++)
			walk->codes[i] = walk->codes[i] << 8 | frame->coding.codes[i];
	}
	return pack_check(walk->profile, &frame->coding, error);
}

static int take(struct walk *walk, const struct instruction *instruction, struct error *error)
{
	if (instruction->kind == DO_WAIT) {
		if (walk->pending == WAIT_REFRESH && instruction->duration_us)
			return error_set(error, -EINVAL,
					 "a refresh must not be cut short; use \"wait = ready\"");
		if (walk->chip.asleep)
			return error_set(error, -EINVAL,
					 "BUSY means nothing in deep sleep; remove the wait");
		walk->pending = WAIT_NONE;
	}
	if (!instruction_writes(instruction))
		return 0;
	if (check_waited(walk, error) < 0 ||
	    (instruction_is_frame(instruction) && take_frame(walk, instruction, error) < 0))
		return -EINVAL;
	if (walk->chip.asleep)
		return error_set(error, -EINVAL, "0x%02X comes after deep sleep",
				 instruction->code);

	/* The data of a frame or a border is not known yet, and the family assumes the worst. */
	bool known = instruction->kind == DO_COMMAND;
	walk->pending = walk->family->follow(&walk->chip, instruction->code, instruction->data,
					     known ? instruction->length : 0);
	walk->last_command = instruction->code;
	walk->refreshes += walk->pending == WAIT_REFRESH;
	walk->borders += instruction->kind == DO_BORDER;
	return 0;
}

static int follow(struct walk *walk, const struct sequence *sequence, const char *section,
		  struct error *error)
{
	struct instruction instruction;
	int r = 0;

	for (size_t offset = 0; r >= 0 && sequence_next(sequence, &offset, &instruction);)
		r = take(walk, &instruction, error);
	return r < 0 || check_waited(walk, error) < 0
		       ? error_prefix(error, -EINVAL, "[%s]", section)
		       : 0;
}

static int check_picture(const struct walk *walk, const struct profile_waveform *waveform,
			 struct error *error)
{
	const struct profile *profile = walk->profile;

	if (!walk->refreshes)
		return error_set(error, -EINVAL, "no command refreshes the panel");
	if (waveform->flashes != !walk->old_frames)
		return error_set(error, -EINVAL,
				 waveform->flashes ? "only a partial refresh has an old frame"
						   : "\"old_frame\" is missing, and no RAM can be "
						     "trusted after deep sleep");
	for (unsigned i = 1; i < waveform->inks; i++)
		for (unsigned j = 0; j < i; j++)
			if (walk->codes[i] == walk->codes[j])
				return error_set(error, -EINVAL, "no \"frame\" tells %s from %s",
						 profile->palette.inks[i].name,
						 profile->palette.inks[j].name);
	if (walk->borders && profile->border[INK_WHITE] == BORDER_NONE)
		return error_set(error, -EINVAL,
				 "a command has \"border\", so border.white is missing");
	if (waveform == profile->waveforms && !walk->borders &&
	    profile->border[INK_WHITE] != BORDER_NONE)
		return error_set(
			error, -EINVAL,
			"no command has \"border\" in the place of the values of [border]");
	return 0;
}

static int check_waveform(struct walk walk, enum waveform_kind kind, struct error *error)
{
	const struct profile *profile = walk.profile;
	const char *name = waveform_names[kind];

	if (follow(&walk, &profile->setup, "setup", error) < 0 ||
	    follow(&walk, &profile->waveforms[kind].commands, name, error) < 0 ||
	    follow(&walk, &profile->power_off, "power_off", error) < 0)
		return -EINVAL;
	if (walk.chip.high_voltage)
		return error_set(
			error, -EINVAL,
			"[%s] and [power_off] leave the high voltage on, which ruins the film",
			name);
	if (walk.chip.asleep)
		return error_set(error, -EINVAL, "[%s]: deep sleep belongs in [sleep]", name);
	if (profile->written_out && check_picture(&walk, &profile->waveforms[kind], error) < 0)
		return error_prefix(error, -EINVAL, "[%s]", name);
	return 0;
}

/* As it runs after a fault or at the start, on a controller that has just been reset. */
static int check_rest(struct walk walk, struct error *error)
{
	if (follow(&walk, &walk.profile->power_off, "power_off", error) < 0 ||
	    follow(&walk, &walk.profile->sleep, "sleep", error) < 0)
		return -EINVAL;
	if (walk.refreshes || walk.frames || walk.old_frames || walk.borders)
		return error_set(error, -EINVAL,
				 "[power_off] and [sleep] must leave the picture alone");
	if (!walk.chip.asleep || walk.chip.high_voltage)
		return error_set(error, -EINVAL,
				 "[sleep] must end in deep sleep, with the high voltage off");
	return 0;
}

/* These keys tell a family how to plan a refresh. */
static int check_written_out(const struct profile *profile, struct error *error)
{
	for (const struct profile_waveform *waveform = profile->waveforms;
	     waveform < profile->waveforms + WAVEFORM_COUNT; waveform++)
		if (waveform->update || waveform->load || waveform->forced_celsius)
			return error_set(error, -EINVAL,
					 "[full] has a \"frame\", so each waveform is written out; "
					 "give \"update\", \"load\" and \"celsius\" as commands");
	if (profile->readable || profile->full_after_reset || profile->sensor == SENSOR_HOST)
		return error_set(error, -EINVAL,
				 "a profile that is written out cannot have \"readable\", "
				 "\"after_reset = no\" or \"sensor = host\"");
	return 0;
}

int safety_check(const struct profile *profile, const struct family *family, struct error *error)
{
	const struct walk start = {.profile = profile, .family = family};

	if (profile->written_out && check_written_out(profile, error) < 0)
		return -EINVAL;
	for (enum waveform_kind kind = 0; kind < WAVEFORM_COUNT; kind++)
		if (profile_has_waveform(profile, kind) && check_waveform(start, kind, error) < 0)
			return -EINVAL;
	return check_rest(start, error);
}
