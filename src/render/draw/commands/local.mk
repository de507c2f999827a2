libdraw_a_SOURCES += \
	src/render/draw/commands/command.c src/render/draw/commands/command.h \
	src/render/draw/commands/command_table.c
