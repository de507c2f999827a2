/* SVG, drawn at the size that is wanted. librsvg is given no base URL, and without one it follows
 * no reference but a data: URL. */
#include <librsvg/rsvg.h>
#include <string.h>
#include <zlib.h>

#include "base/text.h"
#include "render/image/decoder.h"
#include "render/image/sniff.h"
#include "render/image/svg_losses.h"
#include "render/image/vector.h"

#define LIMIT_SVG_BYTES (32 * MEBIBYTE)
#define CSS_DPI 96

DEFINE_CLEANUP(RsvgHandle *, g_object_unref)
DEFINE_CLEANUP(GError *, g_error_free)

/* Whether the file starts with a declaration of some encoding that is not Unicode. */
static bool declares_code_page(const char *file)
{
	const char *end = strncmp(file, "<?xml", 5) == 0 ? strstr(file, "?>") : NULL;
	const char *name = end ? strstr(file, "encoding=") : NULL;

	return name && name < end && strncasecmp(name + strlen("encoding=\""), "utf", 3) != 0;
}

/* An editor that saves in another encoding leaves the declaration as it was, and a template puts
 * blank lines before it. Either is fatal to XML, so it is blanked out of the decoded text. */
static void drop_declaration(char *text)
{
	text += strspn(text, " \t\n");
	char *end = strncmp(text, "<?xml ", 6) == 0 ? strstr(text, "?>") : NULL;

	if (end)
		memset(text, ' ', (size_t)(end + 2 - text));
}

static int fail(struct sink *sink, const GError *failure)
{
	char why[200];

	text_copy_line(why, sizeof(why), failure ? failure->message : "it cannot be drawn");
	return decoder_broken(sink, "SVG", text_trim(why));
}

static int load(const struct source *source, struct sink *sink, RsvgHandle **ret)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(free) char *decoded = NULL;
	CLEANUP(g_error_free) GError *failure = NULL;

	int r = source_read_all(source, "SVG", LIMIT_SVG_BYTES, &file, sink->error);
	if (r < 0)
		return r;
	if (!declares_code_page(file.data)) {
		if (text_decode(file.data, file.length, &decoded) < 0)
			return error_no_memory(sink->error);
		buffer_clear(&file);
		drop_declaration(decoded);
	}

	const char *text = decoded ? decoded : file.data;
	*ret = rsvg_handle_new_from_data((const guint8 *)text, strlen(text), &failure);
	if (!*ret)
		return strstr(text, "svg>") ? fail(sink, failure) : decoder_cut_off(sink, "SVG");
	svg_name_losses(text, sink->warnings);
	rsvg_handle_set_dpi(*ret, CSS_DPI);
	return 0;
}

/* Its own size, or that of its viewBox, or failing both, the extent of what it draws. */
static RsvgRectangle measure(RsvgHandle *svg)
{
	const RsvgRectangle page = {0, 0, 300, 150}; /* what a browser gives it */
	RsvgRectangle size = {0};
	RsvgRectangle box = {0};
	gboolean has_box = false;

	if (rsvg_handle_get_intrinsic_size_in_pixels(svg, &size.width, &size.height))
		return size;
	rsvg_handle_get_intrinsic_dimensions(svg, NULL, NULL, NULL, NULL, &has_box, &box);
	if (has_box)
		return (RsvgRectangle){0, 0, box.width, box.height};
	if (rsvg_handle_get_geometry_for_layer(svg, NULL, &page, &box, NULL, NULL) &&
	    box.x + box.width > 0 && box.y + box.height > 0)
		return (RsvgRectangle){0, 0, box.x + box.width, box.y + box.height};
	return page;
}

static int draw(RsvgHandle *svg, RsvgRectangle size, struct sink *sink)
{
	CLEANUP(g_error_free) GError *failure = NULL;
	CLEANUP(cairo_destroy) cairo_t *cairo = vector_begin(sink, size.width, size.height);

	if (cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
		return decoder_too_large(sink, "an SVG");
	return rsvg_handle_render_document(svg, cairo, &size, &failure) ? 0 : fail(sink, failure);
}

int decode_svg(const struct source *source, struct sink *sink)
{
	CLEANUP(g_object_unref) RsvgHandle *svg = NULL;

	int r = load(source, sink, &svg);
	if (r < 0)
		return r;

	RsvgRectangle size = measure(svg);
	r = sink_plan_drawing(sink, size.width, size.height);
	return r < 0 ? r : draw(svg, size, sink);
}

/* Stops at a little more than the limit. */
static int unzip(const struct source *source, struct sink *sink, struct buffer *out)
{
	const size_t piece = 65536;
	struct reader reader = {.source = source};
	z_stream stream = {0};

	int status = inflateInit2(&stream, 16 + MAX_WBITS); /* with gzip's header */
	while (status == Z_OK && out->length <= LIMIT_SVG_BYTES) {
		if (stream.avail_in == 0 && reader_fill(&reader)) {
			stream.next_in = reader.buffer;
			stream.avail_in = (uInt)reader.length;
		}
		if (buffer_reserve(out, piece) < 0) {
			status = Z_MEM_ERROR;
			break;
		}
		stream.next_out = (Bytef *)out->data + out->length;
		stream.avail_out = (uInt)piece;
		status = inflate(&stream, Z_NO_FLUSH);
		out->length = stream.total_out;
	}
	inflateEnd(&stream);
	if (status == Z_OK || status == Z_STREAM_END)
		return 0;
	if (status == Z_MEM_ERROR)
		return error_no_memory(sink->error);
	return reader.ended ? decoder_cut_off(sink, "gzip")
			    : decoder_broken(sink, "gzip", "it cannot be unpacked");
}

int decode_svgz(const struct source *source, struct sink *sink)
{
	CLEANUP(buffer_clear) struct buffer file = {0};

	int r = unzip(source, sink, &file);
	if (r < 0)
		return r;

	const struct source inner = {-1, (const uint8_t *)file.data, file.length};
	if (sniff(&inner, sink->error) != PICTURE_SVG)
		return error_set(
			sink->error, -EBADMSG,
			"the file is compressed with gzip, and is no SVG; unpack it first, "
			"or fetch it with curl --compressed");
	return decode_svg(&inner, sink);
}
