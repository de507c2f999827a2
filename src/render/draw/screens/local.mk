libdraw_a_SOURCES += \
	src/render/draw/screens/screen_text.c \
	src/render/draw/screens/screens.h \
	src/render/draw/screens/test_pattern.c
