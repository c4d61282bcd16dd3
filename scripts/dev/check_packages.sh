#!/usr/bin/env bash
# Builds the last commit from a clone, installs it and packages it, deletes the clone, and then checks that
# `perch evolve` works from each copy. Nothing outside a temporary folder changes. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh
install_packages "${build_packages[@]}" git file dpkg-dev

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "file://$PWD" "$scratch/source"
cd "$scratch/source"
build_perch build -DPERCH_TESTS=OFF "$@" >/dev/null
cmake --install build --prefix "$scratch/installed" >/dev/null
cpack --config build/CPackConfig.cmake >/dev/null
dpkg-deb --field build/perch_*.deb Package Version Depends
dpkg-deb --extract build/perch_*.deb "$scratch/package"
cd "$scratch"
rm -rf source

for prefix in installed package/usr; do
    "$prefix/bin/perch" evolve --fitness scripts/objectives/pigs.lua --generations 2 -n 2 -o "$prefix-best"
    "$prefix/bin/perch" check "$prefix-best"
done
cmp installed-best/level-04.xml package/usr-best/level-04.xml
echo "Both copies work without the sources."
