libdraw_a_SOURCES += \
	src/render/draw/markdown/entities.c \
	src/render/draw/markdown/markdown.h \
	src/render/draw/markdown/markdown_draw.c \
	src/render/draw/markdown/markdown_flow.c \
	src/render/draw/markdown/markdown_read.c
