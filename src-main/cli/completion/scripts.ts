// Each script hands the line to `wirecall completion --line`, so none goes stale after an update.
// The answer is one candidate a line, with a tab before its description. None means file names.

const BASH = String.raw`_wirecall() {
  local line="${"$"}{COMP_LINE:0:COMP_POINT}" word rest
  COMPREPLY=()
  while IFS=$'\t' read -r word rest; do
    COMPREPLY+=("$word")
  done < <(command wirecall completion --line "$line" 2>/dev/null)
}
complete -o default -F _wirecall wirecall`;

const ZSH = String.raw`#compdef wirecall
_wirecall() {
  local -a found
  found=(${"$"}{(f)"$(command wirecall completion --line "${"$"}{words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if (( $#found )); then
    found=("${"$"}{(@)found/$'\t'/:}")
    _describe wirecall found
  else
    _files
  fi
}
if [[ $funcstack[1] == _wirecall ]]; then
  _wirecall "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _wirecall wirecall
fi`;

const FISH = String.raw`function __wirecall_complete
    set -l found (command wirecall completion --line (commandline -cp | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path (commandline -ct)
    end
end
complete -c wirecall -f -a '(__wirecall_complete)'`;

export const SCRIPTS = { bash: BASH, zsh: ZSH, fish: FISH } as const;
