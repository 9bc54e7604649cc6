# shellcheck shell=bash
# The builds under sanitizers. They use Clang, which has libFuzzer and instruments the kernels many times faster.
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

export UBSAN_OPTIONS=print_stacktrace=1 TSAN_OPTIONS=halt_on_error=1
export LSAN_OPTIONS=suppressions=$PWD/tests/leak-suppressions.txt

# set_up_sanitized FOLDER SANITIZERS [COMPILER_FLAG]...
set_up_sanitized() {
  install_packages clang libclang-rt-dev llvm
  [[ -f $1/build.ninja ]] || CXX=clang++ meson setup "$1" "${unity_build[@]}" -Db_lundef=false -Db_sanitize="$2" \
    -Doptimization=0 -Dcpp_args="-g1 -fno-sanitize-recover=all ${*:3}"
}

# One build serves the tests and the fuzzers.
set_up_address_build() {
  set_up_sanitized build-address address,undefined -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link \
    "-fsanitize-coverage-ignorelist=$PWD/tests/fuzz/unguided.txt"
}
