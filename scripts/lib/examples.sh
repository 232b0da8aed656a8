# shellcheck shell=bash
# Runs every example under the validation layer, on the driver that is in use.

# shellcheck source=scripts/lib/apt.sh
. "$(dirname "${BASH_SOURCE[0]}")/apt.sh"

# built_programs example|test [NAME]: prints the paths of those programs of a whole `cargo test`.
# Asking Cargo for fewer targets would make it build the library anew, with other dependencies.
built_programs() {
    cargo test --quiet --workspace --all-features --no-run --message-format=json-render-diagnostics |
        python3 -c '
import json, sys
kind, *names = sys.argv[1:]
programs = [
    message["executable"]
    for message in map(json.loads, sys.stdin)
    if message.get("executable") and message["target"]["kind"] == [kind]
    and names in ([], [message["target"]["name"]])
]
print(*programs or sys.exit(f"Cargo has built no such {kind}"), sep="\n")' "$@"
}

# run_example DRIVER PROGRAM [ARGUMENT...]: an example has no callback, so the layer is put in from
# outside and prints what it finds.
run_example() {
    local name="${2##*/}" output status=0
    output="$(VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation TMPDIR="$RIG/pictures" "${@:2}" 2>&1)" || status=$?
    say "ran $name ${*:3}"$'\n'"$output"
    if [ "$status" != 0 ]; then
        die "$name failed on $1, with status $status"
    elif grep -qE 'Validation (Error|Warning)|VUID-|SYNC-HAZARD' <<<"$output"; then
        die "$name has validation messages on $1"
    elif [ -n "${VULKANE_REQUIRE_FEATURES:-}" ] && grep -q '^NOT RUN' <<<"$output"; then
        die "$name did not run, though $1 has all that it needs"
    fi
}

# run_example_everywhere DRIVER PROGRAM: one that opens a window runs on each display.
run_example_everywhere() {
    if [[ "${2##*/}" != windowed_* ]]; then
        run_example "$@"
    elif [ "$1" = swiftshader ]; then
        say "not running ${2##*/}: winit needs Xlib or Wayland, and SwiftShader presents to neither"
    elif [ -n "${VULKANE_TEST_X11:-}" ] && [ -n "${VULKANE_TEST_WAYLAND:-}" ]; then
        run_example "$@" --frames 30
        WAYLAND_DISPLAY='' run_example "$@" --frames 30
    fi
}

# run_examples DRIVER: two at a time, since an example spends most of its time on one thread.
run_examples() {
    local listed programs lane lanes=() at failed=0
    listed="$(built_programs example)" || die "the examples did not build"
    mapfile -t programs <<<"$listed"
    mkdir -p "$RIG/pictures"
    for lane in 0 1; do
        for ((at = lane; at < ${#programs[@]}; at += 2)); do
            run_example_everywhere "$1" "${programs[at]}"
        done &
        lanes+=($!)
    done
    for lane in "${lanes[@]}"; do wait "$lane" || failed=1; done
    return "$failed"
}
