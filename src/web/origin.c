#include "origin.h"

#include <arpa/inet.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define HOST_SIZE 256

/* Takes off the port, and the dot that may end a name. */
static bool bare_name(const char *host, char name[HOST_SIZE])
{
	size_t length = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");

	if (length == 0 || length >= HOST_SIZE || length > strlen(host))
		return false;

	const char *port = host + length;

	if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")]))
		return false;
	if (host[length - 1] == '.')
		length--;
	snprintf(name, HOST_SIZE, "%.*s", (int)length, host);
	return true;
}

static bool is_number(const char *name)
{
	struct in6_addr address;
	char inner[HOST_SIZE];

	if (name[0] != '[')
		return inet_pton(AF_INET, name, &address) == 1;
	snprintf(inner, sizeof(inner), "%.*s", (int)strlen(name) - 2, name + 1);
	return inet_pton(AF_INET6, inner, &address) == 1;
}

/* The host name, its first label, or that label as multicast DNS announces it. */
static bool is_this_machine(const char *name)
{
	char own[HOST_NAME_MAX + 1] = "";

	if (gethostname(own, sizeof(own) - 1) < 0)
		return false;

	size_t label = strcspn(own, ".");

	return strcasecmp(name, own) == 0 ||
	       (strncasecmp(name, own, label) == 0 &&
	        (name[label] == '\0' || strcasecmp(name + label, ".local") == 0));
}

static bool is_listed(const char *name, const char *list)
{
	while (*list) {
		size_t length = strcspn(list, ", ");

		if (length == strlen(name) && strncasecmp(list, name, length) == 0)
			return true;
		list += length + strspn(list + length, ", ");
	}
	return false;
}

bool host_is_ours(const char *host, const char *hosts)
{
	char name[HOST_SIZE];

	return bare_name(host, name) && (is_number(name) || strcasecmp(name, "localhost") == 0 ||
	                                 is_this_machine(name) || is_listed(name, hosts));
}

/* Either scheme, since a reverse proxy may have taken off the TLS. */
bool origin_matches_host(const char *origin, const char *host)
{
	const char *authority = strstr(origin, "://");

	return authority &&
	       (strncmp(origin, "http://", 7) == 0 || strncmp(origin, "https://", 8) == 0) &&
	       strcasecmp(authority + 3, host) == 0;
}
