/* A snapshot, or an entry of the journal. The length and checksum are put right, so that the fuzzer
 * gets past them; whatever is then accepted has to be fit to run on. */
#include <string.h>
#include <zlib.h>

#include "policy/agenda.h"
#include "policy/policy.h"
#include "policy/wear.h"
#include "store/format.h"
#include "support/moments.h"
#include "support/panel_kinds.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void put_word(uint8_t *out, uint32_t word)
{
	for (int i = 0; i < 4; i++)
		out[i] = (uint8_t)(word >> 8 * i);
}

static void run_on(struct state *state)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	const struct profile profile = profile_made_up("r", "fp");
	struct moment now = moment_at_noon();
	struct agenda agenda = {0};
	struct scene_changes changes;
	struct config config;
	struct piece piece;

	config_init(&config);
	config.policy.quiet_hours = (struct config_hours){11 * 60, 7 * 60};
	const struct policy policy = policy_resolve(&config.policy, &profile);
	state_resume(state, "first", false, &now);
	if (state_fit(state, &(struct setup){&profile, .mounting.rotate = 90}, &now) < 0)
		return;
	scene_advance(&state->scene, &now, &changes);
	wear_report(&policy, &state->ledger, &now);
	if (agenda_update(&agenda, &state->scene, &state->ledger, &policy, &now) < 0)
		return;

	const struct situation situation = {.work = agenda_work(&agenda, &state->ledger),
					    .can_partial = true};
	const struct decision decision = policy_decide(&policy, &state->ledger, &situation, &now);
	const struct refresh_plan plan = decision_next(&decision)->plan;
	struct frame *picture =
		decision.action == ACTION_REFRESH
			? agenda_picture(&agenda, &state->scene, &state->ledger, plan, &now)
			: NULL;
	if (picture)
		agenda_note_start(&agenda, &state->scene, &state->ledger, &policy, plan, picture,
				  &now);
	encode_snapshot(state, &bytes, &piece);
	agenda_clear(&agenda);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct state state;
	struct piece piece;

	if (size < 20)
		return 0;
	CLEANUP(free) uint8_t *sealed = malloc(size);
	if (!sealed)
		return 0;
	memcpy(sealed, data, size);
	put_word(sealed + 12, (uint32_t)size - 20);
	put_word(sealed + size - 4, (uint32_t)crc32_z(0, sealed, size - 4));

	if (decode_snapshot(sealed, size, &state, &piece, NULL) == 0 ||
	    decode_entry(sealed, size, &state, &(struct piece){0}) == 0)
		run_on(&state);
	state_clear(&state);
	return 0;
}
