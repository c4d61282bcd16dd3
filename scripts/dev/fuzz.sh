#!/usr/bin/env bash
# Fuzzes the readers with libFuzzer, under AddressSanitizer and UndefinedBehaviorSanitizer.
# Usage: scripts/dev/fuzz.sh [SECONDS [HARNESS]...]   300 seconds each of all by default.
# Inputs stay in build-fuzz/corpus for the next run.
# `build-fuzz/tests/fuzz/fuzz_NAME FILE` repeats a finding.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh
seconds=${1:-300}
harnesses=("${@:2}")
[ ${#harnesses[@]} -gt 0 ] || harnesses=(level tiles parameters model any_model checkpoint json outline legend rules)

install_packages "${build_packages[@]}" "${test_packages[@]}" "${fuzz_packages[@]}"
flags="-O1 -fsanitize=fuzzer-no-link"
CC=clang CXX=clang++ cmake -S . -B build-fuzz -G Ninja --log-level=WARNING -DPERCH_FUZZ=ON -DPERCH_MPI=OFF \
    -DPERCH_BOX2D=2 -DPERCH_SANITIZE=address,undefined -DCMAKE_BUILD_TYPE=Fuzz -DCMAKE_C_FLAGS="$flags" \
    -DCMAKE_CXX_FLAGS="$flags" -DCMAKE_EXE_LINKER_FLAGS="-fsanitize-link-c++-runtime -lstdc++"
cmake --build build-fuzz --target perch_program "${harnesses[@]/#/fuzz_}"
PERCH_BUILD=build-fuzz build-fuzz/perch run tests/fuzz/seeds.lua build-fuzz/corpus

# Leaks are looked for once, at the end: after each input, the garbage of Lua makes that slow.
status=0
for name in "${harnesses[@]}"; do
    log=build-fuzz/$name.log
    if OPENBLAS_NUM_THREADS=1 "build-fuzz/tests/fuzz/fuzz_$name" "build-fuzz/corpus/$name" -timeout=20 \
        -max_total_time="$seconds" -max_len=16384 -detect_leaks=0 -artifact_prefix="build-fuzz/$name-" 2>"$log"; then
        echo "$name: $(tail -n 1 "$log")"
    else
        tail -n 40 "$log"
        echo "$name: a finding; $log has it all"
        status=1
    fi
done
exit $status
