libdraw_a_SOURCES += \
	src/render/draw/data/chart.c src/render/draw/data/chart.h \
	src/render/draw/data/chart_along.c \
	src/render/draw/data/chart_labels.c \
	src/render/draw/data/chart_notes.c \
	src/render/draw/data/chart_plots.c \
	src/render/draw/data/chart_read.c \
	src/render/draw/data/chart_scale.c \
	src/render/draw/data/data_widgets.h \
	src/render/draw/data/meter.c \
	src/render/draw/data/series.c src/render/draw/data/series.h \
	src/render/draw/data/table.c src/render/draw/data/table.h \
	src/render/draw/data/table_plan.c \
	src/render/draw/data/table_read.c
