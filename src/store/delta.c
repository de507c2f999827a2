/* Pixels are taken in groups of eight, row after row. A span is a run of groups: how many groups
 * come before it, its length, a number of bits, and then that many bytes for each group. */
#include "store/delta.h"

#include <endian.h>
#include <string.h>

#include "protocol/limits.h"

#define GROUP 8
/* Equal groups in a row that cost less within a span than a new span would. */
#define GAP_MAX 2
/* So that a span's differences fit a small buffer. */
#define SPAN_MAX 255

struct pair {
	const uint8_t *new;
	const uint8_t *old; /* NULL for zeros */
	size_t pixels;
	enum delta_kind kind;
};

static const uint8_t *usable(const struct frame *base, int width, int height)
{
	return base && base->width == width && base->height == height ? base->inks : NULL;
}

/* The first pixel is in the lowest byte. */
static uint64_t load_group(const uint8_t *inks, size_t pixels, size_t group)
{
	uint64_t eight = 0;

	if (inks && pixels - group * GROUP >= GROUP)
		memcpy(&eight, inks + group * GROUP, GROUP);
	else if (inks)
		memcpy(&eight, inks + group * GROUP, pixels - group * GROUP);
	return le64toh(eight);
}

static uint64_t difference(const struct pair *pair, size_t group)
{
	const uint64_t tops = UINT64_MAX / 0xFF * 0x80;
	uint64_t new = load_group(pair->new, pair->pixels, group);
	uint64_t old = load_group(pair->old, pair->pixels, group);

	if (pair->kind == DELTA_OF_INKS)
		return new ^ old;
	/* Each byte less the other, with no borrow between bytes. */
	return ((new | tops) - (old & ~tops)) ^ ((new ^ ~old) & tops);
}

static void write_span(struct wire *wire, unsigned skipped, const uint64_t *groups, unsigned count)
{
	uint8_t packed[SPAN_MAX * GROUP];
	uint64_t all = 0;
	unsigned bits = 1;

	for (unsigned i = 0; i < count; i++)
		all |= groups[i];
	for (unsigned shift = 32; shift >= 8; shift /= 2)
		all |= all >> shift;
	while ((all & 0xFF) >> bits)
		bits++;
	for (unsigned i = 0; i < count; i++) {
		uint64_t word = 0;
		for (unsigned pixel = 0; pixel < GROUP; pixel++)
			word |= (groups[i] >> 8 * pixel & 0xFF) << bits * pixel;
		for (unsigned byte = 0; byte < bits; byte++)
			packed[i * bits + byte] = (uint8_t)(word >> 8 * byte);
	}
	wire_small(wire, &count, SPAN_MAX);
	wire_varying(wire, &skipped);
	wire_small(wire, &bits, 8);
	wire_bytes(wire, packed, (size_t)count * bits);
}

void delta_write(struct wire *wire, const struct frame *frame, const struct frame *base,
		 enum delta_kind kind)
{
	const struct pair pair = {frame->inks, usable(base, frame->width, frame->height),
				  frame_pixels(frame), kind};
	size_t groups = frame == base ? 0 : (pair.pixels + GROUP - 1) / GROUP;
	size_t written = 0;

	wire_varying(wire, &(unsigned){(unsigned)frame->width});
	wire_varying(wire, &(unsigned){(unsigned)frame->height});
	for (size_t start = 0; start < groups; start++) {
		if (difference(&pair, start) == 0)
			continue;

		uint64_t span[SPAN_MAX];
		unsigned count = 0;
		for (unsigned i = 0; i < SPAN_MAX && start + i < groups && i <= count + GAP_MAX;
		     i++) {
			span[i] = difference(&pair, start + i);
			count = span[i] ? i + 1 : count;
		}
		write_span(wire, (unsigned)(start - written), span, count);
		written = start + count;
		start = written - 1;
	}
	wire_small(wire, &(unsigned){0}, SPAN_MAX);
}

static void read_group(struct wire *wire, unsigned bits, enum delta_kind kind, uint8_t *inks,
		       size_t count)
{
	uint64_t word = 0;

	wire_bytes(wire, &word, bits);
	word = le64toh(word);
	for (size_t i = 0; i < count; i++, word >>= bits) {
		unsigned step = (unsigned)word & ((1U << bits) - 1);
		inks[i] = (uint8_t)(kind == DELTA_OF_INKS ? inks[i] ^ step : inks[i] + step);
	}
}

/* Returns whether there was one more. *at counts groups. */
static bool read_span(struct wire *wire, struct frame *frame, enum delta_kind kind, size_t *at)
{
	size_t pixels = frame_pixels(frame);
	unsigned count = 0;
	unsigned skipped = 0;
	unsigned bits = 0;

	wire_small(wire, &count, SPAN_MAX);
	if (count == 0)
		return false;
	wire_varying(wire, &skipped);
	/* No difference of four bits leads from an ink to anything but another. */
	wire_small(wire, &bits, kind == DELTA_OF_INKS ? 4 : 8);
	if ((uint64_t)*at + skipped + count > (pixels + GROUP - 1) / GROUP)
		wire_fail(wire, -EBADMSG);
	if (wire->error < 0)
		return false;
	for (*at += skipped; count > 0; count--, ++*at)
		read_group(wire, bits, kind, frame->inks + *at * GROUP,
			   MIN(pixels - *at * GROUP, GROUP));
	return true;
}

struct frame *delta_read(struct wire *wire, const struct frame *base, enum delta_kind kind)
{
	unsigned width = 0;
	unsigned height = 0;
	size_t at = 0;

	wire_varying(wire, &width);
	wire_varying(wire, &height);
	if (MIN(width, height) == 0 || MAX(width, height) > LIMIT_PANEL_SIDE)
		wire_fail(wire, -EBADMSG);
	if (wire->error < 0)
		return NULL;

	CLEANUP(frame_free)
	struct frame *frame = usable(base, (int)width, (int)height)
				      ? frame_copy(base)
				      : frame_new((int)width, (int)height);
	if (!frame)
		wire_fail(wire, -ENOMEM);
	while (frame && read_span(wire, frame, kind, &at))
		continue;
	return wire->error < 0 ? NULL : TAKE_PTR(frame);
}
