#include "url.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <string.h>

#include "aquad/base/process.h"

static void get_part(CURLU *parts, CURLUPart part, char *text, size_t size)
{
	char *found = NULL;

	curl_url_get(parts, part, &found, 0);
	copy_text(text, size, found ? found : "");
	curl_free(found);
}

static void split_topic(CURLU *parts, struct url *url)
{
	char path[URL_SIZE];

	get_part(parts, CURLUPART_PATH, path, sizeof(path));
	for (size_t length = strlen(path); length > 1 && path[length - 1] == '/';)
		path[--length] = '\0';

	char *slash = strrchr(path, '/');
	if (!slash)
		return;
	copy_text(url->topic, sizeof(url->topic), slash + 1);
	slash[1] = '\0';
	curl_url_set(parts, CURLUPART_PATH, path, 0);
	get_part(parts, CURLUPART_URL, url->root, sizeof(url->root));
}

bool url_parse(const char *text, struct url *url, struct refusal *why)
{
	CURLU *parts = allocated(curl_url());
	CURLUcode code = curl_url_set(parts, CURLUPART_URL, text, CURLU_NON_SUPPORT_SCHEME);
	char part[URL_SIZE];

	*url = (struct url){ "" };
	if (code == CURLUE_OK) {
		get_part(parts, CURLUPART_SCHEME, url->scheme, sizeof(url->scheme));
		get_part(parts, CURLUPART_HOST, part, sizeof(part));
		url->is_local = host_is_local(part);
		get_part(parts, CURLUPART_USER, part, sizeof(part));
		url->has_login = *part;
		split_topic(parts, url);
	}
	curl_url_cleanup(parts);
	return code == CURLUE_OK || refuse(why, "not a URL (%s)", curl_url_strerror(code));
}

bool host_is_local(const char *host)
{
	struct in_addr address;

	if (inet_pton(AF_INET, host, &address) == 1)
		return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
	return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
	       strcmp(host, "::1") == 0;
}
