#!/usr/bin/env bash
# Checks formatting, and runs the linters with warnings as errors.
# Usage: scripts/dev/lint.sh [BUILD_FOLDER]...   clang-tidy sees each file through the first that compiles it.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh
install_packages "${lint_packages[@]}"
[ $# -gt 0 ] || set -- build

sources() {
    git ls-files --cached --others --exclude-standard -- "$@"
}

echo "clang-format"
sources '*.c' '*.cpp' '*.h' | xargs clang-format --dry-run --Werror

echo "luacheck"
luacheck --quiet --no-color .

echo "annotations"
"$1/perch" run scripts/dev/reference.lua check
if command -v lua-language-server >/dev/null; then
    lua-language-server --check . --checklevel Error --logpath "$1/lua-language-server"
else
    echo "lua-language-server is not on PATH, so only Perch's own check of the annotations ran" >&2
fi

echo "shellcheck"
sources '*.sh' .ci/run | xargs shellcheck --external-sources

echo "clang-tidy"
sources '*.c' '*.cpp' | while read -r file; do
    for folder in "$@" ""; do
        if [[ $file = tests/bench/*.cpp ]]; then
            echo "$file -- -std=c++17" # its benchmark compiles it
            break
        elif [ -z "$folder" ]; then
            echo "clang-tidy skips $file, which no build here compiles" >&2
        elif grep -qF "$PWD/$file\"" "$folder/compile_commands.json"; then
            echo "-p=$folder $file"
            break
        fi
    done
done | xargs -L 1 -P "$(nproc)" clang-tidy --quiet 2> >(grep -v 'warnings\? generated' >&2)
