#include "panel/plan.h"

#include <assert.h>
#include <string.h>

#include "panel/family.h"
#include "panel/pack.h"

/* What a family may add to a profile's own instructions, and the resets. */
#define OWN_STEPS_MAX (64 + 4 * PROFILE_RESETS_MAX)
#define OWN_PLANES_MAX 2

struct room {
	size_t instructions, bytes;
};

static struct room room_for(const struct profile *profile, const struct sequence *sequence,
			    struct room room)
{
	struct instruction instruction;

	for (size_t offset = 0; sequence_next(sequence, &offset, &instruction); room.instructions++)
		if (instruction_is_frame(&instruction))
			room.bytes += pack_size(profile, &instruction.coding);
	return room;
}

int plan_init(struct plan *plan)
{
	const struct profile *profile = plan->profile;
	struct room shared = {
		OWN_STEPS_MAX,
		profile->written_out
			? 0
			: OWN_PLANES_MAX * pack_size(profile, &(struct frame_coding){.bits = 1})};

	shared = room_for(profile, &profile->setup, shared);
	shared = room_for(profile, &profile->power_off, shared);
	shared = room_for(profile, &profile->sleep, shared);
	for (size_t i = 0; i < WAVEFORM_COUNT; i++) {
		struct room room = room_for(profile, &profile->waveforms[i].commands, shared);

		plan->most_steps = MAX(plan->most_steps,
				       room.instructions * (profile->command_delay_us ? 2 : 1));
		plan->frames_size = MAX(plan->frames_size, room.bytes);
	}
	plan->steps = calloc(plan->most_steps, sizeof(*plan->steps));
	plan->frames = malloc(plan->frames_size);
	return plan->steps && plan->frames ? 0 : -ENOMEM;
}

void plan_clear(struct plan *plan)
{
	free(plan->steps);
	free(plan->frames);
}

void plan_add(struct plan *plan, const struct step *step)
{
	assert(plan->count < plan->most_steps);
	plan->steps[plan->count++] = *step;
}

static void delay(struct plan *plan, uint64_t duration_us)
{
	if (duration_us)
		PLAN_ADD(plan, STEP_DELAY, .duration_us = duration_us);
}

static void add_write(struct plan *plan, uint8_t command, const uint8_t *data, size_t length)
{
	struct step step = {STEP_WRITE, .wait = plan->pending, .command = command,
			    .length = length};

	if (length > sizeof(step.bytes))
		step.data = data;
	else if (length)
		memcpy(step.bytes, data, length);
	delay(plan, plan->profile->command_delay_us);
	plan_add(plan, &step);
}

void plan_send(struct plan *plan, uint8_t command, const uint8_t *data, size_t length)
{
	plan->pending = plan->family->follow(&plan->chip, command, data, length);
	add_write(plan, command, data, length);
}

void plan_send_frame(struct plan *plan, uint8_t command, const struct frame_coding *coding,
		     const struct frame *frame)
{
	uint8_t *bytes = plan->frames + plan->frames_used;
	size_t size = pack_size(plan->profile, coding);

	plan->frames_used += size;
	assert(plan->frames_used <= plan->frames_size);
	pack_frame(plan->profile, coding, frame, bytes);
	plan_send(plan, command, bytes, size);
}

void plan_wait(struct plan *plan)
{
	PLAN_ADD(plan, STEP_WAIT, .wait = plan->pending);
	plan->pending = WAIT_NONE;
}

/* It ends with a wait even where the vendor has none. On glass of another family BUSY then stops
 * the plan before a command can mean something else, such as to program the OTP. */
void plan_reset(struct plan *plan)
{
	const struct profile *profile = plan->profile;

	if (plan->state == CONTROLLER_UNKNOWN) {
		PLAN_ADD(plan, STEP_LINE, .line = BUS_POWER, .level = true);
		PLAN_ADD(plan, STEP_LINE, .line = BUS_RESET, .level = true);
		delay(plan, profile->power_wait_us);
	}
	for (int i = 0; i < profile->resets; i++) {
		if (plan->can_pulse && profile->reset_pulse_us < RESET_PULSE_LIMIT_US) {
			PLAN_ADD(plan, STEP_PULSE, .duration_us = profile->reset_pulse_us);
		} else {
			PLAN_ADD(plan, STEP_LINE, .line = BUS_RESET, .level = false);
			delay(plan, profile->reset_pulse_us);
			PLAN_ADD(plan, STEP_LINE, .line = BUS_RESET, .level = true);
		}
		delay(plan, profile->reset_wait_us);
	}
	plan->resets = true;
	plan->pending = WAIT_RESET;
	plan_wait(plan);
}

uint8_t plan_border(const struct plan *plan, enum waveform_kind kind)
{
	int own = plan->profile->waveforms[kind].border;

	return (uint8_t)(own != BORDER_NONE ? own : plan->profile->border[plan->settings.border]);
}

static void add_instruction(struct plan *plan, const struct instruction *instruction,
			    const struct panel_refresh *refresh)
{
	uint8_t bytes[COMMAND_SHORT_MAX];

	switch (instruction->kind) {
	case DO_COMMAND:
		plan_send(plan, instruction->code, instruction->data, instruction->length);
		break;
	case DO_BORDER:
		assert(refresh);
		memcpy(bytes, instruction->data, instruction->length);
		bytes[0] = plan_border(plan, refresh->waveform);
		plan_send(plan, instruction->code, bytes, instruction->length);
		break;
	case DO_FRAME:
	case DO_OLD_FRAME:
		assert(refresh);
		plan_send_frame(plan, instruction->code, &instruction->coding,
				instruction->kind == DO_FRAME ? refresh->frame : refresh->old);
		break;
	case DO_WAIT:
		plan_wait(plan);
		plan->steps[plan->count - 1].duration_us = instruction->duration_us;
		break;
	case DO_DELAY:
		delay(plan, instruction->duration_us);
		break;
	case DO_SELECT:
		PLAN_ADD(plan, STEP_SELECT, .chips = instruction->code);
		break;
	case DO_COUNT:
		break;
	}
}

void plan_sequence(struct plan *plan, const struct sequence *sequence,
		   const struct panel_refresh *refresh)
{
	struct instruction instruction;

	for (size_t offset = 0; sequence_next(sequence, &offset, &instruction);)
		add_instruction(plan, &instruction, refresh);
}

static void begin(struct plan *plan, enum controller_state state)
{
	plan->state = state;
	plan->count = plan->frames_used = 0;
	plan->resets = false;
	plan->chip = (struct chip_state){0};
	plan->pending = WAIT_NONE;
}

static void select_all(struct plan *plan)
{
	if (plan->profile->two_selects)
		PLAN_ADD(plan, STEP_SELECT, .chips = BUS_CHIP_1 | BUS_CHIP_2);
}

/* No chip may be left out of what makes the glass safe. */
static void run_on_all(struct plan *plan, const struct sequence *sequence)
{
	select_all(plan);
	plan_sequence(plan, sequence, NULL);
}

void plan_refresh(struct plan *plan, enum controller_state state,
		  const struct panel_refresh *refresh)
{
	const struct profile *profile = plan->profile;

	begin(plan, state);
	if (profile->written_out) {
		plan_reset(plan);
		select_all(plan);
		plan_sequence(plan, &profile->setup, refresh);
		plan_sequence(plan, &profile->waveforms[refresh->waveform].commands, refresh);
	} else {
		plan->family->plan_refresh(plan, refresh);
	}
	run_on_all(plan, &profile->power_off);
}

void plan_measure(struct plan *plan, enum controller_state state)
{
	begin(plan, state);
	plan->family->plan_measure(plan);
}

void plan_sleep(struct plan *plan, enum controller_state state)
{
	begin(plan, state);
	if (state == CONTROLLER_ASLEEP)
		return;
	if (state == CONTROLLER_UNKNOWN) {
		plan_reset(plan);
		run_on_all(plan, &plan->profile->power_off);
	}
	run_on_all(plan, &plan->profile->sleep);
}
