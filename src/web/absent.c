/* Stands in for the panel in a build without libmicrohttpd. */
#include <stdlib.h>

#include "aquad/base/log.h"
#include "aquad/web/web.h"

struct web {
	bool wanted;
};

struct web *web_new(sd_event *event_loop, struct worker *worker, struct dispatcher *dispatcher)
{
	return calloc(1, sizeof(struct web));
}

void web_free(struct web *web)
{
	free(web);
}

void web_configure(struct web *web, const struct conf *conf)
{
	bool was_wanted = web->wanted;

	web->wanted = conf->web.listen[0] != '\0';
	if (web->wanted && !was_wanted)
		log_warning("%s", web_trouble(web));
}

const char *web_trouble(const struct web *web)
{
	return web->wanted ? "web.listen is set, but this aquad was built without the web panel"
	                   : NULL;
}
