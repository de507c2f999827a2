noinst_LIBRARIES += libconfig.a
libconfig_a_SOURCES = \
	src/config/boards.c src/config/boards.h \
	src/config/config.c src/config/config.h \
	src/config/config_keys.c src/config/config_keys.h \
	src/config/config_values.c \
	src/config/ini.c src/config/ini.h

include src/config/profile.mk
