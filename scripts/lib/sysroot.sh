# shellcheck shell=bash
# Rust's standard library for the targets that rustup has not installed, from Debian's source package.

# shellcheck source=scripts/lib/apt.sh
. "$(dirname "${BASH_SOURCE[0]}")/apt.sh"

has_std() { [ -d "$(rustc --print target-libdir --target "$1")" ]; }

rust_release() { rustc --version | cut -d' ' -f2 | cut -d. -f1,2; }

# Prints the folder of the standard library's source, for exactly this compiler.
std_source() {
    local release folder unpacked
    release="$(rust_release)"
    folder="$RIG/rust-src-$release"
    mkdir -p "$RIG" || return
    (
        flock 9 || exit
        [ ! -d "$folder" ] || exit 0
        unpacked="$(unpack trixie-backports "rust-src=$release.*")" || exit
        mv "$unpacked"/usr/src/rustc-*/library "$folder" && rm -rf "$unpacked"
    ) 9>"$folder.lock" || return
    printf '%s\n' "$folder"
}

# build_std TARGET SOURCE FOLDER: puts into FOLDER the libraries that rustup would install.
build_std() (
    local target="$1" source="$2" folder="$3" object
    mkdir -p "$folder/crate/src" && cd "$folder/crate" && : >src/lib.rs || exit
    printf '%s\n' '[package]' 'name = "empty"' 'edition = "2024"' '[workspace]' '[profile.dev]' \
        'debug = false' 'debug-assertions = false' 'overflow-checks = false' >Cargo.toml
    unset CARGO_NET_OFFLINE CARGO_ENCODED_RUSTFLAGS RUSTFLAGS
    RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT="$source" CARGO_INCREMENTAL=0 \
        cargo build --quiet --target-dir target --target "$target" -Zbuild-std=std,panic_unwind,test || exit
    mv "target/$target/debug/deps"/*.{rlib,rmeta} "$folder" && rm "$folder"/libempty-* || exit
    if [[ "$target" = *-windows-gnu ]]; then
        # Cargo does not make the two objects that every MinGW program starts and ends with.
        for object in rsbegin rsend; do
            RUSTC_BOOTSTRAP=1 rustc --target "$target" --emit=obj -o "$folder/$object.o" \
                "$source/rtstartup/$object.rs" || exit
        done
    fi
    rm -rf "$folder/crate"
)

# sysroot_for TARGET: prints a value for `rustc --sysroot` that has this target, and builds it once.
sysroot_for() {
    local sysroot source folder
    if has_std "$1"; then
        rustc --print sysroot
        return
    fi
    sysroot="$RIG/sysroot-$(rustc --version | cut -d' ' -f2)"
    folder="$sysroot/lib/rustlib/$1/lib"
    source="$(std_source)" && mkdir -p "$(dirname "$folder")" || return
    (
        flock 9 || exit
        [ ! -d "$folder" ] || exit 0
        say "building the standard library for $1"
        rm -rf "$folder.partial" && build_std "$1" "$source" "$folder.partial" && mv "$folder.partial" "$folder"
    ) 9>"$folder.lock" || return
    printf '%s\n' "$sysroot"
}
