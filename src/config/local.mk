noinst_LIBRARIES += libconfig.a
libconfig_a_SOURCES = \
	src/config/config.h \
	src/config/ini.c src/config/ini.h

include src/config/profile.mk
