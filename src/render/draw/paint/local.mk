libdraw_a_SOURCES += \
	src/render/draw/paint/args.c src/render/draw/paint/args.h \
	src/render/draw/paint/color.c src/render/draw/paint/color.h \
	src/render/draw/paint/inks.c \
	src/render/draw/paint/marks.c src/render/draw/paint/marks.h \
	src/render/draw/paint/painter.c src/render/draw/paint/painter.h \
	src/render/draw/paint/view.c src/render/draw/paint/view.h
