# epctl runs these two, and so needs none of their libraries itself.
pkglibexec_PROGRAMS += epaperd-doctor epaperd-setup

noinst_LIBRARIES += libdoctor.a
libdoctor_a_SOURCES = \
	src/doctor/accounts.c src/doctor/accounts.h \
	src/doctor/command.c src/doctor/command.h \
	src/doctor/edit.c src/doctor/edit.h \
	src/doctor/eeprom.c src/doctor/eeprom.h \
	src/doctor/listing.c src/doctor/listing.h \
	src/doctor/probe.c src/doctor/probe.h \
	src/doctor/target.c src/doctor/target.h \
	src/doctor/wiring.c src/doctor/wiring.h

epaperd_doctor_SOURCES = \
	src/doctor/check_config.c \
	src/doctor/check_daemon.c \
	src/doctor/check_hardware.c \
	src/doctor/check_panel.c \
	src/doctor/check_rendering.c \
	src/doctor/checks.h \
	src/doctor/findings.c src/doctor/findings.h \
	src/doctor/doctor.c
epaperd_doctor_LDADD = libdoctor.a libworker.a libpanel.a libbus.a libconfig.a libclient.a \
	$(BASE_LIBS) $(GPIOD_LIBS) $(SYSTEMD_LIBS)

epaperd_setup_SOURCES = \
	src/doctor/draft.c src/doctor/draft.h \
	src/doctor/finder.c src/doctor/finder.h \
	src/doctor/prompt.c src/doctor/prompt.h \
	src/doctor/questions.c src/doctor/questions.h \
	src/doctor/service.c src/doctor/service.h \
	src/doctor/setup.c
epaperd_setup_LDADD = libdoctor.a libpanel.a libconfig.a $(BASE_LIBS) $(SYSTEMD_LIBS)

UNIT_TESTS += tests/unit/test-doctor
tests_unit_test_doctor_SOURCES = tests/unit/test_doctor.c
tests_unit_test_doctor_LDADD = libdoctor.a libsim.a libpanel.a libconfig.a $(UNIT_LIBS)
