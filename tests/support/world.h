/* The real scene, policy, sensor and state format in simulated time, with a model of the machine
 * and a small loop in the daemon's place. For the property tests and the benchmark. */
#pragma once

#include "policy/agenda.h"
#include "policy/policy.h"
#include "sensor/sensor.h"
#include "store/state.h"

enum breakage {
	BROKEN_NOT,
	BROKEN_BEFORE_DRIVING, /* an SPI error */
	BROKEN_WHILE_DRIVING,  /* BUSY never falls */
};

struct world;

/* Any of them may be NULL. */
struct observer {
	void (*passes)(struct world *world, uint64_t span_us); /* before time moves on */
	void (*decided)(struct world *world, const struct decision *decision);
	void (*starts)(struct world *world, enum waveform_kind waveform,
		       const struct frame *picture);
	void (*ends)(struct world *world, bool well);
};

struct world {
	/* Set these, then call world_start(). */
	struct profile profile;
	struct policy policy;
	struct config_temperature temperature;
	bool never_restarts; /* so that nothing need be saved */
	uint64_t refresh_us[WAVEFORM_COUNT];
	struct observer observer;
	void *context;

	/* The machine, which may be changed at any time. Follow that with world_poke(). */
	uint64_t true_us; /* since 1970 */
	uint64_t booted_us;
	int64_t wall_error_us;
	double celsius;
	unsigned boots;
	enum breakage breakage;
	bool synced;
	bool sensor_works;

	/* The panel. */
	bool awake, can_partial;
	enum breakage running_breakage;
	uint64_t busy_until_us; /* 0 while idle */

	/* The service. */
	struct state state;
	struct sensor sensor;
	struct agenda agenda;
	struct state saved; /* a start reads it back through the state's format */
	uint64_t wake_us;
	bool running, closed;
};

void world_start(struct world *world);
void world_stop(struct world *world);  /* in good order, after the running refresh */
void world_crash(struct world *world); /* at once */
void world_free(struct world *world);

/* Takes `frame` over. It is NULL to clear that layer. */
void world_post(struct world *world, const struct post *post, struct frame *frame);
void world_command(struct world *world, struct demand demand); /* `refresh` or `store` */
void world_poke(struct world *world);
void world_run(struct world *world, uint64_t span_us);

/* The machine's zone is UTC+1, and UTC+2 from 01:00 UTC on day 87 of each 365 until day 297. */
int world_utc_offset(int64_t wall_us);
int64_t world_wall(const struct world *world);
