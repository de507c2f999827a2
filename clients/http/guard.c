#include "http/guard.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "base/base64.h"

/* Its time depends on the length of `given` alone. */
static bool secret_equal(const char *given, size_t given_length, const char *secret)
{
	size_t secret_length = strlen(secret);
	volatile size_t difference = given_length ^ secret_length;

	for (size_t i = 0; i < given_length; i++)
		difference |= (unsigned char)(given[i] ^ secret[i % secret_length]);
	return difference == 0;
}

/* What follows "Bearer" or "Basic", or NULL. */
static const char *after_scheme(const char *authorization, const char *scheme)
{
	size_t length = strlen(scheme);

	if (!authorization || strncasecmp(authorization, scheme, length) != 0 ||
	    authorization[length] != ' ')
		return NULL;
	return authorization + length + strspn(authorization + length, " ");
}

static bool is_token(const char *given, const char *token)
{
	size_t length = strlen(given);

	while (length > 0 && strchr(" \t", given[length - 1]))
		length--;
	return secret_equal(given, length, token);
}

/* Any user name will do. In http://TOKEN@host the token is the name, with no password. */
static bool is_basic_token(const char *encoded, const char *token)
{
	CLEANUP(buffer_clear) struct buffer pair = {0};

	if (base64_decode(&pair, encoded, NULL) < 0 || pair.length == 0)
		return false;
	const char *colon = memchr(pair.data, ':', pair.length);
	size_t name_length = colon ? (size_t)(colon - pair.data) : pair.length;
	if (!colon || name_length + 1 == pair.length)
		return secret_equal(pair.data, name_length, token);
	return secret_equal(colon + 1, pair.length - name_length - 1, token);
}

static int check_token(const struct credentials *credentials, const char *token,
		       struct error *error)
{
	const char *bearer = after_scheme(credentials->authorization, "Bearer");
	const char *basic = after_scheme(credentials->authorization, "Basic");
	const char *key = credentials->gotify_key;

	if (!bearer && !basic && !key)
		return error_set(
			error, -ENOKEY,
			"a token is needed; send the header \"Authorization: Bearer TOKEN\", "
			"or give it as the password");
	if ((bearer && is_token(bearer, token)) || (basic && is_basic_token(basic, token)) ||
	    (key && is_token(key, token)))
		return 0;
	return error_set(error, -ENOKEY, "the token is wrong");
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
		return error_set(error, -EACCES,
				 "a web page from another origin may not do this; a reverse proxy "
				 "must pass the Host header on, with its port");
	return token ? check_token(credentials, token, error) : 0;
}
