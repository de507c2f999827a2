#include "store/records.h"

#include <limits.h>

_Static_assert(GLASS_KNOWN == 1 && GLASS_DRIVING == 2 && GLASS_DIRTY == 3 && WISH_FULL == 1 &&
		       WISH_PARTIAL == 2 && WISH_FAST == 3 && BUDGET_COUNT == 3 &&
		       USAGE_CLIENTS == 8,
	       "these are stored as they are");

void record_run(struct wire *wire, uint32_t *follows, bool *closes)
{
	wire_unsigned(wire, follows, UINT32_MAX);
	wire_bool(wire, closes);
}

void record_panel(struct wire *wire, struct state *state)
{
	struct palette *palette = &state->palette;

	wire_string(wire, state->model, sizeof(state->model));
	wire_bool(wire, &state->simulated);
	wire_unsigned(wire, &state->fingerprint, UINT32_MAX);
	wire_int(wire, &state->mounting.rotate, 0, 270);
	wire_bool(wire, &state->mounting.mirror);
	wire_small(wire, &palette->count, PALETTE_MAX);
	for (unsigned i = 0; i < palette->count; i++) {
		wire_string(wire, palette->inks[i].name, sizeof(palette->inks[i].name));
		wire_unsigned(wire, &palette->inks[i].pure, 0xFFFFFF);
	}
	if (state->mounting.rotate % 90 != 0)
		wire_fail(wire, -EBADMSG);
}

void record_timeline(struct wire *wire, struct state *state)
{
	struct timeline *timeline = &state->timeline;

	wire_string(wire, timeline->boot_id, sizeof(timeline->boot_id));
	wire_u64(wire, &timeline->seen_us, WIRE_TIME_MAX_US);
	wire_i64(wire, &timeline->boot_wall_us, (int64_t)WIRE_TIME_MAX_US);
	wire_u64(wire, &timeline->moved_us, UINT64_MAX);
	wire_bool(wire, &timeline->settled);
	wire_bool(wire, &timeline->credited);
}

static void fields_of_wishes(struct wire *wire, struct wishes *wishes)
{
	unsigned refresh = wishes->refresh;

	wire_unsigned(wire, &refresh, WISH_FAST);
	wishes->refresh = (enum wish)refresh;
	wire_bool(wire, &wishes->urgent);
}

static void fields_of_demand(struct wire *wire, struct demand *demand)
{
	wire_bool(wire, &demand->active);
	fields_of_wishes(wire, &demand->wishes);
	wire_bool(wire, &demand->forced);
	wire_bool(wire, &demand->store);
}

void record_ledger(struct wire *wire, struct state *state)
{
	struct ledger *ledger = &state->ledger;
	unsigned glass = ledger->glass;

	wire_u64(wire, &state->next_job, UINT64_MAX);
	wire_unsigned(wire, &glass, GLASS_COUNT - 1);
	ledger->glass = (enum glass)glass;
	wire_bool(wire, &ledger->next_must_be_full);
	wire_bool(wire, &ledger->stored);
	fields_of_demand(wire, &ledger->pending);
	fields_of_demand(wire, &ledger->running);
	for (int i = 0; i < BUDGET_COUNT; i++) {
		wire_u64(wire, &ledger->buckets[i].debt_us, UINT64_MAX);
		wire_u64(wire, &ledger->buckets[i].at_us, WIRE_TIME_MAX_US);
	}
	wire_u64(wire, &ledger->last_clean_us, WIRE_TIME_MAX_US);
	wire_unsigned(wire, &ledger->partials, UINT_MAX);
	wire_unsigned(wire, &ledger->worst_flips, UINT_MAX);
	wire_u64(wire, &ledger->counters.full, UINT64_MAX);
	wire_u64(wire, &ledger->counters.partial, UINT64_MAX);
	wire_u64(wire, &ledger->counters.skipped, UINT64_MAX);
	wire_u64(wire, &ledger->counters.superseded, UINT64_MAX);
	wire_u64(wire, &ledger->counters.faults, UINT64_MAX);
	wire_u64(wire, &ledger->wear, UINT64_MAX);
	wire_amount(wire, &ledger->charge_mas);
	/* Format 1 ends here. */
	wire_unsigned(wire, &ledger->fasts, UINT_MAX);
	for (int i = 0; i < BUDGET_COUNT; i++)
		wire_small(wire, &ledger->buckets[i].overdrawn, UINT8_MAX);
}

void record_usage(struct wire *wire, struct state *state)
{
	struct usage *usage = &state->ledger.usage;

	wire_u64(wire, &usage->at_us, WIRE_TIME_MAX_US);
	wire_amount(wire, &usage->refreshes);
	wire_amount(wire, &usage->seconds);
	for (size_t i = 0; i < USAGE_CLIENTS; i++) {
		wire_string(wire, usage->clients[i].name, sizeof(usage->clients[i].name));
		wire_amount(wire, &usage->clients[i].posts);
	}
}

void fields_of_scene(struct wire *wire, struct scene *scene)
{
	wire_string(wire, scene->page, sizeof(scene->page));
	fields_of_wishes(wire, &scene->turn_wishes);
	wire_u64(wire, &scene->turned_us, WIRE_TIME_MAX_US);
}

void fields_of_layer(struct wire *wire, struct layer *layer)
{
	struct post *post = &layer->post;

	wire_int(wire, &post->x, -WIRE_POSITION_MAX, WIRE_POSITION_MAX);
	wire_int(wire, &post->y, -WIRE_POSITION_MAX, WIRE_POSITION_MAX);
	wire_int(wire, &post->z, INT_MIN, INT_MAX);
	wire_u64(wire, &post->ttl_us, WIRE_TIME_MAX_US);
	wire_u64(wire, &post->stale_after_us, WIRE_TIME_MAX_US);
	wire_string(wire, post->owner.client, sizeof(post->owner.client));
	wire_unsigned(wire, &post->owner.uid, UINT_MAX);
	wire_int(wire, &post->owner.pid, INT_MIN, INT_MAX);
	wire_u64(wire, &layer->posted_us, WIRE_TIME_MAX_US);
	/* Format 1 has a second stamp here, which a crash renewed. */
	if (wire->format == 1)
		wire_u64(wire, &(uint64_t){0}, UINT64_MAX);
	wire_i64(wire, &layer->posted_local_s, (int64_t)WIRE_TIME_MAX_US);
	wire_int(wire, &layer->utc_offset_s, -WIRE_OFFSET_MAX_S, WIRE_OFFSET_MAX_S);
	wire_bool(wire, &layer->stale);
	if (wire->format == 1) {
		wire_bool(wire, &(bool){false});
		return;
	}
	wire_bool(wire, &layer->waiting);
	fields_of_wishes(wire, &post->wishes);
	wire_string(wire, post->page, sizeof(post->page));
}
