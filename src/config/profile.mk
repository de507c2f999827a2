libconfig_a_SOURCES += \
	src/config/profile.c src/config/profile.h \
	src/config/profile_check.c src/config/profile_check.h \
	src/config/profile_controller.c src/config/profile_controller.h \
	src/config/profile_sequence.c src/config/profile_sequence.h \
	src/config/profile_values.c src/config/profile_values.h

UNIT_TESTS += tests/unit/test-profile
tests_unit_test_profile_SOURCES = tests/unit/test_profile.c
tests_unit_test_profile_LDADD = libpanel.a libconfig.a $(UNIT_LIBS)

dist_man_MANS += man/epaperd-panel.5
