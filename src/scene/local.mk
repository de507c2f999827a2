noinst_LIBRARIES += libscene.a
libscene_a_SOURCES = \
	src/scene/badge.c src/scene/badge.h \
	src/scene/diff.c src/scene/diff.h \
	src/scene/scene.c src/scene/scene.h
