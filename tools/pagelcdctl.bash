# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for pagelcdctl, which itself knows the words.

_pagelcdctl() {
	local line=${COMP_LINE:0:COMP_POINT} words
	# Bash's own words are broken at each "=".
	read -ra words <<<"$line"
	[[ $line != *[[:space:]] ]] || words+=("")
	mapfile -t COMPREPLY < <("$1" --complete "${words[@]:1}" 2>/dev/null)
	[[ ${COMPREPLY[*]} != *= ]] || compopt -o nospace 2>/dev/null
	[[ ${words[-1]} != *=* || $COMP_WORDBREAKS != *=* ]] || COMPREPLY=("${COMPREPLY[@]#*=}")
}

complete -o default -F _pagelcdctl pagelcdctl
