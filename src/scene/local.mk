noinst_LIBRARIES += libscene.a
libscene_a_SOURCES = \
	src/scene/badge.c src/scene/badge.h \
	src/scene/compose.c src/scene/compose.h \
	src/scene/diff.c src/scene/diff.h \
	src/scene/pages.c src/scene/pages.h \
	src/scene/scene.c src/scene/scene.h

UNIT_TESTS += tests/unit/test-scene
tests_unit_test_scene_SOURCES = tests/unit/test_scene.c
tests_unit_test_scene_LDADD = $(POLICY_LIBS) $(UNIT_LIBS)
