#include "http/listen.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"

DEFINE_CLEANUP(struct addrinfo *, freeaddrinfo)

/* Cuts `text` in place. */
static void split_address(char *text, const char **host, const char **port)
{
	char *bracket = text[0] == '[' ? strchr(text, ']') : NULL;
	char *colon = strchr(bracket ? bracket : text, ':');

	*host = text;
	*port = LISTEN_PORT;
	if (text[strspn(text, "0123456789")] == '\0') {
		*host = "";
		*port = text;
	} else if (colon && !strchr(colon + 1, ':')) {
		*colon = '\0';
		*port = colon + 1;
	}
	if (bracket) {
		*bracket = '\0';
		*host = text + 1;
	}
	if (**host == '\0' || strcasecmp(*host, "localhost") == 0)
		*host = "127.0.0.1";
}

static bool is_loopback(const struct addrinfo *info)
{
	const struct sockaddr_in6 *six = (const void *)info->ai_addr;
	const struct sockaddr_in *four = (const void *)info->ai_addr;

	if (info->ai_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&six->sin6_addr);
	return ntohl(four->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static void name_socket(int fd, char name[LISTEN_NAME_SIZE])
{
	struct sockaddr_storage address = {0};
	socklen_t length = sizeof(address);
	char host[64] = "?";
	char port[8] = "?";

	if (getsockname(fd, (struct sockaddr *)&address, &length) == 0)
		getnameinfo((struct sockaddr *)&address, length, host, sizeof(host), port,
			    sizeof(port), NI_NUMERICHOST | NI_NUMERICSERV);
	snprintf(name, LISTEN_NAME_SIZE, address.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host,
		 port);
}

int listen_open(const char *address, bool has_token, char name[LISTEN_NAME_SIZE],
		struct error *error)
{
	const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
	CLEANUP(freeaddrinfo) struct addrinfo *info = NULL;
	const char *host = NULL;
	const char *port = NULL;
	char text[LISTEN_NAME_SIZE];
	int number = 0;
	int yes = 1;

	snprintf(text, sizeof(text), "%s", address);
	split_address(text, &host, &port);
	if (parse_int(port, 0, UINT16_MAX, &number, NULL) < 0 ||
	    getaddrinfo(host, port, &hints, &info) != 0)
		return error_set(error, -EINVAL,
				 "listen: \"%s\" is not an address; write 127.0.0.1:" LISTEN_PORT
				 ", 0.0.0.0:" LISTEN_PORT " or [::]:" LISTEN_PORT,
				 address);
	if (!has_token && !is_loopback(info))
		return error_set(
			error, -EINVAL,
			"listen: other machines can reach %s, so it needs a token; put one "
			"in a file and name that with --token-file (for the systemd "
			"service, see epaper-http(8))",
			address);

	CLEANUP(close)
	int fd = socket(info->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes)) < 0 ||
	    bind(fd, info->ai_addr, info->ai_addrlen) < 0 || listen(fd, SOMAXCONN) < 0)
		return error_set(error, -EIO, "cannot listen on %s: %m%s", address,
				 errno == EADDRINUSE ? "; pick another port with --listen" : "");
	name_socket(fd, name);
	return TAKE_FD(fd);
}
