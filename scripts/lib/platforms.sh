# shellcheck shell=bash
# The other systems that programs are built for and run on: Windows in Wine, i686 on this kernel,
# and AArch64 in qemu. Each has lavapipe 25 and the validation layer.

# shellcheck source=scripts/lib/drivers.sh
. "$(dirname "${BASH_SOURCE[0]}")/drivers.sh"
# shellcheck source=scripts/lib/sysroot.sh
. "$(dirname "${BASH_SOURCE[0]}")/sysroot.sh"

PLATFORMS=(windows i686 aarch64)
LAUNCHERS="$RIG/launchers"

# platform_target PLATFORM: prints Rust's name for it.
platform_target() {
    case "$1" in
    windows) echo x86_64-pc-windows-gnu ;;
    i686 | aarch64) echo "$1-unknown-linux-gnu" ;;
    *) die "unknown platform '$1': choose among ${PLATFORMS[*]}" ;;
    esac
}

can_run_platforms() { is_debian_12 && [ "$(uname -m)" = x86_64 ]; }

# in_private_display COMMAND...: Wine reaches Vulkan only through X11. Unless there is a private
# display already, this script is replaced by the command, on one.
in_private_display() {
    [ -n "${VULKANE_TEST_X11:-}" ] || exec "$ROOT/scripts/with-display" x11 "$@"
}

# write_launcher FILE WORD...: makes a program that runs these words and then its own arguments.
write_launcher() {
    local file="$1" partial="$1.$BASHPID.partial"
    shift
    mkdir -p "$(dirname "$file")"
    printf '#!/usr/bin/env bash\nexec %s "$@"\n' "${*@Q}" >"$partial"
    chmod +x "$partial"
    mv "$partial" "$file"
}

# An absolute link in a package means a file of the same root, and not one of this machine.
confine_links() {
    local link
    find "$1" -type l -lname '/*' -print0 | while IFS= read -rd '' link; do
        ln -sfnr "$1$(readlink "$link")" "$link"
    done
}

# linux_root ARCHITECTURE: unpacks the C library, lavapipe and what a window loads, and prints the folder.
linux_root() (
    # apt has one lock for all architectures while it resolves dependencies, and does not wait for it.
    exec 7>"$RIG/roots.lock" && flock 7 || exit
    root="$(unpack_together "root-$1" bookworm "$1" with-dependencies \
        {mesa-vulkan-drivers,libdrm2,libdrm-amdgpu1,libdrm-common}/bookworm-backports \
        libvulkan1 libc6-dev libgcc-12-dev libxcursor1 libxi6 libxkbcommon-x11-0)" || exit
    confine_links "$root" && printf '%s\n' "$root"
)

# use_layer_of ARCHITECTURE: replaces the validation layer by its build for a Debian architecture.
use_layer_of() {
    local folder layers="$RIG/layers-$1"
    folder="$(unpack_together "chromium-$1" bookworm "$1" alone chromium-common)"
    mkdir -p "$layers"
    python3 - "$VK_LAYER_PATH/validation.json" "$folder/usr/lib/chromium" <<'PYTHON' |
import json, os, sys
manifest = json.load(open(sys.argv[1]))
layer = manifest["layer"]
layer["library_path"] = os.path.join(sys.argv[2], os.path.basename(layer["library_path"]))
print(json.dumps(manifest))
PYTHON
        write_whole "$layers/validation.json"
    export VK_LAYER_PATH="$layers"
}

# use_linux PLATFORM ARCHITECTURE: the second is Debian's name for the first.
use_linux() {
    local triple="$1-linux-gnu" tools root qemu compiler
    tools="$(unpack_together "gcc-$1" bookworm amd64 alone {gcc-12,cpp-12,binutils}-"$triple")"
    root="$(linux_root "$2")"
    # The headers of X11 and xcb are the same for every architecture, so this machine's will do.
    compiler=(env "LD_LIBRARY_PATH=$tools/usr/lib/x86_64-linux-gnu" "$tools/usr/bin/$triple-gcc-12"
        "--sysroot=$root" "-B$tools/usr/$triple/bin" "-B$root/usr/lib/gcc/$triple/12"
        -idirafter /usr/include)
    if [ "$1" = i686 ]; then
        write_launcher "$LAUNCHERS/i686-cc" "${compiler[@]}" \
            -Xlinker "--dynamic-linker=$root/lib/ld-linux.so.2"
        # The root's libraries come last, where those of the system would.
        # shellcheck disable=SC2016 # The launcher's shell expands these.
        write_launcher "$LAUNCHERS/i686-run" \
            bash -c 'LD_LIBRARY_PATH="${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$0" exec "$@"' \
            "$root/lib/i386-linux-gnu:$root/usr/lib/i386-linux-gnu"
    else
        qemu="$(unpack_together qemu bookworm amd64 alone qemu-user-static)"
        write_launcher "$LAUNCHERS/$1-cc" "${compiler[@]}"
        write_launcher "$LAUNCHERS/$1-run" "$qemu/usr/bin/qemu-$1-static" -L "$root"
    fi
    # Some tests start their own program again.
    export VULKANE_RUNNER="$1-run"
    use_library "lavapipe-$2" "$(find "$root" -name libvulkan_lvp.so)"
    use_layer_of "$2"
}

# make_wine_prefix WINE: makes the folder of the Windows installation, from the unpacked packages.
make_wine_prefix() {
    local system="$WINEPREFIX/drive_c/windows/system32"
    say "making a Wine prefix"
    rm -rf "$WINEPREFIX" && mkdir -p "$system"
    cp "$1/usr/x86_64-w64-mingw32/lib/zlib1.dll" "$system"
    windows-cc -shared "$ROOT/scripts/lib/process_prng.c" -o "$system/bcryptprimitives.dll" -ladvapi32
    "$WINELOADER" wineboot --init &>"$WINEPREFIX/log" || die "Wine did not start: $(cat "$WINEPREFIX/log")"
    stop_wine
    touch "$WINEPREFIX/complete"
}

# Ends the programs of this prefix, and no others. It is no error if there are none.
stop_wine() {
    "$WINESERVER" --kill || true
    "$WINESERVER" --wait
}

use_windows() {
    local tools wine
    tools="$(unpack_together mingw bookworm amd64 alone gcc-mingw-w64-x86-64-win32 \
        binutils-mingw-w64-x86-64 mingw-w64-x86-64-dev mingw-w64-common)"
    wine="$(unpack_together wine bookworm amd64 alone wine wine64 libwine libz-mingw-w64)"
    # rustc looks for MinGW's dlltool by its name.
    export PATH="$PATH:$tools/usr/bin" WINEPREFIX="$RIG/wine-prefix" WINEDEBUG=-all
    export WINELOADER="$wine/usr/lib/wine/wine64" WINESERVER="$wine/usr/lib/wine/wineserver64"
    export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
    write_launcher "$LAUNCHERS/windows-cc" "$tools/usr/bin/x86_64-w64-mingw32-gcc-win32"
    # Wine converts file names by the locale, and starts a second server if TMPDIR differs.
    unset TMPDIR
    write_launcher "$LAUNCHERS/windows-run" env -u TMPDIR LC_ALL=C.UTF-8 "$WINELOADER"
    # A prefix serves one display, so this shell has it to itself until it ends.
    exec 8>"$WINEPREFIX.lock"
    flock 8
    trap stop_wine EXIT
    ln -sf wineserver64 "$wine/usr/lib/wine/wineserver"
    [ -f "$WINEPREFIX/complete" ] || make_wine_prefix "$wine"
    # Otherwise the first program starts Wine's services, and they keep its output open.
    "$WINESERVER" --persistent &>/dev/null
    "$WINELOADER" wineboot &>/dev/null
    # Wine lists no layers, so a program cannot ask for one. VK_INSTANCE_LAYERS still puts it in.
    unset VULKANE_REQUIRE_VALIDATION
}

# Installs what all platforms share, so that two of them can then be installed at once.
prepare_platforms() {
    # Debian's cross compilers need the same libraries as its own. The last four are for Wine.
    apt_install gcc libc6-dev python3 libunwind8 libx11-6 libxext6 libfreetype6
    use_driver lavapipe-backport
    use_validation
}

# launch_from FOLDER PLATFORM PROGRAM...: puts into the folder a launcher for each of the platform's
# programs, so that they can be run like those of this machine.
launch_from() {
    local program
    for program in "${@:3}"; do
        write_launcher "$1/$(basename "$program" .exe)" "$2-run" "$program"
    done
}

# use_platform PLATFORM: installs it, and makes Cargo build for it and run programs on it.
# PLATFORM-cc is then its C compiler, and PLATFORM-run starts a program. Call it in a subshell,
# because for Windows it sets the shell's EXIT trap.
use_platform() {
    local target sysroot prefix
    target="$(platform_target "$1")"
    prepare_platforms
    # Cargo splits a runner at spaces, so the launchers are found by name.
    export PATH="$LAUNCHERS:$PATH"
    case "$1" in
    windows) use_windows ;;
    i686) use_linux i686 i386 ;;
    aarch64) use_linux aarch64 arm64 ;;
    esac
    sysroot="$(sysroot_for "$target")"
    prefix="CARGO_TARGET_$(tr 'a-z-' 'A-Z_' <<<"$target")"
    export CARGO_BUILD_TARGET="$target" CARGO_ENCODED_RUSTFLAGS="--sysroot=$sysroot" \
        "${prefix}_LINKER=$1-cc" "${prefix}_RUNNER=$1-run"
}
