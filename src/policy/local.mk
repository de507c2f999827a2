include src/timeline/local.mk
include src/sensor/local.mk

noinst_LIBRARIES += libpolicy.a
libpolicy_a_SOURCES = \
	src/policy/agenda.c src/policy/agenda.h \
	src/policy/bucket.c src/policy/bucket.h \
	src/policy/choice.c src/policy/choice.h \
	src/policy/ledger.c src/policy/ledger.h \
	src/policy/policy.c src/policy/policy.h \
	src/policy/quiet.c src/policy/quiet.h \
	src/policy/settings.c src/policy/settings.h \
	src/policy/temperature.h \
	src/policy/wear.c src/policy/wear.h \
	src/policy/work.h

# The policy and all that feeds it.
POLICY_LIBS = libstore.a libsensor.a libpolicy.a libscene.a libtimeline.a -lpthread

WORLD = tests/support/world.c tests/support/world.h tests/support/moments.h \
	tests/support/panel_kinds.h

UNIT_TESTS += tests/unit/test-policy-years
tests_unit_test_policy_years_SOURCES = tests/unit/test_policy_years.c $(WORLD) \
	tests/unit/referee.c tests/unit/referee.h
tests_unit_test_policy_years_LDADD = $(POLICY_LIBS) libconfig.a $(UNIT_LIBS)

UNIT_TESTS += tests/unit/test-policy
tests_unit_test_policy_SOURCES = tests/unit/test_policy.c
tests_unit_test_policy_LDADD = $(POLICY_LIBS) libconfig.a $(UNIT_LIBS)

UNIT_TESTS += tests/unit/test-agenda
tests_unit_test_agenda_SOURCES = tests/unit/test_agenda.c $(WORLD)
tests_unit_test_agenda_LDADD = $(POLICY_LIBS) libconfig.a $(UNIT_LIBS)

check_PROGRAMS += tests/bench/policy-days
tests_bench_policy_days_SOURCES = tests/bench/policy_days.c $(WORLD)
tests_bench_policy_days_LDADD = $(POLICY_LIBS) libpanel.a libconfig.a $(BASE_LIBS)
