#include "render/draw/text/tiny_font.h"

#include <glib.h>

#define ROWS 6
#define DEGREE_SIGN 0xB0
#define MISSING UINT32_MAX

/* An octal digit to a row, from the top; the last row is for tails. */
/* clang-format off */
static const uint32_t ascii[] = {
	0000000, 0222020, 0550000, 0575750, 0362362, 0412410, 0252530, 0220000, /*   ! " # $ % & ' */
	0122210, 0422240, 0052500, 0027200, 0000024, 0007000, 0000020, 0112440, /* ( ) * + , - . / */
	0755570, 0262270, 0612470, 0612160, 0557110, 0746160, 0347570, 0712220, /* 0 1 2 3 4 5 6 7 */
	0757570, 0757160, 0020200, 0020240, 0124210, 0070700, 0421240, 0612020, /* 8 9 : ; < = > ? */
	0255430, 0257550, 0656560, 0344430, 0655560, 0746470, 0746440, 0345530, /* @ A B C D E F G */
	0557550, 0722270, 0111520, 0556550, 0444470, 0577550, 0755550, 0255520, /* H I J K L M N O */
	0656440, 0255521, 0656550, 0342160, 0722220, 0555570, 0555520, 0557750, /* P Q R S T U V W */
	0552550, 0552220, 0712470, 0322230, 0442110, 0622260, 0250000, 0000007, /* X Y Z [ \ ] ^ _ */
	0420000, 0035530, 0465560, 0034430, 0135530, 0027430, 0127220, 0035316, /* ` a b c d e f g */
	0465550, 0206270, 0101116, 0456550, 0622230, 0077550, 0065550, 0025520, /* h i j k l m n o */
	0065564, 0035531, 0056440, 0036160, 0272210, 0055530, 0055520, 0055770, /* p q r s t u v w */
	0052250, 0055316, 0071670, 0324230, 0222222, 0621260, 0017400, /* x y z { | } ~ */
};
/* clang-format on */

static const uint32_t degree = 0252000;
static const uint32_t ellipsis = 0000050;

static uint32_t shape_of(uint32_t character)
{
	if (character >= ' ' && character - ' ' < ARRAY_SIZE(ascii))
		return ascii[character - ' '];
	return character == DEGREE_SIGN ? degree : MISSING;
}

bool tiny_font_covers(const char *text)
{
	for (; *text; text = g_utf8_next_char(text))
		if (*text != '\n' && shape_of(g_utf8_get_char(text)) == MISSING)
			return false;
	return true;
}

static void draw_shape(cairo_t *cr, uint32_t shape, int x, int y)
{
	for (int bit = 0; bit < 3 * ROWS; bit++) {
		int row = ROWS - 1 - bit / 3;
		if (shape >> bit & 1)
			cairo_rectangle(cr, x + 2 - bit % 3, y + row, 1, 1);
	}
	cairo_fill(cr);
}

bool tiny_font_draw(struct painter *painter, const char *text, struct rect box, struct color color)
{
	int columns = (box.width + 1) / TINY_FONT_WIDTH;
	int lines = (box.height + 1) / TINY_FONT_HEIGHT;
	int column = 0;
	int line = 0;
	bool is_whole = true;

	painter_use(painter, painter_ink(painter, color, box));
	for (; *text && line < lines; text = g_utf8_next_char(text)) {
		const char *next = g_utf8_next_char(text);
		bool is_cut = column == columns - 1 && *next && *next != '\n';

		if (*text == '\n') {
			line++;
			column = 0;
		} else if (column < columns) {
			draw_shape(painter->cr, is_cut ? ellipsis : shape_of(g_utf8_get_char(text)),
				   box.x + column++ * TINY_FONT_WIDTH,
				   box.y + line * TINY_FONT_HEIGHT);
			is_whole &= !is_cut;
		}
	}
	return is_whole && columns > 0 && !*text;
}
