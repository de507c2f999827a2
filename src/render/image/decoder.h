/* What every decoder has in common. One that needs a library of its own is a module, whose entry is
 * decode_NAME; it calls the worker's source, sink and Exif functions. */
#pragma once

#include <sys/resource.h>

#include "render/image/sink.h"
#include "render/image/source.h"

/* Reads the whole picture into the sink. A failure is worded in sink->error. */
typedef int decoder_fn(const struct source *source, struct sink *sink);

decoder_fn decode_png, decode_bmp, decode_pnm;
decoder_fn decode_jpeg, decode_gif, decode_webp, decode_svg, decode_svgz;
decoder_fn decode_heic, decode_avif, decode_tiff, decode_pdf;

static inline int decoder_cut_off(struct sink *sink, const char *format)
{
	return error_set(sink->error, -EBADMSG,
			 "the %s file is cut off (truncated); send it again once it is completely "
			 "written or downloaded",
			 format);
}

static inline int decoder_broken(struct sink *sink, const char *format, const char *why)
{
	return error_set(sink->error, -EBADMSG,
			 "the %s file is damaged (%s); export or download it again", format, why);
}

/* For a library that wants the whole picture in memory, and cannot have it. */
static inline int decoder_too_large(struct sink *sink, const char *what)
{
	return error_set(
		sink->error, -E2BIG,
		"%s of this size needs more memory than the limit, render.memory; scale it "
		"down, or save it as PNG or baseline JPEG",
		what);
}

/* For one that may not notice in time. */
static inline bool decoder_has_memory(uint64_t bytes)
{
	struct rlimit limit;

	return bytes < SIZE_MAX / 2 &&
	       (getrlimit(RLIMIT_DATA, &limit) < 0 || bytes < limit.rlim_cur);
}

static inline uint32_t pixel_opaque(uint32_t red, uint32_t green, uint32_t blue)
{
	return 0xFF000000U | red << 16 | green << 8 | blue;
}

/* a × b / 255, rounded. */
static inline uint32_t multiply_bytes(uint32_t a, uint32_t b)
{
	uint32_t product = a * b + 128;

	return (product + (product >> 8)) >> 8;
}

static inline uint32_t pixel_premultiply(uint32_t argb)
{
	uint32_t alpha = argb >> 24;

	if (alpha == 255)
		return argb;
	return alpha << 24 | multiply_bytes(argb >> 16 & 255, alpha) << 16 |
	       multiply_bytes(argb >> 8 & 255, alpha) << 8 | multiply_bytes(argb & 255, alpha);
}

/* From channels that the file says are premultiplied already. None may be above the alpha. */
static inline uint32_t pixel_premultiplied(uint32_t alpha, uint32_t red, uint32_t green,
					   uint32_t blue)
{
	return alpha << 24 | MIN(red, alpha) << 16 | MIN(green, alpha) << 8 | MIN(blue, alpha);
}

/* Whether a pixel's bytes lie in memory as B, G, R, A. Otherwise they are A, R, G, B. */
#define PIXEL_IS_BGRA (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
