#include "troubles.h"

#include <string.h>

void troubles_of_service(struct analyzer *analyzer, enum alarm_kind kind, const char *subject,
                         const char *notice)
{
	char text[SENTENCE_SIZE];
	int length = (int)strlen(notice);

	/* An alarm's text has no full stop. */
	print_text(text, sizeof(text), "%.*s", length - (length && notice[length - 1] == '.'),
	           notice);
	analyzer_report_trouble(
		analyzer, &(struct trouble){ kind, ALARM_WARNING, ABOUT_AQUAD, subject, text });
}

void troubles_of_ports(struct analyzer *analyzer, const struct conf *conf,
                       const struct monitor *monitor)
{
	char text[SENTENCE_SIZE];

	for (int i = 0; i < conf->port_count; i++) {
		const char *name = conf->ports[i].entry.name;

		if (!*monitor->ports[i].fault)
			continue;
		print_text(text, sizeof(text), "Port %s: %s", name, monitor->ports[i].fault);
		analyzer_report_trouble(analyzer, &(struct trouble){ ALARM_PORT, ALARM_WARNING,
		                                                     ABOUT_PORT, name, text });
	}
}
