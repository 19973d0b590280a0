# shellcheck shell=bash
# What the tests of installation share. Each runs in a folder of its own, with a space in its path.
set -euo pipefail
export LC_ALL=C.UTF-8
# shellcheck disable=SC2034 # the tests use them
source_dir=$1 build_dir=$2

scratch=$(mktemp -d -t 'ticklab install.XXXXXX')
trap 'cd / && chmod -R u+w "$scratch" && rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"
export XDG_CACHE_HOME=$scratch/cache

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# quietly COMMAND... shows what the command printed only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || fail "$*"$'\n'"$output"
}

# prints TEXT COMMAND... wants the command to succeed, and to have TEXT in its output.
prints() {
    local output
    output=$("${@:2}" 2>&1) || fail "${*:2}"$'\n'"$output"
    [[ $output == *"$1"* ]] || fail "no \"$1\" from ${*:2}"$'\n'"$output"
}

# refuses TEXT COMMAND... is the same for a command that must fail.
refuses() {
    local output
    ! output=$("${@:2}" 2>&1) || fail "no error from ${*:2}"$'\n'"$output"
    [[ $output == *"$1"* ]] || fail "no \"$1\" from ${*:2}"$'\n'"$output"
}

# same WHAT EXPECTED ACTUAL compares two sets of lines.
same() {
    [[ -n $2 ]] || fail "$1: nothing to compare with"
    diff <(sort -u <<<"$2") <(sort -u <<<"$3") >&2 || fail "$1"
}
