# Bash completion for shiftbench-cli. Commands, options and hyperparameters come from its --help.

_shiftbench_cli() {
  local cur prev words cword split choices
  _init_completion -s || return

  if ((cword == 1)); then
    choices=$("$1" --help | sed -nE 's/^  ([a-z]+|--[a-z]+)  .*/\1/p')
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
    return
  fi

  case $prev in
    -a | --algorithm) choices=$("$1" run --help | sed -nE 's/^  ([a-z-]+): .*/\1/p') ;;
    --set) choices=$("$1" run --help | sed -nE 's/^      ([a-z_]+=).*/\1/p') ;;
    --init) choices='biased random' ;;
    --mock) choices='auto off' ;;
    --allow) choices='write= network processes' ;;
    --kind) choices='coverage effort convergence warp landscape' ;;
    --size) choices='one-column two-column' ;;
    --x-axis) choices='time nfe' ;;
    --out | --venv) _filedir -d; return ;;
    -o | --output | --from-tests | --python | --skip-covered) _filedir; return ;;
    *)
      $split && return
      if [[ $cur != -* ]]; then
        case ${words[1]} in
          run | branches) _filedir py ;;
          *) _filedir json ;;
        esac
        return
      fi
      choices=$("$1" "${words[1]}" --help 2>/dev/null | sed -nE 's/^  (-., )?(--[a-z-]+=?).*/\2/p')
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
  [[ ${COMPREPLY-} != *= ]] || compopt -o nospace 2>/dev/null
}

complete -F _shiftbench_cli shiftbench-cli
