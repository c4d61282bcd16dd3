#!/usr/bin/env bash
# Installs what is missing, builds into build/ and runs every test. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh

install_packages "${build_packages[@]}" "${test_packages[@]}"
install_packages --optional "${optional_test_packages[@]}"
build_perch build -DPERCH_TESTS=ON "$@"
build/perch --version
[ -d "${PERCH_DATA:-../shared/data}" ] ||
    echo "The outside data of docs/data.md is absent, so the tests on it will be skipped."
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(nproc)"
