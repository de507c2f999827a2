libdraw_a_SOURCES += \
	src/render/draw/cairo/crowded.c src/render/draw/cairo/crowded.h \
	src/render/draw/cairo/crowded_fill.c \
	src/render/draw/cairo/crowded_stroke.c \
	src/render/draw/cairo/ops.h \
	src/render/draw/cairo/ops_paint.c \
	src/render/draw/cairo/ops_path.c \
	src/render/draw/cairo/ops_pattern.c \
	src/render/draw/cairo/ops_state.c \
	src/render/draw/cairo/ops_text.c \
	src/render/draw/cairo/path_walk.h
