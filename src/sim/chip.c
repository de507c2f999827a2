#include "sim/chip.h"

#include <string.h>

#include "sim/breach.h"
#include "sim/family.h"
#include "sim/glass.h"

#define ROOM_CELSIUS 23.0

void chip_reset(struct sim_chip *chip, const char *cause)
{
	chip_abort_work(chip, cause);
	memset(chip->values, 0, sizeof(chip->values));
	memset(chip->written, 0, sizeof(chip->written));
	chip->clock_on = chip->analog_on = chip->in_deep_sleep = false;
	chip->type->family->reset(chip);
}

/* None of the datasheets promises that the RAM outlives this. */
void chip_enter_deep_sleep(struct sim_chip *chip)
{
	chip_abort_work(chip, "deep sleep");
	if (chip->analog_on)
		model_breach(chip->model, BREACH_HIGH_VOLTAGE,
			     "deep sleep with high voltage left on the film");
	ram_scramble(&chip->ram);
	chip->in_deep_sleep = true;
}

void chip_start_work(struct sim_chip *chip, const char *what, uint64_t duration_us)
{
	uint64_t end_us = chip->model->now_us + duration_us;

	if (chip->work.what && chip->work.end_us >= end_us)
		return;
	chip->work.what = what;
	chip->work.end_us = end_us;
}

void chip_start_refresh(struct sim_chip *chip, enum sim_waveform waveform, unsigned passes)
{
	struct model *model = chip->model;
	const uint64_t *times_us = model->facts.refresh_us;
	uint64_t duration_us = passes * (times_us[waveform] ?: times_us[SIM_FULL]);

	chip_start_work(chip, "a refresh",
			MAX(duration_us / (model->faults.short_refresh ? 20 : 1), 1));
	if (model->faults.hv_not_ready)
		return;
	chip->work.drives_glass = true;
	*(waveform == SIM_PARTIAL ? &chip->partial_refreshes : &chip->full_refreshes) += 1;
	model->report.waveform = waveform;
	model->glass_changes++;
}

void chip_finish_work(struct sim_chip *chip)
{
	struct chip_work work = chip->work;

	chip->work = (struct chip_work){0};
	chip->analog_on &= !work.ends_analog;
	chip->clock_on &= !work.ends_clock;
	if (work.ends_asleep)
		chip_enter_deep_sleep(chip);
}

void chip_abort_work(struct sim_chip *chip, const char *cause)
{
	if (chip->work.drives_glass) {
		glass_spoil(chip);
		if (cause)
			model_breach(chip->model, BREACH_INTERRUPTED,
				     "%s in the middle of a refresh", cause);
	}
	chip->work = (struct chip_work){0};
}

double chip_celsius(const struct sim_chip *chip)
{
	const struct sim_faults *faults = &chip->model->faults;

	return faults->has_celsius ? faults->celsius : ROOM_CELSIUS;
}
