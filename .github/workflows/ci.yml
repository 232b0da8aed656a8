name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # The drivers and headers come from Debian 12, and the compiler is the declared rust-version.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    env:
      VULKANE_REGISTRIES: /tmp/registries
      # The first is too old and must be refused. Each of the others has an oddity of its own.
      RELEASES: 1.2.170 1.2.175 1.2.182 1.3.204 1.3.250 1.3.269 1.3.281 1.4.319 1.4.339 1.4.355
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          # scripts/check-releases and scripts/check-scripts read the releases from the history.
          fetch-depth: 0
      - name: Prepare the tools
        run: |
          git config --global --add safe.directory "$PWD"
          rustup component add clippy rustfmt
          rustup target add x86_64-pc-windows-msvc aarch64-apple-darwin \
            x86_64-pc-windows-gnu i686-unknown-linux-gnu aarch64-unknown-linux-gnu
      - name: Download other releases of the registry
        run: |
          for release in $RELEASES; do
            files=vk.xml
            if [ "${release##*.}" -ge 203 ]; then files="vk.xml video.xml"; fi
            for file in $files; do
              curl --fail --silent --show-error --retry 3 --create-dirs \
                --output "$VULKANE_REGISTRIES/$release/$file" \
                "https://raw.githubusercontent.com/KhronosGroup/Vulkan-Docs/v$release/xml/$file"
            done
          done
      - run: .ci/run
