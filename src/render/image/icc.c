#include "render/image/icc.h"

#include <lcms2.h>

#include "render/image/decoder.h"

#define PIECE 256
/* A profile that moves a colour no further is sRGB under another name, and art must stay exact. */
#define ROUNDING 2

struct icc_transform {
	cmsHTRANSFORM handle;
	cmsColorSpaceSignature space;
};

DEFINE_CLEANUP(cmsHPROFILE, cmsCloseProfile)

static struct icc_transform *icc_open(const void *profile, size_t length, bool is_cmyk)
{
	const cmsUInt32Number argb = PIXEL_IS_BGRA ? TYPE_BGRA_8 : TYPE_ARGB_8;
	CLEANUP(cmsCloseProfile)
	cmsHPROFILE own = cmsOpenProfileFromMem(profile, (cmsUInt32Number)length);
	CLEANUP(cmsCloseProfile) cmsHPROFILE srgb = cmsCreate_sRGBProfile();
	CLEANUP(free) struct icc_transform *transform = malloc(sizeof(*transform));

	if (!own || !srgb || !transform)
		return NULL;
	transform->space = cmsGetColorSpace(own);

	/* One of a grey pixel's three equal bytes. */
	const cmsUInt32Number grey = COLORSPACE_SH(PT_GRAY) | CHANNELS_SH(1) | BYTES_SH(1) |
				     EXTRA_SH(3) | (PIXEL_IS_BGRA ? 0 : DOSWAP_SH(1));
	const cmsUInt32Number from = is_cmyk				  ? TYPE_CMYK_8
				     : transform->space == cmsSigGrayData ? grey
									  : argb;
	transform->handle = cmsCreateTransform(own, from, srgb, argb, INTENT_RELATIVE_COLORIMETRIC,
					       cmsFLAGS_BLACKPOINTCOMPENSATION);
	return transform->handle ? TAKE_PTR(transform) : NULL;
}

static uint32_t unpremultiply(uint32_t pixel)
{
	const uint32_t alpha = pixel >> 24;
	uint32_t out = pixel & 0xFF000000;

	if (alpha == 0 || alpha == 255)
		return pixel;
	for (int shift = 0; shift < 24; shift += 8)
		out |= MIN(((pixel >> shift & 255) * 255 + alpha / 2) / alpha, 255) << shift;
	return out;
}

static bool is_rounding(uint32_t a, uint32_t b)
{
	for (int shift = 0; shift < 24; shift += 8)
		if (abs((int)(a >> shift & 255) - (int)(b >> shift & 255)) > ROUNDING)
			return false;
	return true;
}

static void icc_convert(const struct icc_transform *transform, uint32_t *pixels, int count)
{
	const bool is_cmyk = transform->space == cmsSigCmykData;
	uint32_t in[PIECE];
	uint32_t out[PIECE] = {0};

	for (; count > 0; count -= PIECE) {
		const int length = MIN(count, PIECE);

		for (int i = 0; i < length; i++)
			in[i] = is_cmyk ? pixels[i] : unpremultiply(pixels[i]);
		cmsDoTransform(transform->handle, in, out, (cmsUInt32Number)length);
		for (int i = 0; i < length; i++, pixels++) {
			if (is_cmyk)
				*pixels = 0xFF000000 | out[i];
			else if (!is_rounding(in[i], out[i]))
				*pixels = pixel_premultiply((in[i] & 0xFF000000) |
							    (out[i] & 0xFFFFFF));
		}
	}
}

static void icc_close(struct icc_transform *transform)
{
	cmsDeleteTransform(transform->handle);
	free(transform);
}

const struct icc_module icc_module = {icc_open, icc_convert, icc_close};
