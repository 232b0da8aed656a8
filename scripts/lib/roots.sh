# shellcheck shell=bash
# Several Debian packages unpacked into one private folder, for any suite and architecture.

# shellcheck source=scripts/lib/apt.sh
. "$(dirname "${BASH_SOURCE[0]}")/apt.sh"

# unpack_together NAME SUITE ARCHITECTURE alone|with-dependencies PACKAGE...
# Unpacks the packages into $RIG/NAME once, leaves the system alone, and prints the folder.
# A package of the suite's backports is written PACKAGE/SUITE-backports.
unpack_together() {
    local folder="$RIG/$1" suite="$2" architecture="$3" extent="$4"
    local name="$suite-$architecture" package
    local state="$RIG/apt/$name" downloads="$folder.partial/downloads"
    local apt=(suite_apt "$name" -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture")
    shift 4
    mkdir -p "$state/sources" "$state/lists/partial" "$state/cache" || return
    (
        # Two checks may ask for the same packages at once.
        flock 9 || exit
        [ ! -d "$folder" ] || exit 0
        say "unpacking $* from $suite, for $architecture"
        printf 'deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s %s main\n' \
            "$(debian_mirror)" "$suite" "$(debian_mirror)" "$suite-backports" >"$state/sources/suite.list"
        "${apt[@]}" update || exit
        rm -rf "$folder.partial" && mkdir -p "$downloads/partial" && cd "$downloads" || exit
        if [ "$extent" = alone ]; then
            "${apt[@]}" download "$@" || exit
        else
            "${apt[@]}" -o Dir::Cache::archives="$downloads" install -d -y --no-install-recommends "$@" || exit
        fi
        for package in ./*.deb; do dpkg -x "$package" .. || exit; done
        cd "$RIG" && rm -rf "$downloads" && mv "$folder.partial" "$folder"
    ) 9>"$state/lock" || return
    printf '%s\n' "$folder"
}
