/* The fields of the state's records, in their order, for encode.c and decode.c alike. */
#pragma once

#include "store/state.h"
#include "store/wire.h"

#define SNAPSHOT_MAGIC "EPDSTATE"
#define ENTRY_MAGIC "EPD-MARK"
#define STATE_FORMAT 2

/* These numbers are in users' files: never change or reuse one. */
enum tag {
	TAG_OLD_PANEL = 1, /* the old ones are of format 1 */
	TAG_TIMELINE = 2,
	TAG_LEDGER = 3,
	TAG_OLD_FLIPS = 4,
	TAG_USAGE = 5,
	TAG_OLD_LAYER = 6,
	TAG_RUN = 7,
	TAG_PANEL = 8,
	TAG_GLASS = 9,
	TAG_FLIPS = 10,
	TAG_SCENE = 11,
	TAG_SHOWING = 12,
};

/* Where a layer's fields, or its pixels, are to be found. */
enum source {
	SOURCE_HERE,
	SOURCE_BEFORE, /* with its namesake in the same scene, as that was before this entry */
	SOURCE_POSTED, /* with its namesake in the scene of the posts */
};

void record_run(struct wire *wire, uint32_t *follows, bool *closes);
void record_panel(struct wire *wire, struct state *state);
void record_timeline(struct wire *wire, struct state *state);
void record_ledger(struct wire *wire, struct state *state);
void record_usage(struct wire *wire, struct state *state);

/* What a scene has besides its layers, and a layer besides its name and pixels. */
void fields_of_scene(struct wire *wire, struct scene *scene);
void fields_of_layer(struct wire *wire, struct layer *layer);
