#include "http/guard.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

/* Its time depends on the length of `given` alone. */
static bool secret_equal(const char *given, size_t given_length, const char *secret)
{
	size_t secret_length = strlen(secret);
	volatile size_t difference = given_length ^ secret_length;

	for (size_t i = 0; i < given_length; i++)
		difference |= (unsigned char)(given[i] ^ secret[i % secret_length]);
	return difference == 0;
}

static int check_token(const char *authorization, const char *token, struct error *error)
{
	static const char scheme[] = "Bearer ";

	if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
		return error_set(
			error, -ENOKEY,
			"a token is needed; send the header \"Authorization: Bearer TOKEN\"");

	const char *given = authorization + strlen(scheme);
	given += strspn(given, " ");
	size_t length = strlen(given);
	while (length > 0 && strchr(" \t", given[length - 1]))
		length--;
	if (!secret_equal(given, length, token))
		return error_set(error, -ENOKEY, "the token is wrong");
	return 0;
}

/* A name that no one else's DNS can point here. */
static bool is_loopback_host(const char *host)
{
	struct in6_addr address6;
	struct in_addr address;
	char name[64];

	if (host[0] == '[') {
		snprintf(name, sizeof(name), "%.*s", (int)strcspn(host + 1, "]"), host + 1);
		return inet_pton(AF_INET6, name, &address6) == 1 && IN6_IS_ADDR_LOOPBACK(&address6);
	}
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(host, ":"), host);
	if (inet_pton(AF_INET, name, &address) == 1)
		return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
	return strcasecmp(name, "localhost") == 0 || strcasecmp(name, "localhost.") == 0;
}

/* Browsers send Sec-Fetch-Site only to loopback and over HTTPS. There it also holds behind a proxy
 * that rewrites Host. */
static bool is_same_origin(const struct credentials *credentials)
{
	const char *site = credentials->fetch_site;

	if (site)
		return strcmp(site, "same-origin") == 0 || strcmp(site, "none") == 0;
	if (!credentials->origin)
		return true;

	const char *authority = strstr(credentials->origin, "://");
	return authority && credentials->host && strcasecmp(authority + 3, credentials->host) == 0;
}

int guard_check(const struct credentials *credentials, const char *token, bool is_page,
		struct error *error)
{
	/* With a token any name will do: a page that rebinds its own name does not have it. */
	if (!token && credentials->host && !is_loopback_host(credentials->host))
		return error_set(error, -EACCES,
				 "without a token this server answers only as localhost; use that "
				 "name, or give epaper-http a token-file");
	if (is_page)
		return 0;
	if (!is_same_origin(credentials))
		return error_set(error, -EACCES, "a web page from another origin may not do this");
	return token ? check_token(credentials->authorization, token, error) : 0;
}
