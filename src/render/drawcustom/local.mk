libdraw_a_SOURCES += \
	src/render/drawcustom/drawcustom.c src/render/drawcustom/drawcustom.h \
	src/render/drawcustom/elements.h \
	src/render/drawcustom/face.c src/render/drawcustom/face.h \
	src/render/drawcustom/layout.c src/render/drawcustom/layout.h \
	src/render/drawcustom/lines.c src/render/drawcustom/lines.h \
	src/render/drawcustom/meters.c \
	src/render/drawcustom/pictures.c \
	src/render/drawcustom/python_value.c src/render/drawcustom/python_value.h \
	src/render/drawcustom/shapes.c \
	src/render/drawcustom/words.c

librender_a_SOURCES += src/render/drawcustom/service.c src/render/drawcustom/service.h
