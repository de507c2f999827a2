/* HEIC and AVIF; of several pictures, the primary one. libheif turns it upright, and gives it
 * whole.
 */
#include <endian.h>
#include <libheif/heif.h>

#include "render/image/decoder.h"

#define LIMIT_HEIF_BYTES (64 * MEBIBYTE)
#define LIMIT_PROFILE_BYTES (4 * MEBIBYTE)
/* libheif holds the decoded planes and their RGB at once. */
#define BYTES_PER_PIXEL 7

DEFINE_CLEANUP(struct heif_context *, heif_context_free)
DEFINE_CLEANUP(struct heif_image_handle *, heif_image_handle_release)
DEFINE_CLEANUP(struct heif_image *, heif_image_release)

struct codec {
	const char *title, *plugin;
	enum heif_compression_format format;
};

/* The file is a row of boxes, each of which starts with its length; 0 and 1 are special. */
static bool ends_within_a_box(const struct source *source)
{
	uint64_t at = 0;

	for (uint32_t length = 0; source_read(source, at, &length, 4) == 4; at += be32toh(length))
		if (be32toh(length) < 8)
			return false;
	return at > source->size;
}

static int fail(struct sink *sink, const struct codec *codec, struct heif_error failure)
{
	if (failure.code == heif_error_Memory_allocation_error)
		return decoder_too_large(sink, "a HEIC or AVIF picture");
	if (failure.subcode == heif_suberror_End_of_data)
		return decoder_cut_off(sink, codec->title);
	return decoder_broken(sink, codec->title, failure.message);
}

/* A phone stores a thumbnail, which is enough for a small panel and takes a hundredth of the time.
 */
static struct heif_image_handle *find_thumbnail(const struct heif_image_handle *primary,
						const struct sink *sink)
{
	CLEANUP(heif_image_handle_release) struct heif_image_handle *small = NULL;
	heif_item_id id = 0;

	if (heif_image_handle_has_alpha_channel(primary) ||
	    heif_image_handle_get_list_of_thumbnail_IDs(primary, &id, 1) < 1 ||
	    heif_image_handle_get_thumbnail(primary, id, &small).code != heif_error_Ok)
		return NULL;

	const double across = (double)heif_image_handle_get_width(small) / sink->across.to;
	const double down = (double)heif_image_handle_get_height(small) / sink->down.to;
	const double stretch = across / down * sink->across.to / sink->down.to /
			       heif_image_handle_get_width(primary) *
			       heif_image_handle_get_height(primary);
	return MIN(across, down) >= 1.25 && stretch > 0.98 && stretch < 1.02 ? TAKE_PTR(small)
									     : NULL;
}

static void read_profile(const struct heif_image_handle *handle, struct sink *sink)
{
	const size_t length = heif_image_handle_get_raw_color_profile_size(handle);
	CLEANUP(free)
	void *profile = length && length <= LIMIT_PROFILE_BYTES ? malloc(length) : NULL;

	if (profile &&
	    heif_image_handle_get_raw_color_profile(handle, profile).code == heif_error_Ok)
		sink_use_profile(sink, profile, length, false);
}

static int read_pixels(const struct heif_image_handle *handle, const struct codec *codec,
		       struct sink *sink)
{
	const bool has_alpha = heif_image_handle_has_alpha_channel(handle);
	const bool is_premultiplied = heif_image_handle_is_premultiplied_alpha(handle);
	CLEANUP(heif_image_release) struct heif_image *image = NULL;
	int stride = 0;

	if (!decoder_has_memory((uint64_t)heif_image_handle_get_width(handle) *
				(uint64_t)heif_image_handle_get_height(handle) * BYTES_PER_PIXEL))
		return decoder_too_large(sink, "a HEIC or AVIF picture");

	struct heif_error failure = heif_decode_image(
		handle, &image, heif_colorspace_RGB,
		has_alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB, NULL);
	if (failure.code != heif_error_Ok && !heif_have_decoder_for_format(codec->format))
		return error_set(sink->error, -EBADMSG,
				 "the file is %s, which libheif has no decoder for; install %s, or "
				 "convert it to PNG or JPEG",
				 codec->title, codec->plugin);
	if (failure.code != heif_error_Ok)
		return fail(sink, codec, failure);

	const uint8_t *bytes =
		heif_image_get_plane_readonly(image, heif_channel_interleaved, &stride);
	const int width = heif_image_get_width(image, heif_channel_interleaved);
	const int height = heif_image_get_height(image, heif_channel_interleaved);
	if (!bytes || width < 1 || height < 1)
		return decoder_broken(sink, codec->title, "it has no pixels");

	int r = sink_begin(sink, width, height);
	for (int y = 0; y < height && r >= 0; y++, bytes += stride) {
		for (int x = 0; x < width; x++) {
			const uint8_t *at = bytes + x * (3 + has_alpha);
			uint32_t alpha = has_alpha ? at[3] : 255;
			uint32_t pixel =
				alpha << 24 | (pixel_opaque(at[0], at[1], at[2]) & 0xFFFFFF);

			sink->row[x] = is_premultiplied
					       ? pixel_premultiplied(alpha, at[0], at[1], at[2])
					       : pixel_premultiply(pixel);
		}
		sink_put_row(sink, y);
	}
	return r;
}

static int decode(const struct source *source, const struct codec *codec, struct sink *sink)
{
	static bool has_plugins;
	CLEANUP(buffer_clear) struct buffer file = {0};

	int r = source_read_all(source, codec->title, LIMIT_HEIF_BYTES, &file, sink->error);
	if (r < 0)
		return r;
	if (!has_plugins)
		heif_init(NULL);
	has_plugins = true;

	CLEANUP(heif_context_free) struct heif_context *context = heif_context_alloc();
	CLEANUP(heif_image_handle_release) struct heif_image_handle *primary = NULL;
	/* Each thread's stack would count against the worker's memory. */
	heif_context_set_max_decoding_threads(context, 0);
	struct heif_error failure =
		heif_context_read_from_memory_without_copy(context, file.data, file.length, NULL);
	if (failure.code == heif_error_Ok)
		failure = heif_context_get_primary_image_handle(context, &primary);
	if (failure.code != heif_error_Ok && ends_within_a_box(source))
		return decoder_cut_off(sink, codec->title);
	if (failure.code != heif_error_Ok)
		return fail(sink, codec, failure);

	r = sink_plan(sink, (uint32_t)heif_image_handle_get_width(primary),
		      (uint32_t)heif_image_handle_get_height(primary), 1);
	if (r < 0)
		return r;
	sink->canvas->lossy = true;
	read_profile(primary, sink);

	CLEANUP(heif_image_handle_release)
	struct heif_image_handle *small = find_thumbnail(primary, sink);
	return read_pixels(small ? small : primary, codec, sink);
}

int decode_heic(const struct source *source, struct sink *sink)
{
	return decode(
		source,
		&(struct codec){"HEIC (HEIF)", "libheif-plugin-libde265", heif_compression_HEVC},
		sink);
}

int decode_avif(const struct source *source, struct sink *sink)
{
	return decode(source, &(struct codec){"AVIF", "libheif-plugin-dav1d", heif_compression_AV1},
		      sink);
}
