/* Who may use the server. Pure: it sees only headers. */
#pragma once

#include "base/error.h"

/* Each is NULL if the request lacks it. */
struct credentials {
	const char *host;
	const char *origin;
	const char *fetch_site; /* Sec-Fetch-Site */
	const char *authorization;
	const char *gotify_key; /* where a client of Gotify puts the token */
};

/* 0, or -ENOKEY for a missing or wrong token, or -EACCES for a request that another site's page
 * made. `token` is NULL for a server that has none, and so listens on loopback only. The page
 * itself, `is_page`, holds nothing private and must load before it can ask for the token. */
int guard_check(const struct credentials *credentials, const char *token, bool is_page,
		struct error *error);
