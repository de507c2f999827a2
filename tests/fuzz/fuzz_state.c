/* A state file or a mark. The length and checksum are put right, so that the fuzzer gets past them;
 * whatever is then accepted has to be fit to run on. */
#include <string.h>
#include <zlib.h>

#include "policy/policy.h"
#include "policy/wear.h"
#include "scene/compose.h"
#include "store/format.h"
#include "support/moments.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void put_word(uint8_t *out, uint32_t word)
{
	for (int i = 0; i < 4; i++)
		out[i] = (uint8_t)(word >> 8 * i);
}

static void run_on(struct state *state)
{
	const struct policy policy = {
		.rates = {{180 * SECOND, 10}, {30 * SECOND, 60}, {HOUR, 5}},
		.has_partial = true,
		.max_partials = 30,
		.partial_max_percent = 100,
		.refresh_every_us = DAY,
		.quiet_hours = {22 * 60, 7 * 60},
		.rated_refreshes = 1000,
	};
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct moment now = moment_at_noon();
	struct scene_changes changes;
	uint32_t checksum = 0;

	state->scene.width = state->ledger.shown->width;
	state->scene.height = state->ledger.shown->height;
	state_resume(state, "first", false, &now);
	scene_advance(&state->scene, &now, &changes);
	wear_report(&policy, &state->ledger, &now);

	CLEANUP(frame_free) struct frame *wanted = scene_compose(&state->scene);
	struct situation situation = {.diff = frame_diff(state->ledger.shown, wanted),
				      .can_partial = true};
	struct decision decision = policy_decide(&policy, &state->ledger, &situation, &now);
	if (decision.action == ACTION_REFRESH)
		ledger_note_start(&state->ledger, &policy, decision.plan, TAKE_PTR(wanted), &now);
	state_encode(state, &bytes, &checksum);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct moment now = moment_at_noon();
	struct state state;
	struct mark mark;
	uint32_t checksum = 0;

	if (size < 20)
		return 0;
	CLEANUP(free) uint8_t *sealed = malloc(size);
	if (!sealed)
		return 0;
	memcpy(sealed, data, size);
	put_word(sealed + 12, (uint32_t)size - 20);
	put_word(sealed + size - 4, (uint32_t)crc32_z(0, sealed, size - 4));

	if (state_decode(sealed, size, &state, &checksum, NULL) == 0 ||
	    (ledger_init(&state.ledger, 7, 5, &now) == 0 &&
	     mark_apply(sealed, size, 0, &state, &mark)))
		run_on(&state);
	state_clear(&state);
	return 0;
}
