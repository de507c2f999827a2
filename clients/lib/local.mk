noinst_LIBRARIES += libclient.a
libclient_a_SOURCES = \
	clients/lib/client.c clients/lib/client.h \
	clients/lib/locate.c clients/lib/locate.h

UNIT_TESTS += tests/unit/test-client
tests_unit_test_client_SOURCES = tests/unit/test_client.c
tests_unit_test_client_LDADD = libclient.a $(UNIT_LIBS)
