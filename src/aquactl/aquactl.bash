# shellcheck shell=bash
# aquactl knows its commands, and asks the daemon for names. Where it offers nothing, files are.

_aquactl() {
	local typed=${COMP_WORDS[COMP_CWORD]} word
	local -a before

	# COMP_WORDS would split --socket=PATH and 14:00.
	read -ra before <<<"${COMP_LINE:0:COMP_POINT-${#typed}}"
	COMPREPLY=()
	while read -r word; do
		COMPREPLY+=("$word")
	done < <("$1" --complete "${before[@]:1}" "$typed" 2>/dev/null)
}

complete -o default -F _aquactl aquactl
