libconfig_a_SOURCES += \
	src/config/profile.h \
	src/config/profile_fill.c src/config/profile_fill.h \
	src/config/profile_keys.c src/config/profile_keys.h \
	src/config/profile_sequence.c src/config/profile_sequence.h \
	src/config/profile_text.c src/config/profile_text.h \
	src/config/profile_values.c src/config/profile_values.h

UNIT_TESTS += tests/unit/test-profile
tests_unit_test_profile_SOURCES = tests/unit/test_profile.c
tests_unit_test_profile_LDADD = libpanel.a libconfig.a $(UNIT_LIBS)

dist_man_MANS += man/epaperd-panel.5
