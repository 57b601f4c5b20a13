#include "transfer.h"

#include <string.h>

#include "../plain.h"
#include "../url.h"
#include "aquad/base/process.h"
#include "build_config.h"

#define MAX_REPLY_BYTES ((curl_off_t)1 << 20)

struct transfer transfer_for(const struct delivery *delivery)
{
	const struct bridge_target *target = delivery->target;

	return (struct transfer){ target->url, &target->login, target->timeout_us,
		                  delivery->cancelled };
}

static size_t take_reply(char *data, size_t size, size_t count, void *userdata)
{
	struct transfer *transfer = userdata;
	size_t used = strlen(transfer->reply), room = sizeof(transfer->reply) - 1 - used;

	strncat(transfer->reply, data, count < room ? count : room);
	return count;
}

static int should_stop(void *userdata, curl_off_t expected, curl_off_t received, curl_off_t to_send,
                       curl_off_t sent)
{
	const struct transfer *transfer = userdata;

	return *transfer->cancelled || received > MAX_REPLY_BYTES;
}

static void set_login(CURL *curl, const struct login *login)
{
	if (*login->username) {
		curl_easy_setopt(curl, CURLOPT_USERNAME, login->username);
		curl_easy_setopt(curl, CURLOPT_PASSWORD, login->password);
	}
	if (*login->ca_file) {
		curl_easy_setopt(curl, CURLOPT_CAINFO, login->ca_file);
		curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
		return;
	}

	/* The folder has the same authorities as the bundle, and only the one in use is read. */
	char *folder = NULL;
	if (curl_easy_getinfo(curl, CURLINFO_CAPATH, &folder) == CURLE_OK && folder)
		curl_easy_setopt(curl, CURLOPT_CAINFO, NULL);
}

void transfer_open(struct transfer *transfer, const char *protocols)
{
	CURL *curl = transfer->curl = allocated(curl_easy_init());
	struct refusal why;
	struct url url;

	curl_easy_setopt(curl, CURLOPT_URL, transfer->url);
	curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, protocols);
	curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(transfer->timeout_us / US_PER_MS));
	curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, transfer->error);
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_reply);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
	curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, should_stop);
	curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
	curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
	if (url_parse(transfer->url, &url, &why) && url.is_local)
		curl_easy_setopt(curl, CURLOPT_PROXY, "");
	set_login(curl, transfer->login);
}

CURLcode transfer_run(struct transfer *transfer, struct refusal *why)
{
	CURLcode code = curl_easy_perform(transfer->curl);

	curl_easy_getinfo(transfer->curl, CURLINFO_RESPONSE_CODE, &transfer->status);
	curl_easy_cleanup(transfer->curl);
	if (code != CURLE_OK)
		refuse(why, "%s%s",
		       plain(*transfer->error ? transfer->error : curl_easy_strerror(code)).text,
		       code == CURLE_PEER_FAILED_VERIFICATION
		               ? "; check the server's name, ca_file, and this machine's date"
		               : "");
	return code;
}

static const char *advice_on(long status)
{
	if (status / 100 == 3)
		return "; redirects are not followed, so give the final URL";
	if (status == 401 || status == 403)
		return "; check the token, or the username and password";
	if (status == 404)
		return "; check the URL";
	return status == 429 ? "; the server's limit on messages is reached" : "";
}

enum outcome transfer_http(struct transfer *transfer, const char *token, const char *json,
                           struct refusal *why)
{
	struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/json");

	transfer_open(transfer, "http,https");
	curl_easy_setopt(transfer->curl, CURLOPT_USERAGENT, "aquad-bridge/" AQUAD_VERSION);
	if (*token) {
		curl_easy_setopt(transfer->curl, CURLOPT_HTTPAUTH, (long)CURLAUTH_BEARER);
		curl_easy_setopt(transfer->curl, CURLOPT_XOAUTH2_BEARER, token);
	}
	if (json) {
		curl_easy_setopt(transfer->curl, CURLOPT_HTTPHEADER, headers);
		curl_easy_setopt(transfer->curl, CURLOPT_POSTFIELDS, json);
	}

	CURLcode code = transfer_run(transfer, why);
	long status = transfer->status;
	curl_slist_free_all(headers);
	/* Whatever became of the body, the server has taken the message. */
	if (status / 100 == 2) {
		*why->text = '\0';
		return OUTCOME_SENT;
	}
	if (code != CURLE_OK)
		return OUTCOME_FAILED;
	refuse(why, "the server answered HTTP %ld%s", status, advice_on(status));
	return status == 408 || status == 429 || status >= 500 ? OUTCOME_FAILED : OUTCOME_REFUSED;
}
