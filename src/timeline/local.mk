noinst_LIBRARIES += libtimeline.a
libtimeline_a_SOURCES = \
	src/timeline/clocks.c \
	src/timeline/moment.h \
	src/timeline/timeline.c src/timeline/timeline.h

UNIT_TESTS += tests/unit/test-timeline
tests_unit_test_timeline_SOURCES = tests/unit/test_timeline.c
tests_unit_test_timeline_LDADD = $(POLICY_LIBS) $(UNIT_LIBS)
