libdraw_a_SOURCES += \
	src/render/draw/card/card.h \
	src/render/draw/card/card_agenda.c \
	src/render/draw/card/card_data.c \
	src/render/draw/card/card_draw.c \
	src/render/draw/card/card_plan.c \
	src/render/draw/card/card_read.c \
	src/render/draw/card/card_row.c \
	src/render/draw/card/card_value.c
