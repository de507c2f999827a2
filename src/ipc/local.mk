noinst_LIBRARIES += libipc.a
libipc_a_SOURCES = \
	src/ipc/call.c src/ipc/call.h \
	src/ipc/connection.c src/ipc/connection.h \
	src/ipc/framer.c src/ipc/framer.h \
	src/ipc/listener.c src/ipc/listener.h \
	src/ipc/members.c src/ipc/members.h \
	src/ipc/request.c src/ipc/request.h \
	src/ipc/server.c src/ipc/server.h
