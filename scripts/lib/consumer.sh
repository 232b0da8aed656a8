# shellcheck shell=bash
# Crates outside the checkout that depend on vulkane, for the checks that build it many times.

# shellcheck source=scripts/lib/drivers.sh
. "$(dirname "${BASH_SOURCE[0]}")/drivers.sh"
# shellcheck source=scripts/lib/registries.sh
. "$(dirname "${BASH_SOURCE[0]}")/registries.sh"

# The folder of each check's crates, which goes when the check ends.
SCRATCH="$(mktemp -d)"
trap 'chmod -R u+w "$SCRATCH"; rm -rf "$SCRATCH"' EXIT

# All checks share their dependencies' builds. Each build of vulkane is used once, so it is lean.
CHECKS_TARGET="${CARGO_TARGET_DIR:-$ROOT/target}/checks"
export CARGO_TARGET_DIR="$CHECKS_TARGET/0" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0
unset VK_XML_PATH VK_VERSION VULKANE_BINDINGS VULKANE_SPEC_URL VULKANE_SPEC_CACHE

# After this nothing needs the network, and nothing may use it.
fetch_dependencies() {
    command -v cc >/dev/null || apt_install gcc libc6-dev
    cargo fetch --quiet --locked --manifest-path "$ROOT/Cargo.toml"
    export CARGO_NET_OFFLINE=true
}

# new_consumer [DEPENDENCY]: makes a crate whose `quick_start` program is the Quick Start, and
# goes there. DEPENDENCY is the inside of vulkane's table in its manifest.
new_consumer() {
    cd "$(mktemp -d "$SCRATCH/consumer.XXXXXX")" || return
    mkdir -p src/bin
    cp "$ROOT/tests/quick_start/main.rs" src/bin/quick_start.rs
    cp "$ROOT/Cargo.lock" .
    cat >Cargo.toml <<TOML
[package]
name = "consumer"
edition = "2024"

[workspace]

[dependencies]
vulkane = { ${1:-path = $(json_string "$ROOT")} }
TOML
}

# quietly COMMAND...: shows what it printed only if it fails.
quietly() {
    local output
    output="$("$@" 2>&1)" || die "failed: $*"$'\n'"$output"
}

# expect_failure TEXT COMMAND...: it fails, says TEXT, and gets no further than the build script.
expect_failure() {
    local text="$1" output
    shift
    if output="$("$@" 2>&1)"; then die "should have failed with '$text': $*"; fi
    [[ "$output" = *"$text"* && "$output" != *"error["* && "$output" != *panicked* ]] ||
        die "should have said only '$text': $*"$'\n'"$output"
}

# The features that are Rust alone and reach the library, with commas between them.
portable_features() {
    sed -n '/^\[features\]/,/^\[/ s/^\([a-z0-9_-]*\) *=.*/\1/p' "$ROOT/Cargo.toml" |
        grep -vx -e shaderc -e fetch-spec | paste -sd,
}

# run_quick_start FILE: in a consumer, runs the Quick Start on the bindings of this vk.xml.
run_quick_start() {
    echo 'fn main() { print!("{}", vulkane::raw::VK_HEADER_VERSION) }' >src/bin/version.rs
    quietly cargo build --bin quick_start --bin version
    local built
    built="$("$CARGO_TARGET_DIR/debug/version")"
    [ "$built" = "$(header_version "$1")" ] || die "built with header $built instead of $1"
    quietly "$CARGO_TARGET_DIR/debug/quick_start"
}

# findings PROGRAM: in a consumer, runs it, and prints what the layer said. The layer is forced on from
# outside and writes to a file, so the program needs no part in this and cannot hide a message.
findings() {
    local log="$PWD/validation.log" settings="$PWD/vk_layer_settings.txt"
    rm -f "$log"
    printf 'khronos_validation.%s\n' 'debug_action = VK_DBG_LAYER_ACTION_LOG_MSG' \
        'report_flags = error,warn,perf' "log_filename = $log" >"$settings"
    quietly env VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation VK_LAYER_SETTINGS_PATH="$settings" \
        "$CARGO_TARGET_DIR/debug/$1" "${@:2}"
    [ -f "$log" ] || die "the validation layer did not start"
    cat "$log"
}

# run_validated CASE PROGRAM [ARGUMENT...]: any message of the layer is a failure. The consumer must
# have built tests/quick_start/invalid.rs too, which shows that the layer is listening.
run_validated() {
    local said
    said="$(findings invalid)" || exit
    [[ "$said" = *VUID-* ]] || die "$1, the validation layer missed an invalid call"
    said="$(findings "${@:2}")" || exit
    [ -z "$said" ] || die "$1, the validation layer said of ${*:2}:"$'\n'"$said"
}

# in_two_lanes FUNCTION ITEM...: calls it for each item, two at a time, since most of one build
# uses one core. Each lane has a target folder of its own.
in_two_lanes() {
    local action="$1" lane lanes=() failed=0
    shift
    for lane in 0 1; do
        (
            export CARGO_TARGET_DIR="$CHECKS_TARGET/$lane"
            for ((at = lane + 1; at <= $#; at += 2)); do "$action" "${!at}"; done
        ) &
        lanes+=($!)
    done
    for lane in "${lanes[@]}"; do wait "$lane" || failed=1; done
    return "$failed"
}

# call FUNCTION: for lanes whose items are functions.
call() { "$1"; }
