#include "panel/pack.h"

#include <string.h>

/* The picture as it lies in the RAM, and the part of each row that is sent. */
struct shape {
	int width, height;
	int first, count; /* of its columns */
	size_t stride;	  /* bytes */
};

static struct shape shape_of(const struct profile *profile, const struct frame_coding *coding)
{
	bool turned = profile->glass.turned, whole = coding->part == PART_WHOLE;
	struct shape shape = {.width = turned ? profile->height : profile->width,
			      .height = turned ? profile->width : profile->height};
	int skip = profile->layout.skip;
	int row = profile->layout.row ? profile->layout.row
				      : skip + (whole ? shape.width : (shape.width + 1) / 2);

	shape.count = MIN(shape.width, row - skip);
	shape.first = coding->part == PART_RIGHT ? shape.width - shape.count : 0;
	shape.stride = ((size_t)row * coding->bits + 7) / 8;
	return shape;
}

int pack_check(const struct profile *profile, const struct frame_coding *coding,
	       struct error *error)
{
	struct shape shape = shape_of(profile, coding);

	if (shape.count * (coding->part == PART_WHOLE ? 1 : 2) < shape.width)
		return error_set(error, -EINVAL,
				 "layout.row is too short for %d pixels after layout.skip",
				 shape.width);
	if (profile->layout.skip * coding->bits % 8)
		return error_set(error, -EINVAL, "layout.skip must be whole bytes");
	return 0;
}

size_t pack_size(const struct profile *profile, const struct frame_coding *coding)
{
	struct shape shape = shape_of(profile, coding);

	return shape.stride * (size_t)shape.height;
}

/* Inlined for each depth, so that the inner loop is unrolled. */
static inline __attribute__((always_inline)) void pack_row(const uint8_t *inks, ptrdiff_t step,
							   int count,
							   const uint8_t codes[PALETTE_MAX],
							   int bits, uint8_t *out)
{
	int each = 8 / bits;
	ptrdiff_t x = 0;

	for (; x + each <= count; x += each) {
		unsigned byte = 0;

#pragma GCC unroll 8
		for (int i = 0; i < each; i++)
			byte = byte << bits | codes[inks[(x + i) * step] % PALETTE_MAX];
		*out++ = (uint8_t)byte;
	}
	if (x == count)
		return;

	unsigned byte = 0;
	for (int i = 0; i < each; i++)
		byte = byte << bits |
		       codes[x + i < count ? inks[(x + i) * step] % PALETTE_MAX : INK_WHITE];
	*out = (uint8_t)byte;
}

void pack_frame(const struct profile *profile, const struct frame_coding *coding,
		const struct frame *frame, uint8_t *out)
{
	const struct profile_layout *layout = &profile->layout;
	const uint8_t *codes = coding->codes;
	struct shape shape = shape_of(profile, coding);
	bool turned = profile->glass.turned;
	int column = layout->flip_x ? shape.width - 1 - shape.first : shape.first;
	ptrdiff_t step = (ptrdiff_t)(turned ? -frame->width : 1) * (layout->flip_x ? -1 : 1);

	memset(out, 0xff / ((1 << coding->bits) - 1) * codes[INK_WHITE],
	       pack_size(profile, coding));
	out += layout->skip * coding->bits / 8;
	for (int i = 0; i < shape.height; i++) {
		int row = !layout->folded ? i : i % 2 ? shape.height - 1 - i / 2 : i / 2;
		uint8_t *bytes = out + (size_t)i * shape.stride;

		row = layout->flip_y ? shape.height - 1 - row : row;
		const uint8_t *inks =
			frame->inks + (turned ? frame_index(frame, row, frame->height - 1 - column)
					      : frame_index(frame, column, row));
		if (coding->bits == 1)
			pack_row(inks, step, shape.count, codes, 1, bytes);
		else if (coding->bits == 4)
			pack_row(inks, step, shape.count, codes, 4, bytes);
		else
			pack_row(inks, step, shape.count, codes, coding->bits, bytes);
	}
}
