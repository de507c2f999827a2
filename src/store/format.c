#include "store/format.h"

#include <endian.h>
#include <limits.h>
#include <string.h>

#include "store/wire.h"

#define STATE_MAGIC "EPDSTATE"
#define MARK_MAGIC "EPD-MARK"

/* Wide enough for any real value, and narrow enough that sums of them cannot overflow. */
#define TIME_MAX_US (UINT64_C(1) << 60)
#define OFFSET_MAX_S (2 * 86400)
#define POSITION_MAX (1 << 29)

/* These numbers are in users' files: never change or reuse one. */
enum tag {
	TAG_PANEL = 1,
	TAG_TIMELINE = 2,
	TAG_LEDGER = 3,
	TAG_FLIPS = 4,
	TAG_USAGE = 5,
	TAG_LAYER = 6,
	TAG_RUN = 7,
};
_Static_assert(GLASS_KNOWN == 1 && GLASS_DRIVING == 2 && GLASS_DIRTY == 3 && WISH_FULL == 1 &&
		       WISH_PARTIAL == 2 && INK_BLACK == 1 && INK_RED == 2 && BUDGET_COUNT == 3 &&
		       USAGE_CLIENTS == 8,
	       "these are stored as they are");

/* Four pixels to a byte, the first in the lowest bits. The product gathers the four pairs of bits
 * in its top byte. */
static uint8_t pack_inks(const uint8_t *inks)
{
	uint32_t four = 0;

	memcpy(&four, inks, sizeof(four));
	return (uint8_t)(le32toh(four) * UINT32_C(0x01041040) >> 24);
}

static void write_inks(struct wire *wire, const struct frame *frame)
{
	size_t whole = frame_pixels(frame) / 4;
	size_t rest = frame_pixels(frame) % 4;
	uint8_t packed[1024];
	uint8_t last[4] = {0};

	for (size_t start = 0; start < whole; start += sizeof(packed)) {
		size_t count = MIN(whole - start, sizeof(packed));
		for (size_t i = 0; i < count; i++)
			packed[i] = pack_inks(frame->inks + 4 * (start + i));
		wire_bytes(wire, packed, count);
	}
	memcpy(last, frame->inks + 4 * whole, rest);
	packed[0] = pack_inks(last);
	wire_bytes(wire, packed, rest > 0);
}

static void read_inks(struct wire *wire, struct frame *frame)
{
	uint8_t packed = 0;

	for (size_t i = 0; i < frame_pixels(frame); i++, packed >>= 2) {
		if (i % 4 == 0)
			wire_bytes(wire, &packed, 1);
		frame->inks[i] = packed & 3;
	}
	if (memchr(frame->inks, INK_COUNT, frame_pixels(frame)))
		wire_fail(wire, -EBADMSG);
}

static void wire_frame(struct wire *wire, struct frame **frame)
{
	int width = wire->out ? (*frame)->width : 0;
	int height = wire->out ? (*frame)->height : 0;

	wire_int(wire, &width, 1, POSITION_MAX);
	wire_int(wire, &height, 1, POSITION_MAX);
	if (!wire->out) {
		if (*frame || (uint64_t)width * (uint64_t)height > (uint64_t)wire->left * 4)
			wire_fail(wire, -EBADMSG);
		if (wire->error < 0)
			return;
		*frame = frame_new(width, height);
	}
	if (!*frame)
		wire_fail(wire, -ENOMEM);
	else if (wire->out)
		write_inks(wire, *frame);
	else
		read_inks(wire, *frame);
}

static void wire_panel(struct wire *wire, struct state *state)
{
	struct ledger *ledger = &state->ledger;

	wire_string(wire, state->model, sizeof(state->model));
	wire_frame(wire, ledger->target ? &ledger->target : &ledger->shown);
	wire_bool(wire, &state->simulated);
}

static void wire_timeline(struct wire *wire, struct state *state)
{
	struct timeline *timeline = &state->timeline;

	wire_string(wire, timeline->boot_id, sizeof(timeline->boot_id));
	wire_u64(wire, &timeline->seen_us, TIME_MAX_US);
	wire_i64(wire, &timeline->boot_wall_us, (int64_t)TIME_MAX_US);
	wire_u64(wire, &timeline->moved_us, UINT64_MAX);
	wire_bool(wire, &timeline->settled);
	wire_bool(wire, &timeline->credited);
}

static void wire_demand(struct wire *wire, struct demand *demand)
{
	unsigned wish = demand->wish;

	wire_bool(wire, &demand->active);
	wire_unsigned(wire, &wish, WISH_PARTIAL);
	demand->wish = (enum wish)wish;
	wire_bool(wire, &demand->urgent);
	wire_bool(wire, &demand->forced);
	wire_bool(wire, &demand->store);
}

static void wire_ledger(struct wire *wire, struct state *state)
{
	struct ledger *ledger = &state->ledger;
	unsigned glass = ledger->glass;

	wire_u64(wire, &state->next_job, UINT64_MAX);
	wire_unsigned(wire, &glass, GLASS_COUNT - 1);
	ledger->glass = (enum glass)glass;
	wire_bool(wire, &ledger->doubted);
	wire_bool(wire, &ledger->stored);
	wire_demand(wire, &ledger->pending);
	wire_demand(wire, &ledger->running);
	for (int i = 0; i < BUDGET_COUNT; i++) {
		wire_u64(wire, &ledger->buckets[i].debt_us, UINT64_MAX);
		wire_u64(wire, &ledger->buckets[i].at_us, TIME_MAX_US);
	}
	wire_u64(wire, &ledger->last_full_us, TIME_MAX_US);
	wire_unsigned(wire, &ledger->partials, UINT_MAX);
	wire_unsigned(wire, &ledger->worst_flips, UINT_MAX);
	wire_u64(wire, &ledger->counters.full, UINT64_MAX);
	wire_u64(wire, &ledger->counters.partial, UINT64_MAX);
	wire_u64(wire, &ledger->counters.skipped, UINT64_MAX);
	wire_u64(wire, &ledger->counters.superseded, UINT64_MAX);
	wire_u64(wire, &ledger->counters.faults, UINT64_MAX);
	wire_u64(wire, &ledger->wear, UINT64_MAX);
	wire_amount(wire, &ledger->charge_mas);
}

/* Runs of equal counts: a byte for the length less one, and two for the count. */
static void wire_flips(struct wire *wire, struct state *state)
{
	struct ledger *ledger = &state->ledger;

	if (!wire->out && (!ledger->shown || ledger->flips)) {
		wire_fail(wire, -EBADMSG);
		return;
	}
	size_t pixels = frame_pixels(ledger->shown);
	if (!wire->out)
		ledger->flips = calloc(pixels, sizeof(ledger->flips[0]));
	if (!ledger->flips)
		wire_fail(wire, -ENOMEM);

	for (size_t at = 0; ledger->flips && at < pixels && (wire->out || wire->left > 0);) {
		uint16_t *flips = ledger->flips + at;
		uint8_t run[3] = {0, (uint8_t)*flips, (uint8_t)(*flips >> 8)};

		if (wire->out && pixels - at > UINT8_MAX &&
		    memcmp(flips, flips + 1, UINT8_MAX * sizeof(*flips)) == 0)
			run[0] = UINT8_MAX;
		while (wire->out && run[0] < UINT8_MAX && at + run[0] + 1 < pixels &&
		       flips[run[0] + 1] == *flips)
			run[0]++;
		wire_bytes(wire, run, sizeof(run));
		size_t length = MIN((size_t)run[0] + 1, pixels - at);
		for (size_t i = 0; !wire->out && i < length; i++)
			flips[i] = (uint16_t)(run[1] | run[2] << 8);
		at += length;
	}
}

static void wire_usage(struct wire *wire, struct state *state)
{
	struct usage *usage = &state->ledger.usage;

	wire_u64(wire, &usage->at_us, TIME_MAX_US);
	wire_amount(wire, &usage->refreshes);
	wire_amount(wire, &usage->seconds);
	for (size_t i = 0; i < USAGE_CLIENTS; i++) {
		wire_string(wire, usage->clients[i].name, sizeof(usage->clients[i].name));
		wire_amount(wire, &usage->clients[i].posts);
	}
}

static void wire_layer(struct wire *wire, struct layer *layer)
{
	struct post *post = &layer->post;

	wire_string(wire, post->name, sizeof(post->name));
	wire_int(wire, &post->x, -POSITION_MAX, POSITION_MAX);
	wire_int(wire, &post->y, -POSITION_MAX, POSITION_MAX);
	wire_int(wire, &post->z, INT_MIN, INT_MAX);
	wire_u64(wire, &post->ttl_us, TIME_MAX_US);
	wire_u64(wire, &post->stale_after_us, TIME_MAX_US);
	wire_string(wire, post->owner.client, sizeof(post->owner.client));
	wire_unsigned(wire, &post->owner.uid, UINT_MAX);
	wire_int(wire, &post->owner.pid, INT_MIN, INT_MAX);
	wire_u64(wire, &layer->posted_us, TIME_MAX_US);
	wire_u64(wire, &layer->renewed_us, TIME_MAX_US);
	wire_i64(wire, &layer->posted_local_s, (int64_t)TIME_MAX_US);
	wire_int(wire, &layer->utc_offset_s, -OFFSET_MAX_S, OFFSET_MAX_S);
	wire_bool(wire, &layer->stale);
	wire_bool(wire, &layer->repeats);
	wire_frame(wire, &layer->frame);
}

static void wire_run(struct wire *wire, struct mark *mark)
{
	wire_unsigned(wire, &mark->state_checksum, UINT32_MAX);
	wire_bool(wire, &mark->closed);
}

/* The records that stand once in a file. */
static void (*const records[])(struct wire *, struct state *) = {
	[TAG_PANEL] = wire_panel, [TAG_TIMELINE] = wire_timeline, [TAG_LEDGER] = wire_ledger,
	[TAG_FLIPS] = wire_flips, [TAG_USAGE] = wire_usage,
};

/* A wire that writes changes nothing, hence the casts. */
static void write_record(struct wire *wire, enum tag tag, const struct state *state)
{
	size_t start = wire_begin_record(wire, tag);

	records[tag](wire, (struct state *)state);
	wire_end_record(wire, start);
}

int state_encode(const struct state *state, struct buffer *out, uint32_t *ret_checksum)
{
	struct wire wire = wire_begin(out, STATE_MAGIC);

	for (enum tag tag = TAG_PANEL; tag < ARRAY_SIZE(records); tag++)
		if (tag != TAG_FLIPS || state->ledger.flips)
			write_record(&wire, tag, state);
	for (size_t i = 0; i < state->scene.count; i++) {
		size_t start = wire_begin_record(&wire, TAG_LAYER);
		wire_layer(&wire, (struct layer *)&state->scene.layers[i]);
		wire_end_record(&wire, start);
	}
	return wire_end(&wire, ret_checksum);
}

int mark_encode(const struct state *state, struct mark mark, struct buffer *out)
{
	struct wire wire = wire_begin(out, MARK_MAGIC);
	size_t start = wire_begin_record(&wire, TAG_RUN);
	uint32_t checksum = 0;

	wire_run(&wire, &mark);
	wire_end_record(&wire, start);
	write_record(&wire, TAG_TIMELINE, state);
	write_record(&wire, TAG_LEDGER, state);
	return wire_end(&wire, &checksum);
}

static void read_layer(struct wire *wire, struct scene *scene)
{
	struct layer layer = {0};

	wire_layer(wire, &layer);
	if (scene->count == LIMIT_LAYERS || !layer.post.name[0] ||
	    scene_find(scene, layer.post.name))
		wire_fail(wire, -EBADMSG);
	if (wire->error < 0)
		frame_free(layer.frame);
	else
		scene->layers[scene->count++] = layer;
}

int state_decode(const void *data, size_t length, struct state *ret, uint32_t *ret_checksum,
		 struct error *error)
{
	const unsigned needed = 1U << TAG_PANEL | 1U << TAG_TIMELINE | 1U << TAG_LEDGER;
	unsigned seen = 0;
	unsigned tag = 0;
	struct wire wire;
	struct wire record;

	memset(ret, 0, sizeof(*ret));
	int r = wire_open(data, length, STATE_MAGIC, false, &wire, ret_checksum, error);
	if (r < 0)
		return r;
	while (wire_next_record(&wire, &tag, &record)) {
		if (tag == TAG_LAYER) {
			read_layer(&record, &ret->scene);
		} else if (tag < ARRAY_SIZE(records) && records[tag]) {
			records[tag](&record, ret);
			seen |= 1U << tag;
		}
		wire_fail(&wire, record.error);
	}
	if (wire.error == 0 && (seen & needed) == needed)
		return 0;

	state_clear(ret);
	if (wire.error == -ENOMEM)
		return error_no_memory(error);
	return error_set(error, -EBADMSG, "its contents make no sense");
}

bool mark_apply(const void *data, size_t length, uint32_t state_checksum, struct state *state,
		struct mark *ret)
{
	const unsigned needed = 1U << TAG_RUN | 1U << TAG_TIMELINE | 1U << TAG_LEDGER;
	struct state newer = *state;
	struct mark mark = {0};
	uint32_t checksum = 0;
	unsigned seen = 0;
	unsigned tag = 0;
	struct wire wire;
	struct wire record;

	if (wire_open(data, length, MARK_MAGIC, true, &wire, &checksum, NULL) < 0)
		return false;
	while (wire_next_record(&wire, &tag, &record)) {
		if (tag == TAG_RUN)
			wire_run(&record, &mark);
		else if (tag == TAG_TIMELINE || tag == TAG_LEDGER)
			records[tag](&record, &newer);
		else
			continue;
		seen |= 1U << tag;
		wire_fail(&wire, record.error);
	}
	if (wire.error < 0 || seen != needed || mark.state_checksum != state_checksum)
		return false;

	struct shift shift = timeline_between(&state->timeline, &newer.timeline);
	scene_shift(&newer.scene, shift);
	stamp_shift(&newer.ledger.usage.at_us, shift);
	*state = newer;
	*ret = mark;
	return true;
}
