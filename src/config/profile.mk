libconfig_a_SOURCES += src/config/profile.h
