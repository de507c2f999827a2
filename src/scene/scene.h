/* The layers, as the user sees the panel. compose.h makes a frame of them. Pure. */
#pragma once

#include "base/error.h"
#include "base/rect.h"
#include "picture/frame.h"
#include "protocol/options.h"
#include "timeline/moment.h"

#define LAYER_DEFAULT_NAME "main"

struct layer_owner {
	char client[LAYER_NAME_SIZE]; /* may be empty */
	uint32_t uid;
	int pid;
};

/* What a job asks of the refresh that brings its own change to the glass. */
struct wishes {
	enum wish refresh;
	bool urgent;
};

/* A post describes its layer in full: nothing is inherited from the post before. */
struct post {
	char name[LAYER_NAME_SIZE]; /* empty for LAYER_DEFAULT_NAME */
	int x, y;		    /* the frame gives the size; it may reach beyond the panel */
	int z;
	uint64_t ttl_us;	 /* 0 for none */
	uint64_t stale_after_us; /* likewise */
	struct layer_owner owner;
	char page[LAYER_NAME_SIZE]; /* empty for all pages */
	struct wishes wishes;
	/* Grows with each request of this run. A layer keeps that of its first post, which gives
	 * its place among those of equal z, in whatever order they were rendered. */
	uint64_t arrival;
};

/* Opaque within its region. Others only read it. */
struct layer {
	struct post post;
	struct frame *frame;
	uint64_t posted_us;	/* the stamp of the last post */
	int64_t posted_local_s; /* the same by the local clock, for the stale mark */
	int utc_offset_s;
	bool stale;
	bool waiting; /* no refresh has taken up its last post, whose wishes therefore count */
};

struct scene {
	int width, height;
	uint8_t mark_ink, mark_text_ink;
	char page[LAYER_NAME_SIZE]; /* whose turn it is; empty only if no layer has a page */
	struct wishes turn_wishes;  /* of the job that turned to it, until that is taken up */
	uint64_t turned_us;	    /* when its turn began */
	size_t count;
	struct layer layers[LIMIT_LAYERS]; /* in the order of their first posts */
};

/* What time has done. */
struct scene_changes {
	size_t expired_count, stale_count;
	char expired[LIMIT_LAYERS][LAYER_NAME_SIZE];
	char stale[LIMIT_LAYERS][LAYER_NAME_SIZE];
};

/* NULL if there is none. An empty name is the default one. */
const struct layer *scene_find(const struct scene *scene, const char *name);

/* 0 if a post to `name` would be taken, or -E2BIG with the limit: to refuse it before rendering. */
int scene_check_room(const struct scene *scene, const char *name, struct error *error);

/* Takes `frame` over, on failure too. Returns 1 if something worth storing has changed; 0 if the
 * post only renewed the layer's deadlines or owner; or as scene_check_room(). */
int scene_post(struct scene *scene, const struct post *post, struct frame *frame,
	       const struct moment *now, struct error *error);

/* All return whether there was anything to remove. scene_clear() frees all that a scene holds. */
bool scene_remove(struct scene *scene, const char *name);
bool scene_remove_page(struct scene *scene, const char *page);
bool scene_clear(struct scene *scene);

/* These two share frames, and copy no pixel. `to` is a scene already, or {0}. scene_put() adds a
 * layer of another scene or replaces its namesake, and returns false if there is no room. */
void scene_copy(struct scene *to, const struct scene *from);
bool scene_put(struct scene *scene, const struct layer *layer);

/* How long until scene_advance() has something to do: 0 for now, or USEC_NEVER. */
uint64_t scene_next_change_in(const struct scene *scene, const struct moment *now);

/* Removes the layers whose ttl is over and marks the overdue ones. Returns whether there were any;
 * the scene is then to be composed and stored again. */
bool scene_advance(struct scene *scene, const struct moment *now, struct scene_changes *ret);

/* A bit for each layer that has the stale mark. */
uint32_t scene_marked_layers(const struct scene *scene);

/* For `status`. USEC_NEVER without such a deadline; 0 once it has passed. */
uint64_t layer_expires_in(const struct layer *layer, const struct moment *now);
uint64_t layer_stale_in(const struct layer *layer, const struct moment *now);

void layer_mark_stale(struct layer *layer, const struct moment *now);

/* The same region, page and place in the stack; and besides, the same pixels and mark. */
bool layer_same_place(const struct layer *a, const struct layer *b);
bool layer_same_look(const struct layer *a, const struct layer *b);

static inline uint64_t layer_age(const struct layer *layer, const struct moment *now)
{
	return usec_sub(now->now_us, layer->posted_us);
}

static inline struct rect layer_region(const struct layer *layer)
{
	return (struct rect){layer->post.x, layer->post.y, layer->frame->width,
			     layer->frame->height};
}

/* For src/store. */

void scene_shift(struct scene *scene, struct shift shift);
