#!/usr/bin/env bash
# Sourced by the other scripts: installs missing Debian or Ubuntu packages, and builds.

# shellcheck disable=SC2034 # the scripts that source this file choose among the lists
{
    build_packages=(build-essential cmake ninja-build pkg-config liblua5.4-dev lua-argparse libedit-dev
        nettle-dev libbox2d-dev libxml2-dev libopenblas-dev libcjson-dev libcairo2-dev fonts-dejavu-core)
    test_packages=(lua5.4 lua-busted libcmocka-dev tmux git file dpkg-dev time locales)
    # Their tests skip without them. Ubuntu has Chromium only as a snap.
    optional_test_packages=(chromium libopenmpi-dev openmpi-bin)
    lint_packages=(clang-format clang-tidy lua-check shellcheck)
    fuzz_packages=(clang libclang-rt-dev)
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Usage: install_packages [--optional] NAME...
install_packages() {
    local optional=false missing=() available=() name
    if [ "$1" = --optional ]; then
        optional=true
        shift
    fi
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get. Perch expects its equivalents of: $*" >&2
        return 0
    fi
    for name in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null)" = installed ] || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    echo "Installing missing packages: ${missing[*]}" >&2
    as_root apt-get update -qq || echo "Could not refresh the package lists; trying the ones at hand." >&2
    for name in "${missing[@]}"; do
        if $optional && ! apt-get install --simulate "$name" >/dev/null 2>&1; then
            echo "$name is not available here; its tests will be skipped." >&2
        else
            available+=("$name")
        fi
    done
    [ ${#available[@]} -gt 0 ] || return 0
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        "${available[@]}" >/dev/null
}

# Usage: build_perch FOLDER [CMAKE_OPTION]...
build_perch() {
    local folder=$1 generator=()
    shift
    if [ ! -f "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
    cmake --build "$folder" --parallel "$(nproc)"
}
