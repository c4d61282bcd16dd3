#!/usr/bin/env bash
# Installs what is missing, builds, and evolves five levels, each with a win to watch.
# Usage: scripts/quickstart.sh [FOLDER]
set -euo pipefail
folder=$(realpath -m "${1:-$(dirname "$0")/../runs/quickstart-$(date +%Y%m%d-%H%M%S)}")
cd "$(dirname "$0")/.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh

install_packages "${build_packages[@]}"
options=()
[ -f build/CMakeCache.txt ] || options=(-DPERCH_TESTS=OFF)
build_perch build "${options[@]}"
build/perch evolve --fitness scripts/objectives/fortress.lua --generations 120 --solvable -o "$folder"

cat <<END

The levels are in $folder:
  level-04.xml and on   best first; copy them into the game's StreamingAssets/Levels
  level-04.png and on   a picture of each
  report.html           the gallery, with a replay of each win
Next: copy scripts/objectives/fortress.lua, change it, and pass it to build/perch evolve --fitness.
END
