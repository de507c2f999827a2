/* A wire that writes changes nothing, hence the casts. */
#include <string.h>

#include "store/delta.h"
#include "store/format.h"
#include "store/records.h"

/* Whether the bytes from `first` to `second` are those from there to the end, which it drops. */
static bool drop_and_compare(struct wire *wire, size_t first, size_t second)
{
	struct buffer *out = wire->out;
	bool same = wire->error == 0 && out->length - second == second - first &&
		    memcmp(out->data + first, out->data + second, second - first) == 0;

	out->length = second;
	return same;
}

static bool same_fields(struct wire *wire, const struct layer *a, const struct layer *b)
{
	size_t first = wire->out->length;

	if (!b)
		return false;
	fields_of_layer(wire, (struct layer *)a);
	size_t second = wire->out->length;
	fields_of_layer(wire, (struct layer *)b);
	bool same = drop_and_compare(wire, first, second);
	wire->out->length = first;
	return same;
}

static void write_layer(struct wire *wire, const struct layer *layer, const struct layer *before,
			const struct layer *posted)
{
	unsigned fields = same_fields(wire, layer, before)   ? SOURCE_BEFORE
			  : same_fields(wire, layer, posted) ? SOURCE_POSTED
							     : SOURCE_HERE;
	unsigned pixels = before && before->frame == layer->frame   ? SOURCE_BEFORE
			  : posted && posted->frame == layer->frame ? SOURCE_POSTED
								    : SOURCE_HERE;

	wire_string(wire, (char *)layer->post.name, sizeof(layer->post.name));
	wire_small(wire, &fields, SOURCE_POSTED);
	wire_small(wire, &pixels, SOURCE_POSTED);
	if (fields == SOURCE_HERE) {
		size_t start = wire_begin_record(wire, 0);
		fields_of_layer(wire, (struct layer *)layer);
		wire_end_record(wire, start);
	}
	if (pixels == SOURCE_HERE)
		delta_write(wire, layer->frame, before ? before->frame : NULL, DELTA_OF_INKS);
}

static void write_layers(struct wire *wire, const struct scene *scene, const struct scene *before,
			 const struct scene *posted)
{
	wire_small(wire, &(unsigned){(unsigned)scene->count}, LIMIT_LAYERS);
	for (const struct layer *layer = scene->layers; layer < scene->layers + scene->count;
	     layer++)
		write_layer(wire, layer, scene_find(before, layer->post.name),
			    posted ? scene_find(posted, layer->post.name) : NULL);
	fields_of_scene(wire, (struct scene *)scene);
}

static void write_fields(struct wire *wire, enum tag tag, const struct state *state,
			 const struct state *before)
{
	const struct ledger *ledger = &state->ledger;

	switch (tag) {
	case TAG_PANEL:
		record_panel(wire, (struct state *)state);
		break;
	case TAG_TIMELINE:
		record_timeline(wire, (struct state *)state);
		break;
	case TAG_LEDGER:
		record_ledger(wire, (struct state *)state);
		break;
	case TAG_USAGE:
		record_usage(wire, (struct state *)state);
		break;
	case TAG_GLASS:
		delta_write(wire, ledger_picture(ledger), ledger_picture(&before->ledger),
			    DELTA_OF_INKS);
		break;
	case TAG_FLIPS:
		if (ledger->flips)
			delta_write(wire, ledger->flips, before->ledger.flips, DELTA_OF_COUNTS);
		break;
	case TAG_SCENE:
		write_layers(wire, &state->scene, &before->scene, NULL);
		break;
	default:
		write_layers(wire, &ledger->showing, &before->ledger.showing, &state->scene);
	}
}

/* Leaves out a record that says what one from `before` to `before` would. Returns whether it wrote.
 */
static bool write_record(struct wire *wire, enum tag tag, const struct state *state,
			 const struct state *before)
{
	size_t length = wire->out->length;
	size_t start = wire_begin_record(wire, tag);

	write_fields(wire, tag, state, before);
	if (before->ledger.shown) {
		size_t end = wire->out->length;
		write_fields(wire, tag, before, before);
		if (drop_and_compare(wire, start, end)) {
			wire->out->length = length;
			return false;
		}
	}
	wire_end_record(wire, start);
	return true;
}

static int write_state(struct wire *wire, const struct state *state, const struct state *before,
		       struct piece *ret)
{
	static const enum tag tags[] = {TAG_PANEL, TAG_TIMELINE, TAG_LEDGER, TAG_USAGE,
					TAG_GLASS, TAG_FLIPS,	 TAG_SCENE,  TAG_SHOWING};

	*ret = (struct piece){.format = STATE_FORMAT};
	for (size_t i = 0; i < ARRAY_SIZE(tags); i++)
		if (write_record(wire, tags[i], state, before) && tags[i] != TAG_TIMELINE)
			ret->has_news = true;
	int r = wire_end(wire, &ret->checksum);
	ret->length = wire->out->length;
	return r;
}

int encode_snapshot(const struct state *state, struct buffer *out, struct piece *ret)
{
	struct wire wire = wire_begin(out, SNAPSHOT_MAGIC, STATE_FORMAT);

	return write_state(&wire, state, &(struct state){0}, ret);
}

int encode_entry(const struct state *state, const struct state *before, const struct piece *last,
		 bool closes, struct buffer *out, struct piece *ret)
{
	struct wire wire = wire_begin(out, ENTRY_MAGIC, STATE_FORMAT);
	size_t start = wire_begin_record(&wire, TAG_RUN);

	record_run(&wire, &(uint32_t){last->checksum}, &closes);
	wire_end_record(&wire, start);
	int r = write_state(&wire, state, before, ret);
	ret->closes = closes;
	return r;
}
