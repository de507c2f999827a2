#include "render/image/image.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "base/base64.h"
#include "base/text.h"
#include "render/image/decoder.h"
#include "render/image/sniff.h"
#include "render/module.h"

static const struct decoder {
	const char *title;
	decoder_fn *decode; /* NULL for a module */
	const char *module, *entry;
	const char *build_package, *library_package;
} decoders[] = {
	[PICTURE_PNG] = {"PNG", .decode = decode_png},
	[PICTURE_BMP] = {"BMP", .decode = decode_bmp},
	[PICTURE_PNM] = {"PNM", .decode = decode_pnm},
	[PICTURE_JPEG] = {"JPEG", NULL, "jpeg", "decode_jpeg", "libjpeg-dev", "libjpeg62-turbo"},
	[PICTURE_GIF] = {"GIF", NULL, "gif", "decode_gif", "libgif-dev", "libgif7"},
	[PICTURE_WEBP] = {"WebP", NULL, "webp", "decode_webp", "libwebp-dev", "libwebpdemux2"},
	[PICTURE_SVG] = {"SVG", NULL, "svg", "decode_svg", "librsvg2-dev", "librsvg2-2"},
	[PICTURE_SVGZ] = {"gzip", NULL, "svg", "decode_svgz", "librsvg2-dev", "librsvg2-2"},
	[PICTURE_HEIC] = {"HEIC (HEIF)", NULL, "heif", "decode_heic", "libheif-dev", "libheif1"},
	[PICTURE_AVIF] = {"AVIF", NULL, "heif", "decode_avif", "libheif-dev", "libheif1"},
	[PICTURE_TIFF] = {"TIFF", NULL, "tiff", "decode_tiff", "libtiff-dev", "libtiff6"},
	[PICTURE_PDF] = {"PDF", NULL, "pdf", "decode_pdf", "libpoppler-glib-dev",
			 "libpoppler-glib8 (on Debian 13, libpoppler-glib8t64)"},
};

static int find_decoder(const struct decoder *decoder, decoder_fn **ret, struct error *error)
{
	void *entry = NULL;

	*ret = decoder->decode;
	if (*ret)
		return 0;

	int r = module_symbol(decoder->module, decoder->entry, &entry, error);
	if (r == -ENOENT)
		return error_set(error, -EBADMSG,
				 "the file is %s, which this epaperd was built without; convert it "
				 "to PNG, or install %s and build epaperd again",
				 decoder->title, decoder->build_package);
	if (r < 0)
		return error_prefix(error, -EBADMSG,
				    "the file is %s; convert it to PNG, or install %s",
				    decoder->title, decoder->library_package);
	*ret = (decoder_fn *)entry;
	return r;
}

static int open_descriptor(int fd, struct source *ret, struct error *error)
{
	struct stat status;

	if (fd < 0)
		return error_set(
			error, -EINVAL,
			"{\"fd\":true} needs a file passed with the request by SCM_RIGHTS; "
			"otherwise send the picture as base64");
	if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode))
		return error_set(error, -EINVAL,
				 "the passed descriptor is not a regular file or a memfd");
	int flags = fcntl(fd, F_GETFL);
	if ((flags & O_ACCMODE) == O_WRONLY || (flags & O_PATH))
		return error_set(error, -EINVAL, "the passed descriptor is not open for reading");
	*ret = (struct source){.fd = fd, .size = (uint64_t)status.st_size};
	return 0;
}

/* `bytes` keeps what *ret points to. */
static int open_string(const char *text, struct buffer *bytes, struct source *ret,
		       struct error *error)
{
	char start[80];

	text += strspn(text, " \t\r\n");
	if (*text == '<') { /* an SVG needs no encoding */
		*ret = (struct source){
			.fd = -1, .data = (const uint8_t *)text, .size = strlen(text)};
		return 0;
	}
	if (sniff_is_address(text)) {
		text_copy_line(start, sizeof(start), text);
		return error_set(
			error, -EBADMSG,
			"\"%s\" is a path or a URL, and the daemon opens neither; send the "
			"file's bytes as base64, or use epctl show FILE",
			start);
	}
	if (strncmp(text, "b'", 2) == 0)
		return error_set(error, -EBADMSG,
				 "not base64: b'...' is how Python prints bytes; use "
				 "base64.b64encode(data).decode()");

	int r = base64_decode(bytes, text, error);
	if (r == -ENOMEM)
		return r;
	if (r < 0)
		return error_prefix(error, -EBADMSG, "the picture cannot be read");
	*ret = (struct source){
		.fd = -1, .data = (const uint8_t *)bytes->data, .size = bytes->length};
	return 0;
}

static int decode(const cJSON *value, struct sink *sink, const struct render_context *context,
		  struct canvas **ret)
{
	CLEANUP(buffer_clear) struct buffer bytes = {0};
	struct source source = {.fd = -1};
	decoder_fn *decoder = NULL;
	bool passed = false;
	int r = 0;

	sink->kind = context->options->kind;
	sink->error = context->error;
	sink->warnings = context->warnings;
	if (cJSON_IsString(value))
		r = open_string(value->valuestring, &bytes, &source, sink->error);
	else if (json_bool(json_member(value, "fd"), &passed, NULL) >= 0 && passed)
		r = open_descriptor(context->fd, &source, sink->error);
	else
		r = error_set(sink->error, -EINVAL,
			      "a picture is base64, a data: URL or {\"fd\":true}, not %s",
			      cJSON_IsObject(value) ? "another object" : json_type_name(value));
	if (r >= 0)
		r = sniff(&source, sink->error);
	if (r >= 0)
		r = find_decoder(&decoders[r], &decoder, sink->error);
	if (r >= 0)
		r = decoder(&source, sink);
	return r < 0 ? r : sink_finish(sink, ret);
}

int image_fit(const cJSON *value, int width, int height, enum fit fit,
	      const struct render_context *context, struct canvas **ret)
{
	CLEANUP(sink_clear) struct sink sink = {.width = width, .height = height, .fit = fit};

	return decode(value, &sink, context, ret);
}

int image_load(const cJSON *value, const struct render_context *context, struct canvas **ret)
{
	CLEANUP(sink_clear) struct sink sink = {0};

	return decode(value, &sink, context, ret);
}
