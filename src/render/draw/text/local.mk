libdraw_a_SOURCES += \
	src/render/draw/text/fonts.c src/render/draw/text/fonts.h \
	src/render/draw/text/hyphenate.c src/render/draw/text/hyphenate.h \
	src/render/draw/text/paragraph.c src/render/draw/text/paragraph.h \
	src/render/draw/text/paragraph_draw.c \
	src/render/draw/text/paragraph_line.c \
	src/render/draw/text/paragraph_private.h \
	src/render/draw/text/paragraph_set.c \
	src/render/draw/text/plain_text.c src/render/draw/text/plain_text.h \
	src/render/draw/text/tiny_font.c src/render/draw/text/tiny_font.h
