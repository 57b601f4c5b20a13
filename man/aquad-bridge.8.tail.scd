# FILES

_@CONFDIR@/bridge.conf_
	The settings. They hold secrets, so only root and the group *aquad-bridge*
	should read them.

_/var/lib/aquad-bridge/_
	What each target has been told and is yet to be sent, and what Home Assistant
	has been told.

# SEE ALSO

*aquad*(8), *aquad.conf*(5), *aquactl*(1)
