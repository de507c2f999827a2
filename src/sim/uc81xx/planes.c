#include <math.h>
#include <string.h>

#include "sim/breach.h"
#include "sim/glass.h"
#include "sim/uc81xx/uc81xx.h"

enum { PANEL_HOST_LUTS = 0x20, PANEL_NO_COLOUR = 0x10 }; /* of command 0x00 */
/* Of command 0x50. Without colour, the higher bit makes it pass the old frame over. */
enum { POLARITY_1_IS_WHITE = 1, POLARITY_0_IS_COLOUR = 2, POLARITY_NEW_ONLY = 2 };

/* The sequences, as commands 0x21 to 0x24 load them. With colour, the last three are renamed. */
enum { WHITE_TO_WHITE, BLACK_TO_WHITE, WHITE_TO_BLACK, BLACK_TO_BLACK, NO_SEQUENCE };
enum { TO_COLOUR = 1, TO_WHITE, TO_BLACK };

static bool is_uc8179(const struct uc *uc)
{
	return uc->type->common.id == UC_8179;
}

static bool draws_colour(const struct uc *uc)
{
	return !(uc->chip.values[0x00][0] & PANEL_NO_COLOUR) && uc->type->common.id != UC_8175;
}

static unsigned polarity(const struct uc *uc)
{
	const struct panel_facts *facts = &uc->chip.model->facts;
	unsigned value = uc->chip.values[0x50][0];

	if (!uc->chip.written[0x50])
		return (facts->invert_black ? 0U : POLARITY_1_IS_WHITE) |
		       (facts->invert_red ? POLARITY_0_IS_COLOUR : 0U);
	if (uc->type->common.id == UC_IL0376F)
		return value >> 4 & 1 ? POLARITY_1_IS_WHITE | POLARITY_0_IS_COLOUR : 0;
	return (is_uc8179(uc) ? value : value >> 4) & 3;
}

static unsigned sequence_of_bits(const struct uc *uc, bool bit_10, bool bit_13)
{
	unsigned mode = polarity(uc);
	bool white = mode & POLARITY_1_IS_WHITE;
	bool was_white = bit_10 == white, is_white = bit_13 == white;

	if (draws_colour(uc) && bit_13 == !(mode & POLARITY_0_IS_COLOUR))
		return TO_COLOUR;
	if (draws_colour(uc))
		return bit_10 == white ? TO_WHITE : TO_BLACK;
	/* On this one the bit does the opposite: it spares the pixels that stay. */
	if (mode & POLARITY_NEW_ONLY && uc->type->common.id == UC_8175 && was_white == is_white)
		return NO_SEQUENCE;
	if (mode & POLARITY_NEW_ONLY)
		was_white = !is_white;
	return (is_white ? 0U : 2U) + (was_white ? 0U : 1U);
}

static unsigned sequence_of_border(const struct uc *uc)
{
	static const unsigned with_colour[] = {NO_SEQUENCE, TO_COLOUR, TO_WHITE, TO_BLACK};
	static const unsigned without[] = {NO_SEQUENCE, BLACK_TO_WHITE, WHITE_TO_BLACK,
					   NO_SEQUENCE};
	unsigned value = uc->chip.values[0x50][0];
	unsigned choice = value >> (is_uc8179(uc) ? 4 : 6) & 3;

	if (!uc->chip.written[0x50] || (is_uc8179(uc) && value & 0x80))
		return NO_SEQUENCE;
	if (polarity(uc) & POLARITY_1_IS_WHITE)
		choice ^= 3;
	return (draws_colour(uc) ? with_colour : without)[choice];
}

/* An OTP files its other waveforms under temperatures that command 0xE5 can force. */
static enum sim_waveform otp_waveform(const struct uc *uc)
{
	if (!(uc->chip.values[0xe0][0] & 0x02))
		return SIM_FULL;
	switch (uc->chip.values[0xe5][0]) {
	case 0x5a:
		return SIM_FAST;
	case 0x5f:
		return SIM_GREY;
	case 0x64:
	case 0x6e:
		return SIM_PARTIAL;
	default:
		return SIM_FULL;
	}
}

static struct drive find_drive(const struct uc *uc)
{
	static const char *const letters[] = {[SIM_FULL] = "wwbb",
					      [SIM_FAST] = "wwbb",
					      [SIM_GREY] = "wldb",
					      [SIM_PARTIAL] = "-wb-"};
	struct model *model = uc->chip.model;
	enum sim_waveform waveform = otp_waveform(uc);

	model->report.waveform_celsius = NAN;
	if (uc->chip.values[0x00][0] & PANEL_HOST_LUTS || uc->type->common.id == UC_IL0376F)
		return uc_run_luts(uc);
	model->report.waveform_celsius =
		waveform == SIM_FULL ? chip_celsius(&uc->chip) : uc->chip.values[0xe5][0];
	return drive_of(waveform,
			!model->facts.otp_waveform ? "----"
			: draws_colour(uc)	   ? "wcwb"
						   : letters[waveform],
			&model->facts.palette);
}

/* The IL0376F has two bits for a pixel, of which the glass shows the higher. */
static void narrow_row(const uint8_t *wide, size_t bytes, uint8_t *ret)
{
	memset(ret, 0, bytes);
	for (size_t x = 0; x < 8 * bytes; x++)
		ret[x / 8] |= (uint8_t)((wide[x / 4] >> (7 - x % 4 * 2) & 1) << (7 - x % 8));
}

static void scan(struct uc *uc, const uint8_t inks[4])
{
	const struct ram *ram = &uc->chip.ram;
	struct uc_window window = uc_window(uc);
	size_t bytes = ram->stride / uc->type->bits, count = MIN(window.right, 8 * bytes);
	uint8_t sources[GLASS_SOURCES_MAX], narrow[GLASS_SOURCES_MAX / 8];
	struct quads quads;

	quads_make(&quads, inks);
	for (unsigned row = window.top; row < MIN(window.bottom, ram->rows); row++) {
		const uint8_t *first = ram_row(ram, PLANE_10, row);

		if (uc->type->bits == 2) {
			narrow_row(first, bytes, narrow);
			first = narrow;
		}
		quads_expand(&quads, first, ram_row(ram, PLANE_13, row), bytes, sources);
		memset(sources, INK_KEPT, MIN(window.left, count));
		glass_drive_gate(&uc->chip, row, sources, count);
	}
}

/* Nothing else shows that the new frame becomes the old one by itself. */
static void keep_as_old(struct uc *uc)
{
	const struct ram *ram = &uc->chip.ram;

	if (is_uc8179(uc) && uc->chip.values[0x50][0] & 0x08)
		memcpy(ram->planes[PLANE_10], ram->planes[PLANE_13],
		       (size_t)ram->stride * ram->rows);
	/* Its driver swaps two of the LUTs at each refresh to make up for this. */
	if (uc->type->common.id == UC_8253)
		uc->planes_swapped = !uc->planes_swapped;
}

void uc_refresh_planes(struct uc *uc)
{
	struct drive drive = find_drive(uc);
	uint8_t by_sequence[NO_SEQUENCE + 1] = {[NO_SEQUENCE] = INK_KEPT}, by_bits[4];

	if (drive_moves_nothing(&drive)) {
		model_breach(uc->chip.model, BREACH_WAVEFORM,
			     "a refresh with no waveform (0x00=%02X)", uc->chip.values[0x00][0]);
		return;
	}
	memcpy(by_sequence, drive.inks, sizeof(drive.inks));
	for (unsigned bits = 0; bits < ARRAY_SIZE(by_bits); bits++)
		by_bits[bits] = by_sequence[sequence_of_bits(uc, bits & 2, bits & 1)];
	scan(uc, by_bits);
	glass_drive_border(&uc->chip, by_sequence[sequence_of_border(uc)]);
	if (!draws_colour(uc))
		keep_as_old(uc);
	if (memchr(by_bits, INK_KEPT, sizeof(by_bits)))
		drive.waveform = SIM_PARTIAL;
	chip_start_refresh(&uc->chip, drive.waveform, 1);
}
