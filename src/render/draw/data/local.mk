libdraw_a_SOURCES += \
	src/render/draw/data/chart.c \
	src/render/draw/data/data_widgets.h \
	src/render/draw/data/meter.c \
	src/render/draw/data/series.c src/render/draw/data/series.h \
	src/render/draw/data/series_draw.c \
	src/render/draw/data/table.c
