noinst_LIBRARIES += libclient.a
libclient_a_SOURCES = \
	clients/lib/client.c clients/lib/client.h \
	clients/lib/locate.c clients/lib/locate.h
