libdraw_a_SOURCES += \
	src/render/draw/icons/icons.c src/render/draw/icons/icons.h
