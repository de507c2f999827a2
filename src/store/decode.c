#include <string.h>

#include "scene/pages.h"
#include "store/delta.h"
#include "store/format.h"
#include "store/format_1.h"
#include "store/records.h"

static void replace_frame(struct frame **frame, struct frame *with)
{
	frame_free(*frame);
	*frame = with;
}

static void read_layer(struct wire *wire, struct scene *scene, const struct scene *before,
		       const struct scene *posted)
{
	struct layer layer = {0};
	unsigned fields = 0;
	unsigned pixels = 0;
	unsigned tag = 0;
	struct wire record;

	wire_string(wire, layer.post.name, sizeof(layer.post.name));
	wire_small(wire, &fields, SOURCE_POSTED);
	wire_small(wire, &pixels, SOURCE_POSTED);
	const struct layer *sources[] = {
		[SOURCE_HERE] = &layer,
		[SOURCE_BEFORE] = scene_find(before, layer.post.name),
		[SOURCE_POSTED] = posted ? scene_find(posted, layer.post.name) : NULL,
	};
	if (!layer.post.name[0] || scene_find(scene, layer.post.name) || !sources[fields] ||
	    !sources[pixels]) {
		wire_fail(wire, -EBADMSG);
		return;
	}
	if (fields != SOURCE_HERE) {
		layer = *sources[fields];
	} else if (wire_next_record(wire, &tag, &record)) {
		fields_of_layer(&record, &layer);
		wire_fail(wire, record.error);
	}
	const struct frame *base = sources[SOURCE_BEFORE] ? sources[SOURCE_BEFORE]->frame : NULL;
	layer.frame = pixels == SOURCE_HERE ? delta_read(wire, base, DELTA_OF_INKS)
					    : frame_share(sources[pixels]->frame);
	if (layer.frame)
		scene->layers[scene->count++] = layer;
}

static void read_layers(struct wire *wire, struct scene *scene, const struct scene *posted)
{
	struct scene before = {0};
	unsigned count = 0;

	scene_copy(&before, scene);
	scene_clear(scene);
	wire_small(wire, &count, LIMIT_LAYERS);
	for (unsigned i = 0; i < count && wire->error == 0; i++)
		read_layer(wire, scene, &before, posted);
	fields_of_scene(wire, scene);
	scene_clear(&before);
}

static void read_record(struct wire *wire, unsigned tag, struct state *state)
{
	struct ledger *ledger = &state->ledger;

	if (tag == TAG_TIMELINE)
		record_timeline(wire, state);
	else if (tag == TAG_LEDGER)
		record_ledger(wire, state);
	else if (tag == TAG_USAGE)
		record_usage(wire, state);
	else if (wire->format == 1)
		format_1_read_record(wire, tag, state);
	else if (tag == TAG_PANEL)
		record_panel(wire, state);
	else if (tag == TAG_GLASS)
		replace_frame(&ledger->shown, delta_read(wire, ledger->shown, DELTA_OF_INKS));
	else if (tag == TAG_FLIPS)
		replace_frame(&ledger->flips,
			      wire->left ? delta_read(wire, ledger->flips, DELTA_OF_COUNTS) : NULL);
	else if (tag == TAG_SCENE)
		read_layers(wire, &state->scene, NULL);
	else if (tag == TAG_SHOWING)
		read_layers(wire, &ledger->showing, &state->scene);
}

static bool makes_sense(const struct state *state)
{
	const struct frame *shown = state->ledger.shown;
	const struct frame *flips = state->ledger.flips;

	return shown && state->palette.count > INK_BLACK && state->timeline.seen_us > 0 &&
	       (!flips || (flips->width == shown->width && flips->height == shown->height));
}

/* Records of a later release are passed over. */
static int read_records(struct wire *wire, struct state *state, struct piece *piece)
{
	struct wire record;
	unsigned tag = 0;

	piece->format = wire->format;
	while (wire_next_record(wire, &tag, &record)) {
		read_record(&record, tag, state);
		wire_fail(wire, record.error);
		piece->has_news = piece->has_news || tag != TAG_TIMELINE;
	}
	if (!makes_sense(state))
		wire_fail(wire, -EBADMSG);
	pages_keep_valid(&state->scene, 0);
	return wire->error;
}

int decode_snapshot(const void *data, size_t length, struct state *ret_state, struct piece *ret,
		    struct error *error)
{
	struct wire wire;

	memset(ret_state, 0, sizeof(*ret_state));
	*ret = (struct piece){0};
	int r = wire_open(data, length, SNAPSHOT_MAGIC, &wire, &ret->length, &ret->checksum, error);
	if (r < 0)
		return r;
	if (ret->length != length)
		return error_set(error, -EBADMSG, "its length is wrong");
	if (wire.format < 1 || wire.format > STATE_FORMAT)
		return error_set(error, -EPROTONOSUPPORT,
				 "it has format %u, and this epaperd reads formats up to %d",
				 wire.format, STATE_FORMAT);
	r = read_records(&wire, ret_state, ret);
	if (r >= 0 && wire.format == 1)
		format_1_finish(ret_state);
	if (r >= 0)
		return 0;

	state_clear(ret_state);
	return r == -ENOMEM ? error_no_memory(error)
			    : error_set(error, -EBADMSG, "its contents make no sense");
}

int decode_entry(const void *data, size_t length, struct state *state, struct piece *last)
{
	CLEANUP(state_clear) struct state newer = {0};
	struct piece piece = {0};
	struct wire wire;
	struct wire run;
	uint32_t follows = 0;
	unsigned tag = 0;

	if (wire_open(data, length, ENTRY_MAGIC, &wire, &piece.length, &piece.checksum, NULL) < 0 ||
	    !wire_next_record(&wire, &tag, &run) || tag != TAG_RUN)
		return -EBADMSG;
	record_run(&run, &follows, &piece.closes);
	if (follows != last->checksum ||
	    wire.format != (last->format ? last->format : STATE_FORMAT))
		return -ESTALE;

	state_copy(&newer, state);
	int r = read_records(&wire, &newer, &piece);
	if (r < 0)
		return r;
	if (wire.format == 1)
		format_1_follow_mark(&newer, &state->timeline);
	state_copy(state, &newer);
	*last = piece;
	return 0;
}
