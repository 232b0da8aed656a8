# shellcheck shell=bash
# Mesa's drivers for real GPUs, on a faked kernel. Their limits, formats, memory types, compilers and
# command recording are real, but nothing executes. scripts/lib/drivers.sh includes this file.

MESA_LIBRARIES=usr/lib/x86_64-linux-gnu

can_have_mesa() { is_debian_12 && [ "$(uname -m)" = x86_64 ]; }

need_debian_12() {
    can_have_mesa || die "this driver is put together from Debian's packages, and needs Debian 12 on x86-64"
}

# Prints the folder of Mesa 25's libraries, which run on those of Debian 12.
mesa_25() {
    local folder
    need_debian_12
    folder="$(unpack_together mesa-25 bookworm amd64 alone \
        mesa-vulkan-drivers/bookworm-backports mesa-drm-shim/bookworm-backports)" || return
    printf '%s\n' "$folder/$MESA_LIBRARIES"
}

# Prints the folder of Mesa 26's libraries, and of those of Debian 13 that they need.
mesa_26() {
    local folder
    need_debian_12
    folder="$(unpack_together mesa-26 trixie amd64 with-dependencies \
        mesa-vulkan-drivers/trixie-backports mesa-drm-shim/trixie-backports libvulkan1)" || return
    printf '%s\n' "$folder/$MESA_LIBRARIES"
}

# build_preload NAME: builds NAME.c of this folder, which adds to the shims.
build_preload() {
    local source="$ROOT/scripts/drivers/$1.c" library="$RIG/drivers/lib$1.so"
    [ ! "$library" -nt "$source" ] || return 0
    command -v cc >/dev/null || apt_install gcc libc6-dev
    mkdir -p "$RIG/drivers"
    cc -O2 -Wall -Werror -shared -fPIC "$source" -o "$library.$BASHPID.partial" &&
        mv "$library.$BASHPID.partial" "$library"
}

# Debian has no package of Intel's shim, so it is built from Debian's source of Mesa.
build_intel_shim() (
    local library="$RIG/drivers/libintel_noop_drm_shim.so" state="$RIG/apt/mesa-source" tools work
    [ ! -f "$library" ] || exit 0
    need_debian_12
    apt_install g++ bison flex ninja-build pkgconf python3-mako python3-packaging python3-yaml xz-utils
    tools="$(unpack_together mesa-tools bookworm amd64 alone meson/bookworm-backports \
        libdrm-dev/bookworm-backports libdrm2/bookworm-backports)" || exit
    say "building Intel's shim"
    mkdir -p "$state/sources" "$state/lists/partial" "$state/cache" "$RIG/drivers" || exit
    printf 'deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s bookworm-backports main\n' \
        "$(debian_mirror)" >"$state/sources/suite.list"
    work="$(mktemp -d)" && cd "$work" || exit
    trap 'rm -rf "$work"' EXIT
    suite_apt mesa-source update && suite_apt mesa-source source --tar-only mesa || exit
    tar -xf mesa_*.orig.tar.xz --strip-components=1 && ln -s "$tools" tools || exit
    sed "s|^prefix=.*|prefix=\${pcfiledir}/tools/usr|" "tools/$MESA_LIBRARIES/pkgconfig/libdrm.pc" >libdrm.pc
    export PYTHONPATH="$work/tools/usr/lib/python3/dist-packages" PKG_CONFIG_PATH="$work"
    {
        # Debian's Python must come first, since only it has the modules that were installed above.
        env PATH=/usr/bin:/bin tools/usr/bin/meson setup build --wrap-mode=nodownload -Dbuildtype=plain \
            -Dtools=drm-shim,intel -Dvulkan-drivers= -Dgallium-drivers= -Dplatforms= -Dopengl=false \
            -D{glx,egl,gbm,llvm,zstd,valgrind,libunwind}=disabled &&
            ninja -C build src/intel/tools/libintel_noop_drm_shim.so
    } &>log || die "Intel's shim did not build:"$'\n'"$(tail -n 30 log)"
    write_whole "$library" <build/src/intel/tools/libintel_noop_drm_shim.so
)

# use_faked_kernel KERNEL: sets SHIMS to the libraries that stand in for that kernel driver. They are
# given by name, because a list of libraries to preload cannot hold a path with a space.
use_faked_kernel() {
    build_preload sync_objects && build_preload shim_repairs || return
    SHIMS="libsync_objects.so:libshim_repairs.so:lib$1_noop_drm_shim.so"
    # Images are presented by copying, since no buffer can be shared with a display. RADV crashes in a
    # window unless they are linear.
    export VULKANE_NOTHING_EXECUTES=1 MESA_VK_WSI_DEBUG=sw,linear
    # A shim stands in for the calls that open files, in the whole process. While other threads make
    # devices, the loader can then fail to find a layer.
    export RUST_TEST_THREADS="${RUST_TEST_THREADS:-1}"
}

# use_mesa_25 DRIVER KERNEL: libvulkan_DRIVER.so, on the shim of that kernel driver.
use_mesa_25() {
    local libraries
    libraries="$(mesa_25)" || return
    use_library "$1-25" "$libraries/libvulkan_$1.so" && use_faked_kernel "$2" || return
    export LD_LIBRARY_PATH="$RIG/drivers:$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
    export LD_PRELOAD="$SHIMS${LD_PRELOAD:+:$LD_PRELOAD}"
}

# use_mesa_26 DRIVER [KERNEL]: the same for Mesa 26. Its programs must be started by $VULKANE_RUNNER,
# which Cargo is told of.
use_mesa_26() {
    local libraries SHIMS=
    libraries="$(mesa_26)" || return
    use_library "$1-26" "$libraries/libvulkan_$1.so" || return
    [ $# = 1 ] || use_faked_kernel "$2" || return
    export VULKANE_TRIXIE_LIBRARIES="$libraries" VULKANE_TRIXIE_SHIMS="$SHIMS" VULKANE_TRIXIE_OWN="$RIG/drivers"
    # Cargo splits a runner at spaces, so this one is found by name.
    export PATH="$PATH:$ROOT/scripts/drivers" VULKANE_RUNNER=run-on-trixie
    export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER="$VULKANE_RUNNER"
}
