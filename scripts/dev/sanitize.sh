#!/usr/bin/env bash
# Runs the tests under sanitizers, where this machine allows. Further arguments go to CMake.
# Usage: scripts/dev/sanitize.sh asan   every test, under AddressSanitizer and UndefinedBehaviorSanitizer
#        scripts/dev/sanitize.sh tsan   the threaded parts, under ThreadSanitizer
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/dev/setup.sh
. scripts/dev/setup.sh

kind=${1:-}
case $kind in
asan) sanitizers=address,undefined,float-cast-overflow tests=. ;;
tsan) sanitizers=thread tests='/(base|vae)_test|/(builder|fitness|gan|install|physics|play|vae)_spec|watchdog' ;;
*)
    echo "Usage: $0 asan|tsan [CMAKE_OPTION]..." >&2
    exit 2
    ;;
esac
shift
folder=build-$kind
install_packages "${build_packages[@]}" "${test_packages[@]}"

# No test expects this status, so none can mistake a sanitizer's report for a refusal.
export ASAN_OPTIONS=exitcode=86:allocator_may_return_null=1
export UBSAN_OPTIONS=exitcode=86:print_stacktrace=1
export TSAN_OPTIONS=exitcode=86:allocator_may_return_null=1:halt_on_error=1:atexit_sleep_ms=0
TSAN_OPTIONS+=":suppressions='$PWD/tests/races.txt'"
export LSAN_OPTIONS="suppressions='$PWD/tests/leaks.txt':print_suppressions=0"
export OPENBLAS_NUM_THREADS=1 PERCH_TIME_LIMIT=100

# Older runtimes cannot cope with the widely randomised addresses of newer kernels.
launcher=(setarch "$(uname -m)" --addr-no-randomize)
"${launcher[@]}" true 2>/dev/null || launcher=(env)

mkdir -p "$folder"
probe() {
    echo 'int main(void) { return 0; }' | "${CC:-cc}" -fsanitize="$sanitizers" -x c -o "$folder/probe" - &&
        "${launcher[@]}" timeout 20 "$folder/probe"
}
if ! probe; then
    ASAN_OPTIONS+=:detect_leaks=0
    if ! probe 2>/dev/null; then
        echo "This machine cannot run -fsanitize=$sanitizers, so those tests were SKIPPED."
        exit 0
    fi
    echo "This machine cannot run LeakSanitizer, so leaks are not looked for."
fi

build_perch "$folder" -DPERCH_TESTS=ON -DPERCH_MPI=OFF -DPERCH_SANITIZE="$sanitizers" "$@"
"${launcher[@]}" ctest --test-dir "$folder" -R "$tests" --output-on-failure --no-tests=error --timeout 600 \
    --parallel "$(nproc)"
