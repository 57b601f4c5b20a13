/* The parts of a URL that the bridge needs. All but the scheme and the host may be secret. */
#pragma once

#include "aquad/config/bridge.h"

struct url {
	char scheme[16];
	bool is_local; /* the server is on this machine */
	bool has_login;

	/* As ntfy takes it: the last part of the path, and the URL without that. */
	char topic[URL_SIZE];
	char root[URL_SIZE + 1];
};

/* The refusal does not quote it. */
bool url_parse(const char *text, struct url *url, struct refusal *why);

bool host_is_local(const char *host);
