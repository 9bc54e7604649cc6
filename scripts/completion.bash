# shellcheck shell=bash
# Bash completion for reedbar. The words come from the program itself, so they cannot go out of date.

_reedbar() {
  local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local depth=1 choices=""
  [[ ${COMP_WORDS[1]} == circuit ]] && ((COMP_CWORD > 1)) && depth=2
  if ((COMP_CWORD <= depth)); then
    choices=$("$program" "${COMP_WORDS[@]:1:depth-1}" --help | sed -n '/^Subcommands/I,$ s/^  \([a-z]\+\) .*/\1/p')
  elif [[ $previous == --preset ]]; then
    # Only plain names: compgen expands what it is given.
    choices=$("$program" presets | sed 's/^ *[0-9]*  //; s/  .*//; y/ /-/; s/.*/\L&/' | grep -x '[a-z0-9_-]*')
  elif [[ $previous == --set && $depth == 1 ]]; then
    choices=$("$program" params | sed -n 's/^  \([a-z0-9_]\+\) .*/\1=/p')
    compopt -o nospace 2>/dev/null
  elif [[ $previous == --channels ]]; then
    choices="all $(seq 16)"
  elif [[ $word == -* ]]; then
    choices=$("$program" "${COMP_WORDS[@]:1:depth}" --help | grep -oE -- '--[a-z-]+' | sort -u)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _reedbar reedbar
