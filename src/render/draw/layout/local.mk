libdraw_a_SOURCES += \
	src/render/draw/layout/drawings.c \
	src/render/draw/layout/node.h \
	src/render/draw/layout/node_draw.c \
	src/render/draw/layout/node_place.c \
	src/render/draw/layout/node_read.c \
	src/render/draw/layout/node_share.c
