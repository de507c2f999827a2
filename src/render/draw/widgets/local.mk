libdraw_a_SOURCES += \
	src/render/draw/widgets/qr.c src/render/draw/widgets/qr.h \
	src/render/draw/widgets/titles.c src/render/draw/widgets/titles.h \
	src/render/draw/widgets/widget_picture.c \
	src/render/draw/widgets/widget_text.c \
	src/render/draw/widgets/widgets.h
