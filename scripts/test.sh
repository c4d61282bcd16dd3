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
echo "Tests on the outside data of docs/data.md are skipped where it is absent."
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(nproc)"
