# shellcheck shell=bash
# The drivers and the validation layer that tests run on.

# shellcheck source=scripts/lib/roots.sh
. "$(dirname "${BASH_SOURCE[0]}")/roots.sh"
# shellcheck source=scripts/drivers/mesa.sh
. "$ROOT/scripts/drivers/mesa.sh"

# A JSON string, since a path may hold quotes and backslashes.
json_string() {
    local text="${1//\\/\\\\}"
    printf '"%s"' "${text//\"/\\\"}"
}

# write_whole FILE: another run that reads the file meanwhile never sees half of it. A file that is
# right already stays, because a loader that lists its folder can miss a file that is being replaced.
write_whole() {
    local partial="$RIG/$BASHPID.partial"
    cat >"$partial" || return
    if cmp -s "$partial" "$1"; then rm "$partial"; else mv "$partial" "$1"; fi
}

# driver_manifest NAME LIBRARY: writes a manifest, and prints its path.
driver_manifest() {
    [ -f "$2" ] || die "$2 is missing"
    mkdir -p "$RIG/drivers"
    printf '{"file_format_version": "1.0.0", "ICD": {"library_path": %s, "api_version": "1.3.0"}}\n' \
        "$(json_string "$2")" | write_whole "$RIG/drivers/$1.json"
    printf '%s\n' "$RIG/drivers/$1.json"
}

# Debian's Chromium brings SwiftShader, and a validation layer far newer than Debian's own.
chromium_folder() {
    local folder
    folder="$(unpack bookworm chromium-common)" || return
    printf '%s\n' "$folder/usr/lib/chromium"
}

EVERY_DRIVER='lavapipe lavapipe-backport lavapipe-26 swiftshader radv anv nvk turnip honeykrisp'

# The lavapipe with every feature that tests ask for, or the system's where that one cannot be had.
best_lavapipe() {
    if is_debian_12; then echo lavapipe-backport; else echo lavapipe; fi
}

# The software drivers that this machine can have and that start any program, one a line.
driver_names() {
    echo lavapipe
    if is_debian_12; then
        printf '%s\n' lavapipe-backport swiftshader
    else
        cannot_run "the tests on SwiftShader and on a second lavapipe, which come from Debian 12"
    fi
}

# use_manifest FILES: makes their drivers the only ones of the programs that follow.
use_manifest() {
    # Mesa's implicit layer only reorders devices, and would stand between a test and its driver.
    export VK_ICD_FILENAMES="$1" VK_DRIVER_FILES="$1" NODEVICE_SELECT=1
}

# use_library NAME LIBRARY: the same, for a driver that has no manifest yet.
use_library() {
    local manifest
    manifest="$(driver_manifest "$1" "$2")" && use_manifest "$manifest"
}

# use_driver NAME: installs it, and makes it the only driver of the programs that follow.
use_driver() {
    local folder manifest
    apt_install libvulkan1 mesa-vulkan-drivers
    unset VULKANE_REQUIRE_FEATURES VULKANE_REQUIRE_COOPERATIVE_MATRIX
    case "$1" in
    lavapipe)
        manifest="$(find /usr/share/vulkan/icd.d -name 'lvp_icd*.json' | sort | paste -sd:)"
        [ -n "$manifest" ] || die "mesa-vulkan-drivers has no lavapipe on this machine"
        use_manifest "$manifest"
        ;;
    lavapipe-backport)
        folder="$(unpack bookworm-backports mesa-vulkan-drivers)" || return
        use_library "$1" "$(find "$folder" -name libvulkan_lvp.so)" || return
        # It has every feature that a test or an example asks for, so here none may be passed over.
        export VULKANE_REQUIRE_FEATURES=1
        ;;
    lavapipe-26)
        use_mesa_26 lvp || return
        export VULKANE_REQUIRE_FEATURES=1 VULKANE_REQUIRE_COOPERATIVE_MATRIX=1
        ;;
    swiftshader)
        folder="$(chromium_folder)" || return
        use_library "$1" "$folder/libvk_swiftshader.so"
        ;;
    radv)
        export AMDGPU_GPU_ID="${AMDGPU_GPU_ID:-navi21}"
        use_mesa_25 radeon amdgpu
        ;;
    anv)
        export INTEL_STUB_GPU_PLATFORM="${INTEL_STUB_GPU_PLATFORM:-dg2}"
        build_intel_shim && use_mesa_25 intel intel
        ;;
    nvk)
        export NOUVEAU_CHIPSET="${NOUVEAU_CHIPSET:-160}"
        use_mesa_26 nouveau nouveau
        ;;
    turnip)
        export FD_GPU_ID="${FD_GPU_ID:-740}"
        use_mesa_26 freedreno freedreno
        ;;
    honeykrisp) use_mesa_26 asahi asahi ;;
    *) die "unknown driver '$1': choose one of $EVERY_DRIVER" ;;
    esac
}

# Installs the validation layer, and makes tests fail without it.
use_validation() {
    local folder
    if is_debian_12; then
        folder="$(chromium_folder)" || return
        mkdir -p "$RIG/layers"
        write_whole "$RIG/layers/validation.json" <<JSON
{"file_format_version": "1.2.0", "layer": {
  "name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL", "description": "Khronos validation",
  "library_path": $(json_string "$folder/libVkLayer_khronos_validation.so"),
  "api_version": "1.4.0", "implementation_version": "1",
  "instance_extensions": [
    {"name": "VK_EXT_debug_utils", "spec_version": "1"},
    {"name": "VK_EXT_validation_features", "spec_version": "2"}
  ]
}}
JSON
        export VK_LAYER_PATH="$RIG/layers"
    else
        apt_install vulkan-validationlayers
    fi
    # Without the heuristic, a hazard between a transfer and a shader goes unseen.
    export VK_LAYER_VALIDATE_SYNC=1 VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC=1
    export VULKANE_REQUIRE_VALIDATION=1
}
