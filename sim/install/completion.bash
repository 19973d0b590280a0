# shellcheck shell=bash
# Bash completion for ticklab. Commands, options and their choices are read from the program's own
# help, and the bundled scenarios from its list, so none of them is repeated here.

# Offers those of the words on standard input that start with $1.
_ticklab_offer() {
    local word
    while IFS= read -r word; do
        [[ $word != "$1"* ]] || COMPREPLY+=("$word")
    done
}

_ticklab_offer_paths() {
    compopt -o filenames 2>/dev/null
    _ticklab_offer "" < <(compgen "$1" -- "$2")
}

_ticklab() {
    local program=${1/#\~/$HOME} typed=$2 previous=$3 help value=
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _ticklab_offer "$typed" < <("$program" --help 2>/dev/null |
            sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p; $a--help\n--version')
        return
    fi

    # Bash splits --option=value at the equals sign.
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null) || return 0
    if [[ $previous =~ ^--?[A-Za-z][a-z-]*$ ]]; then
        value=$(sed -n "s/^  \(-., \)\?$previous\(, --[a-z-]*\)\? \([^ ]\+\) .*/\3/p" <<<"$help")
    fi

    case $value in
    FILE) _ticklab_offer_paths -f "$typed" ;;
    DIR) _ticklab_offer_paths -d "$typed" ;;
    *'|'*) _ticklab_offer "$typed" <<<"${value//|/$'\n'}" ;;
    ?*) ;;
    *)
        if [[ $typed == -* ]]; then
            _ticklab_offer "$typed" < <(sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p' <<<"$help")
        elif [[ ${help%%$'\n'*} == *TARGET* ]]; then
            _ticklab_offer "$typed" < <("$program" list 2>/dev/null | cut -d ' ' -f 1)
            _ticklab_offer_paths -f "$typed"
        elif [[ ${help%%$'\n'*} == *SUITE* ]]; then
            _ticklab_offer_paths -f "$typed"
        elif [[ ${help%%$'\n'*} == *DIR* ]]; then
            _ticklab_offer_paths -d "$typed"
        fi
        ;;
    esac
}

complete -F _ticklab ticklab
