#include <math.h>
#include <string.h>

#include "sim/breach.h"
#include "sim/ssd16xx/ssd16xx.h"

/* The bits of command 0x22, in the order in which they run. */
enum {
	STEP_CLOCK_ON = 0x80,
	STEP_ANALOG_ON = 0x40,
	STEP_TEMPERATURE = 0x20,
	STEP_LOAD = 0x10,
	STEP_MODE_2 = 0x08, /* or an initial display */
	STEP_DISPLAY = 0x04,
	STEP_ANALOG_OFF = 0x02,
	STEP_CLOCK_OFF = 0x01,
};

/* The booster's three phases of soft start, at their power-on setting. */
#define ANALOG_US (90 * USEC_PER_MSEC)
/* No OTP has a waveform beyond these. */
#define WAVEFORM_CELSIUS_MIN (-40.0)
#define WAVEFORM_CELSIUS_MAX 127.0
/* A fast waveform is filed under a temperature that no glass would stand. */
#define FAST_CELSIUS_MIN 80.0

/* No module has an external sensor fitted, so reading that one gives nothing of use. */
static void measure(struct ssd *ssd)
{
	enum ssd_sensor sensor = ssd->type->sensor;
	bool works = sensor == SSD_SENSOR_ALWAYS ||
		     (sensor == SSD_SENSOR_SELECTED && ssd->chip.values[0x18][0] == 0x80);

	ssd_set_celsius(ssd, works ? chip_celsius(&ssd->chip) : WAVEFORM_CELSIUS_MAX);
	ssd->knows_temperature = works;
}

static struct drive find_otp_drive(const struct panel_facts *facts, bool partial, double celsius)
{
	bool fast = facts->refresh_us[SIM_FAST] && celsius >= FAST_CELSIUS_MIN;

	if (partial)
		return drive_of(SIM_PARTIAL, "-wb-", &facts->palette);
	if (facts->otp_grey_celsius && lround(celsius) == facts->otp_grey_celsius)
		return drive_of(SIM_GREY, "wldb", &facts->palette);
	return drive_of(fast ? SIM_FAST : SIM_FULL, facts_have_colour(facts) ? "bwcc" : "bwbw",
			&facts->palette);
}

void ssd_load_waveform(struct ssd *ssd, bool mode_2)
{
	struct model *model = ssd->chip.model;
	const struct panel_facts *facts = &model->facts;
	double celsius = ssd_celsius(ssd);
	/* Most three-colour glass has its one waveform in both modes. */
	bool partial = mode_2 && (!facts_have_colour(facts) || facts->otp_partial_waveform);

	ssd->lut_source = LUT_FROM_NOWHERE;
	if (!(partial ? facts->otp_partial_waveform : facts->otp_waveform)) {
		model_breach(model, BREACH_WAVEFORM, "the OTP holds no waveform%s to load",
			     partial ? " for display mode 2" : "");
	} else if (!ssd->knows_temperature) {
		model_breach(model, BREACH_WAVEFORM,
			     "a waveform is loaded with no temperature from 0x1A or a sensor");
	} else if (celsius < WAVEFORM_CELSIUS_MIN || celsius > WAVEFORM_CELSIUS_MAX) {
		model_breach(model, BREACH_WAVEFORM, "the OTP holds no waveform for %.1f °C",
			     celsius);
	} else {
		ssd->lut_source = LUT_FROM_OTP;
		ssd->otp_drive = find_otp_drive(facts, partial, celsius);
		ssd->otp_celsius = celsius;
	}
}

static void keep_as_old(struct ssd *ssd, const struct drive *drive, bool mode_2)
{
	struct ram *ram = &ssd->chip.ram;
	uint8_t *shown = ram->planes[RAM_NEW];
	bool ping_pong = ssd->lut_source == LUT_FROM_OTP ||
			 ssd->chip.values[0x37][ssd->type->ping_pong_byte] & 0x40;

	/* On colour glass, the vendors' partial refreshes count on a copy. */
	if (facts_have_colour(&ssd->chip.model->facts) && !ssd->type->swaps_buffers) {
		if (drive->waveform == SIM_PARTIAL)
			memcpy(ram->planes[RAM_SECOND], shown, (size_t)ram->stride * ram->rows);
	} else if (ssd->type->swaps_buffers || (mode_2 && ping_pong)) {
		ram->planes[RAM_NEW] = ram->planes[RAM_SECOND];
		ram->planes[RAM_SECOND] = shown;
	}
}

/* False if it cannot be done. */
static bool display(struct ssd *ssd, unsigned steps, bool initial, bool mode_2)
{
	struct sim_chip *chip = &ssd->chip;
	struct model *model = chip->model;
	const struct drive to_white = drive_of(SIM_FULL, "wwww", &model->facts.palette);
	struct drive drive = ssd->lut_source == LUT_FROM_HOST ? ssd_run_lut(ssd) : ssd->otp_drive;

	if (!chip->analog_on) {
		model_breach(model, BREACH_SEQUENCE, "0x22=%02X displays with the analog stage off",
			     steps);
		return false;
	}
	if (ssd->lut_source == LUT_FROM_NOWHERE || drive_moves_nothing(&drive)) {
		model_breach(model, BREACH_WAVEFORM, "a refresh with no waveform (0x22=%02X)",
			     steps);
		return false;
	}
	if (initial)
		ssd_scan(ssd, &to_white);
	if (steps & STEP_DISPLAY) {
		ssd_scan(ssd, &drive);
		keep_as_old(ssd, &drive, mode_2);
	}
	/* A panel's refresh time is that of the whole sequence. */
	chip_start_refresh(chip, drive.waveform, initial && steps & STEP_DISPLAY ? 2 : 1);
	model->report.vcom_register = chip->written[0x2c] ? chip->values[0x2c][0] : -1;
	model->report.waveform_celsius = ssd->lut_source == LUT_FROM_OTP ? ssd->otp_celsius : NAN;
	return true;
}

void ssd_activate(struct ssd *ssd)
{
	struct sim_chip *chip = &ssd->chip;
	unsigned steps = chip->values[0x22][0];
	bool initial = steps & STEP_MODE_2 && ssd->type->initial_display;
	/* The power-on value has this bit, and yet several vendors' drivers refresh fully with it.
	 */
	bool mode_2 = steps & STEP_MODE_2 && !initial && chip->written[0x22];
	bool starts_analog = steps & STEP_ANALOG_ON && !chip->analog_on;

	chip_abort_work(chip, "another 0x20");
	chip->clock_on |= (steps & STEP_CLOCK_ON) != 0;
	if (!chip->clock_on && steps & ~(unsigned)(STEP_ANALOG_OFF | STEP_CLOCK_OFF)) {
		model_breach(chip->model, BREACH_SEQUENCE, "0x22=%02X runs with the clock off",
			     steps);
		return;
	}
	chip->analog_on |= starts_analog;
	if (steps & STEP_TEMPERATURE)
		measure(ssd);
	if (steps & STEP_LOAD)
		ssd_load_waveform(ssd, mode_2);
	if (!(steps & STEP_DISPLAY || initial) || !display(ssd, steps, initial, mode_2))
		chip_start_work(chip, "an update sequence",
				starts_analog ? ANALOG_US : CHIP_STEP_US);
	chip->work.ends_analog = steps & STEP_ANALOG_OFF;
	chip->work.ends_clock = steps & STEP_CLOCK_OFF;
}
