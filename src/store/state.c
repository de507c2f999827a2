#include "store/state.h"

#include <stdio.h>
#include <string.h>

void state_clear(struct state *state)
{
	scene_clear(&state->scene);
	ledger_clear(&state->ledger);
}

void state_copy(struct state *to, const struct state *from)
{
	state_clear(to);
	memcpy(to, from, offsetof(struct state, scene));
	scene_copy(&to->scene, &from->scene);
	ledger_copy(&to->ledger, &from->ledger);
	to->next_job = from->next_job;
}

bool state_is_of_panel(const struct state *state, const struct setup *setup)
{
	const struct frame *shown = state->ledger.shown;
	bool sideways = state->mounting.rotate % 180 != 0;

	return strcmp(state->model, setup->profile->model) == 0 &&
	       state->simulated == setup->simulated &&
	       (sideways ? shown->height : shown->width) == setup->profile->width &&
	       (sideways ? shown->width : shown->height) == setup->profile->height;
}

int state_begin_panel(struct state *state, const struct setup *setup, const struct moment *now)
{
	ledger_clear(&state->ledger);
	snprintf(state->model, sizeof(state->model), "%s", setup->profile->model);
	state->simulated = setup->simulated;
	state->fingerprint = setup->fingerprint;
	state->mounting = (struct mounting){0};
	return ledger_init(&state->ledger, setup->profile->width, setup->profile->height, now);
}

/* Into a frame of its own, for others may share this one. */
static bool translate(struct frame **frame, const struct palette *from, const struct palette *to)
{
	uint8_t map[PALETTE_MAX];
	unsigned needed = frame_inks_needed(*frame);
	unsigned kept = 0;

	palette_map(from, to, map);
	while (kept < needed && map[kept] == kept)
		kept++;
	if (kept == needed)
		return true;

	struct frame *copy = frame_copy(*frame);
	if (!copy)
		return false;
	frame_translate(copy, from, to);
	frame_free(*frame);
	*frame = copy;
	return true;
}

static bool translate_all(struct state *state, const struct palette *to)
{
	struct scene *scenes[] = {&state->scene, &state->ledger.showing};
	bool well = translate(&state->ledger.shown, &state->palette, to);

	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++)
		for (size_t k = 0; well && k < scenes[i]->count; k++)
			well = translate(&scenes[i]->layers[k].frame, &state->palette, to);
	state->palette = *to;
	return well;
}

int state_remount(struct state *state, struct mounting mounting)
{
	struct ledger *ledger = &state->ledger;

	if (ledger_remount(ledger, state->mounting, mounting) < 0)
		return -ENOMEM;
	state->mounting = mounting;
	state->scene.width = ledger->showing.width = ledger->shown->width;
	state->scene.height = ledger->showing.height = ledger->shown->height;
	ledger_check_showing(ledger);
	return 0;
}

int state_fit(struct state *state, const struct setup *setup, const struct moment *now)
{
	if (!translate_all(state, &setup->profile->palette))
		return -ENOMEM;
	if (state->fingerprint != 0 && state->fingerprint != setup->fingerprint)
		ledger_note_new_setup(&state->ledger, now);
	state->fingerprint = setup->fingerprint;

	uint8_t ink = policy_mark_ink(setup->profile);
	/* Of a colour's light, green is the most. White would be lost on yellow. */
	bool is_light = (state->palette.inks[ink].pure >> 8 & 0xFF) > 0xC0;
	state->scene.mark_ink = state->ledger.showing.mark_ink = ink;
	state->scene.mark_text_ink = state->ledger.showing.mark_text_ink =
		is_light ? INK_BLACK : INK_WHITE;
	return state_remount(state, setup->mounting);
}

static void shift_all(struct state *state, struct shift shift)
{
	scene_shift(&state->scene, shift);
	ledger_shift(&state->ledger, shift);
}

void state_observe(struct state *state, struct moment *now)
{
	shift_all(state, timeline_observe(&state->timeline, now));
}

struct moment state_now(struct state *state)
{
	struct moment now = moment_read(state->timeline.settled);

	state_observe(state, &now);
	return now;
}

void state_resume(struct state *state, const char *boot_id, bool clean, struct moment *now)
{
	struct shift shift;
	uint64_t seen_us = state->timeline.seen_us;
	bool booted = timeline_resume(&state->timeline, boot_id, now, &shift);

	state->ledger.started_us = !booted && state->ledger.glass == GLASS_DRIVING ? seen_us : 0;
	shift_all(state, shift);
	state_observe(state, now);
	/* A power cut can lose the journal of a later run, so after a boot even `clean` is in
	 * doubt.
	 */
	ledger_resume(&state->ledger, booted || !clean);
	/* A `store` whose removal of the layers was never saved did not happen. */
	if (state->scene.count > 0)
		state->ledger.pending.store = false;
}
