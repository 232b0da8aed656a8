# shellcheck shell=bash
# Mesa's drivers for real GPUs, on a faked kernel. Their limits, formats, memory types, compilers and
# command recording are real, but nothing executes. scripts/lib/drivers.sh includes this file.

LIBRARIES=usr/lib/x86_64-linux-gnu

# Prints the folder of Mesa 25's libraries, which run on those of Debian 12.
mesa_25() {
    local folder
    folder="$(unpack_together mesa-25 bookworm amd64 alone \
        mesa-vulkan-drivers/bookworm-backports mesa-drm-shim/bookworm-backports)" || return
    printf '%s\n' "$folder/$LIBRARIES"
}

# Builds the sync objects that the shims lack, and prints the library's folder.
sync_objects() {
    local source="$ROOT/scripts/drivers/sync_objects.c" library="$RIG/drivers/libsync_objects.so"
    if [ ! "$library" -nt "$source" ]; then
        command -v cc >/dev/null || apt_install gcc libc6-dev
        mkdir -p "$RIG/drivers"
        cc -O2 -Wall -Werror -shared -fPIC "$source" -o "$library.$BASHPID.partial" || return
        mv "$library.$BASHPID.partial" "$library" || return
    fi
    dirname "$library"
}

# use_mesa_25 DRIVER KERNEL: libvulkan_DRIVER.so, on the shim of that kernel driver.
use_mesa_25() {
    local libraries ours
    libraries="$(mesa_25)" && ours="$(sync_objects)" || return
    use_library "$1-25" "$libraries/libvulkan_$1.so" || return
    # LD_PRELOAD cannot hold a path with a space, so the libraries are found by name.
    export LD_LIBRARY_PATH="$ours:$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
    export LD_PRELOAD="libsync_objects.so:lib$2_noop_drm_shim.so${LD_PRELOAD:+:$LD_PRELOAD}"
    # Images are presented by copying, since no buffer can be shared with a display.
    export VULKANE_NOTHING_EXECUTES=1 MESA_VK_WSI_DEBUG=sw
}
