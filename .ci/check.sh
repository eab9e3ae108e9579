# What the scripts that run examples over corpora share. They are run from the repository's root.
set -euo pipefail
shopt -s failglob

shared=../shared
scratch=target/corpora
examples=${CARGO_TARGET_DIR:-target}/debug/examples
failed=0

fail() {
    echo "FAILED: $*" >&2
    failed=1
}

# check EXAMPLE ok|error|either COUNT FILE…
# There are COUNT files (or `some`), and each gets that verdict plainly, with --recover and with --tree.
# The variable `options` can name other options than those two.
check() {
    local example=$1 verdict=$2 count=$3 mode status pattern
    shift 3
    case $verdict in
        ok) pattern='ok' ;;
        error) pattern='[0-9]+ error\(s\)' ;;
        either) pattern='(ok|[0-9]+ error\(s\))' ;;
    esac
    [[ $count == some || $count == "$#" ]] || fail "expected $count files like $1, found $#"
    printf '%s\n' "$@" | sort >"$scratch/given"
    for mode in "" ${options:---recover --tree}; do
        status=0
        timeout 120 "$examples/$example" $mode "$@" 2>"$scratch/stderr" |
            grep -aE "^[^ ]+: $pattern\$" >"$scratch/verdicts" || status=${PIPESTATUS[0]}
        ((status <= 1)) || fail "$example $mode ended with status $status on files like $1"
        sed 's/: [^:]*$//' "$scratch/verdicts" | sort | comm -23 "$scratch/given" - >"$scratch/wrong"
        [[ ! -s $scratch/wrong ]] || fail "$example $mode: expected $verdict for" $(head "$scratch/wrong")
    done
    echo "$example: $# files like ${1##*/}, expected: $verdict"
}

# graphql_core VERSION: installs that graphql-core, and makes Python use it.
graphql_core() {
    export PYTHONPATH=$scratch/graphql-core-$1
    [[ -d $PYTHONPATH/graphql ]] ||
        python3 -m pip install --quiet --disable-pip-version-check --root-user-action=ignore \
            --target "$PYTHONPATH" "graphql-core==$1"
}
