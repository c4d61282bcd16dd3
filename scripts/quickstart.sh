#!/usr/bin/env bash
# Installs what is missing, builds, and evolves five levels with the shipped model.
# Usage: scripts/quickstart.sh [FOLDER]
set -euo pipefail
folder=$(realpath -m "${1:-$(dirname "$0")/../runs/quickstart-$(date +%Y%m%d-%H%M%S)}")
cd "$(dirname "$0")/.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

install_packages "${build_packages[@]}"
options=()
[ -f build/CMakeCache.txt ] || options=(-DPERCH_TESTS=OFF)
build_perch build "${options[@]}"
build/perch evolve --fitness scripts/objectives/sheltered_pigs.lua --generations 25 -n 5 -o "$folder"

cat <<END

The levels are in $folder:
  level-04.xml and on   best first; copy them into the game's StreamingAssets/Levels
  level-04.png and on   a picture of each
  report.html           the gallery, curves and replays
Next: copy scripts/objectives/sheltered_pigs.lua, change it, and pass it to build/perch evolve --fitness.
END
