#include "store/format_1.h"

#include <string.h>

#include "store/records.h"

static struct frame *read_frame(struct wire *wire)
{
	int width = 0;
	int height = 0;
	uint8_t packed = 0;

	wire_int(wire, &width, 1, LIMIT_PANEL_SIDE);
	wire_int(wire, &height, 1, LIMIT_PANEL_SIDE);
	if ((size_t)width * (size_t)height > wire->left * 4)
		wire_fail(wire, -EBADMSG);
	if (wire->error < 0)
		return NULL;

	struct frame *frame = frame_new(width, height);
	if (!frame)
		wire_fail(wire, -ENOMEM);
	for (size_t i = 0; frame && i < frame_pixels(frame); i++, packed >>= 2) {
		if (i % 4 == 0)
			wire_bytes(wire, &packed, 1);
		frame->inks[i] = packed & 3;
	}
	return frame;
}

static void read_panel(struct wire *wire, struct state *state)
{
	wire_string(wire, state->model, sizeof(state->model));
	frame_free(state->ledger.shown);
	state->ledger.shown = read_frame(wire);
	wire_bool(wire, &state->simulated);
	state->palette = palette_standard("r");
}

/* Runs of equal counts: a byte for the length less one, and two for the count. */
static void read_flips(struct wire *wire, struct ledger *ledger)
{
	if (!ledger->shown || ledger->flips) {
		wire_fail(wire, -EBADMSG);
		return;
	}
	size_t pixels = frame_pixels(ledger->shown);
	ledger->flips = frame_new(ledger->shown->width, ledger->shown->height);
	if (!ledger->flips)
		wire_fail(wire, -ENOMEM);

	for (size_t at = 0; ledger->flips && at < pixels && wire->left > 0;) {
		uint8_t run[3] = {0};

		wire_bytes(wire, run, sizeof(run));
		size_t length = MIN((size_t)run[0] + 1, pixels - at);
		memset(ledger->flips->inks + at, run[2] ? UINT8_MAX : run[1], length);
		at += length;
	}
}

static void read_layer(struct wire *wire, struct scene *scene)
{
	struct layer layer = {0};

	wire_string(wire, layer.post.name, sizeof(layer.post.name));
	fields_of_layer(wire, &layer);
	layer.frame = read_frame(wire);
	if (!layer.frame || !layer.post.name[0] || scene_find(scene, layer.post.name) ||
	    !scene_put(scene, &layer))
		wire_fail(wire, -EBADMSG);
	frame_free(layer.frame);
}

void format_1_read_record(struct wire *wire, unsigned tag, struct state *state)
{
	if (tag == TAG_OLD_PANEL)
		read_panel(wire, state);
	else if (tag == TAG_OLD_FLIPS)
		read_flips(wire, &state->ledger);
	else if (tag == TAG_OLD_LAYER)
		read_layer(wire, &state->scene);
}

/* It does not say which layers the glass has. ledger_check_showing() finds out whether these are
 * they. */
void format_1_finish(struct state *state)
{
	scene_copy(&state->ledger.showing, &state->scene);
}

/* The mark of a later boot has newer stamps than the layers, which it does not hold. */
void format_1_follow_mark(struct state *state, const struct timeline *older)
{
	const struct timeline *newer = &state->timeline;
	const struct shift shift = {
		.until_us =
			strcmp(older->boot_id, newer->boot_id) == 0 ? STAMP_BOOT_US : USEC_NEVER,
		.by_us = usec_sub(newer->moved_us, older->moved_us),
	};

	scene_shift(&state->scene, shift);
	scene_shift(&state->ledger.showing, shift);
	stamp_shift(&state->ledger.usage.at_us, shift);
}
