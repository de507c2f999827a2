/* Layers to one frame, as the user sees the panel. Pure. */
#pragma once

#include "base/error.h"
#include "base/rect.h"
#include "picture/frame.h"
#include "protocol/limits.h"
#include "timeline/moment.h"

#define LAYER_DEFAULT_NAME "main"

struct layer_owner {
	char client[LAYER_NAME_SIZE]; /* may be empty */
	uint32_t uid;
	int pid;
};

/* A post describes its layer in full: nothing is inherited from the post before. */
struct post {
	char name[LAYER_NAME_SIZE]; /* empty for LAYER_DEFAULT_NAME */
	int x, y;		    /* the frame gives the size; it may reach beyond the panel */
	int z;
	uint64_t ttl_us;	 /* 0 for none */
	uint64_t stale_after_us; /* likewise */
	struct layer_owner owner;
};

/* Opaque within its region. Others only read it. */
struct layer {
	struct post post;
	struct frame *frame;
	uint64_t posted_us;	/* the stamp of the last post */
	uint64_t renewed_us;	/* where its deadlines count from: see scene_forgive() */
	int64_t posted_local_s; /* the same by the local clock, for the stale mark */
	int utc_offset_s;
	bool stale;
	bool repeats; /* it has been posted more than once */
};

struct scene {
	int width, height;
	bool has_red; /* without it, red that was stored for another panel is black */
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

/* Both return whether there was anything to remove. scene_clear() frees all that a scene holds. */
bool scene_remove(struct scene *scene, const char *name);
bool scene_clear(struct scene *scene);

/* On white, by z and then by first post, clipped, with the stale marks. NULL when out of memory. */
struct frame *scene_compose(const struct scene *scene);

/* How long until scene_advance() has something to do: 0 for now, or USEC_NEVER. */
uint64_t scene_next_change_in(const struct scene *scene, const struct moment *now);

/* Removes the layers whose ttl is over and marks the overdue ones. Returns whether there were any;
 * the scene is then to be composed and stored again. */
bool scene_advance(struct scene *scene, const struct moment *now, struct scene_changes *ret);

/* For `status`. USEC_NEVER without such a deadline; 0 once it has passed. */
uint64_t layer_expires_in(const struct layer *layer, const struct moment *now);
uint64_t layer_stale_in(const struct layer *layer, const struct moment *now);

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

/* A crash loses the posts that only renewed a layer, since they are never written. So each layer
 * that is posted again and again gets its whole time anew. */
void scene_forgive(struct scene *scene, const struct moment *now);
