#include "render/draw/widgets/qr.h"

#include <qrencode.h>
#include <string.h>

#define QR_BYTES_MAX 7089 /* digits in the largest code */
#define BORDER_MIN 2

DEFINE_CLEANUP(QRcode *, QRcode_free)
DEFINE_CLEANUP(QRinput *, QRinput_free)

static QRcode *encode(const char *text, enum qr_level level)
{
	QRecLevel correction = (QRecLevel)(level - QR_LOW);

	if (text[0])
		return QRcode_encodeString(text, 0, correction, QR_MODE_8, 1);

	CLEANUP(QRinput_free) QRinput *nothing = QRinput_new2(1, correction);
	return nothing ? QRcode_encodeInput(nothing) : NULL;
}

static int module_size(const QRcode *code, int side, int border)
{
	if (border >= 0)
		return side / (code->width + 2 * border);

	/* Below three pixels a module, larger ones help a camera more than a full quiet zone. */
	int module = side / (code->width + 2 * QR_QUIET_ZONE);
	return module >= 3 ? module : MIN(side / (code->width + 2 * BORDER_MIN), 3);
}

static QRcode *encode_best(const char *text, int side, const struct qr_style *style)
{
	if (style->level != QR_AUTO)
		return encode(text, style->level);

	QRcode *best = encode(text, QR_LOW);
	for (enum qr_level level = QR_MEDIUM; best && level <= QR_HIGH; level++) {
		CLEANUP(QRcode_free) QRcode *code = encode(text, level);
		int module = MAX(module_size(best, side, style->border), 1);

		if (!code || (style->module > 0 ? code->width > best->width
						: module_size(code, side, style->border) < module))
			break;
		QRcode_free(best);
		best = TAKE_PTR(code);
	}
	return best;
}

static void draw_modules(struct painter *painter, const QRcode *code, int x, int y, int module)
{
	for (int row = 0; row < code->width; row++) {
		const unsigned char *modules = code->data + row * code->width;

		for (int start = 0, end = 0; start < code->width; start = end + 1) {
			for (end = start; end < code->width && modules[end] & 1;)
				end++;
			if (end > start)
				cairo_rectangle(painter->cr, x + start * module, y + row * module,
						(end - start) * module, module);
		}
	}
	cairo_fill(painter->cr);
}

static int place(struct painter *painter, const QRcode *code, struct rect box,
		 struct qr_style *style)
{
	int side = MIN(box.width, box.height);
	bool is_fitted = style->module <= 0;

	if (is_fitted)
		style->module = module_size(code, side, style->border);
	if (style->module < 1)
		return error_set(painter->error, -ENOSPC,
				 "the code needs %d pixels a side and has %d; shorten the text or "
				 "give it more room",
				 code->width + 2 * (style->border < 0 ? BORDER_MIN : style->border),
				 MAX(side, 0));
	if (is_fitted && style->module == 1)
		painter_warn(painter,
			     "the QR code has one pixel to a module, which few cameras read; "
			     "shorten the text or give it more room");

	if (style->border < 0)
		style->border =
			is_fitted ? MIN((side / style->module - code->width) / 2, QR_QUIET_ZONE)
				  : QR_QUIET_ZONE;
	if ((code->width + 2.0 * style->border) * style->module > DRAW_LENGTH_MAX)
		return error_set(painter->error, -E2BIG,
				 "the code would be larger than the limit of %d pixels",
				 DRAW_LENGTH_MAX);

	int size = (code->width + 2 * style->border) * style->module;
	painter->extent =
		(struct rect){box.x + (is_fitted ? (box.width - size) / 2 : 0),
			      box.y + (is_fitted ? (box.height - size) / 2 : 0), size, size};
	if (!is_fitted && size > side)
		painter_warn(painter, "the QR code is %d pixels a side and has room for %d", size,
			     MAX(side, 0));
	return painter_check_box(painter, painter->extent);
}

int qr_draw(struct painter *painter, const char *text, struct rect box, struct qr_style style)
{
	size_t length = strlen(text);

	if (length == 0 && !style.may_be_empty)
		return error_set(painter->error, -EINVAL, "there is no text to encode");

	CLEANUP(QRcode_free)
	QRcode *code = length <= QR_BYTES_MAX
			       ? encode_best(text, MIN(box.width, box.height), &style)
			       : NULL;
	if (!code)
		return error_set(
			painter->error, -E2BIG,
			"%zu bytes do not fit a QR code; the limit is 2953 at level l, and "
			"1273 at level h",
			length);

	int r = painter_spend(painter, code->width * code->width);
	if (r >= 0)
		r = place(painter, code, box, &style);
	if (r < 0)
		return r;

	int border = style.border * style.module;
	painter_fill(painter, painter->extent, style.background);

	/* A camera needs dark against light, which yellow on white is not. */
	struct color ink = painter_ink(painter, style.color, painter->extent);
	struct color plain = painter_ink_on(painter, style.background);
	if (style.background.alpha > 0 && color_is_near(painter_ink_on(painter, ink), plain))
		ink = plain;
	painter_use(painter, ink);
	draw_modules(painter, code, painter->extent.x + border, painter->extent.y + border,
		     style.module);
	return 0;
}
