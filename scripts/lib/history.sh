# shellcheck shell=bash
# The releases in the repository's history, for the checks that compare the checkout with them.

# shellcheck source=scripts/lib/apt.sh
. "$(dirname "${BASH_SOURCE[0]}")/apt.sh"

# Prints the version and the commit of each release, the oldest first.
releases() {
    grep -v -e '^#' -e '^$' "$ROOT/tests/api/releases.txt" || die "tests/api/releases.txt lists no release"
}

# need_release VERSION COMMIT: ends the script, and says what to do, unless the clone has the commit.
need_release() {
    local shallow problem="this check needs release $1, which is the commit $2"
    command -v git >/dev/null || apt_install git
    shallow="$(git -C "$ROOT" rev-parse --is-shallow-repository)" ||
        die "$problem, and git cannot read a repository here: run the check in a full clone"
    if git -C "$ROOT" cat-file -e "$2^{commit}" 2>/dev/null; then
        return
    elif [ "$shallow" = true ]; then
        die "$problem, and this clone is shallow: run 'git fetch --unshallow'," \
            "or give GitHub's actions/checkout 'fetch-depth: 0'"
    fi
    die "$problem, and this clone lacks it: fetch it, or correct tests/api/releases.txt"
}
