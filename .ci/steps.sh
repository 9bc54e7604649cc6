# shellcheck shell=bash
# The steps of .ci/run. Compiling is most of the cost, so each build serves several.
# shellcheck source=scripts/debian-root.sh
source scripts/debian-root.sh

# Lint needs Debian 12 too: other releases of clang-format and clang-tidy have other opinions.
on_12() {
  if [[ $(os_release VERSION_CODENAME) == bookworm ]]; then
    BUILD_DIR=build-ci-12 "$@"
  else
    in_debian bookworm env BUILD_DIR=build-ci-12 "$@"
  fi
}
on_13() { in_debian trixie env BUILD_DIR=build-ci-13 "$@"; }

# A player's first run, which then grows into a unity build of everything.
step_build_12() {
  on_12 scripts/build --player -Dwerror=true --prefix /usr
  on_12 scripts/run demo build-ci-12/demo.wav
  on_12 scripts/build -Dplugin=true -Dtests=true
}
# With the default options, so that an include which a user's build would miss is missed here.
step_build_13() { on_13 scripts/build -Dtests=true -Dwerror=true --prefix /usr; }

step_test_12() { on_12 scripts/test; }
step_test_13() { on_13 scripts/test; }

step_packages_12() {
  on_12 scripts/make-packages --from build-ci-12
  on_12 scripts/test-install build-packages/bookworm-amd64
}
step_packages_13() {
  on_13 scripts/make-packages --from build-ci-13
  on_13 scripts/test-install build-packages/trixie-amd64
}

step_boot() { scripts/test-boot; }
step_hosts() { on_13 scripts/test-hosts; }
step_pipewire() { on_13 scripts/test-pipewire; }
step_soak() { on_13 scripts/soak --short; }
step_web() { on_12 scripts/test-web; }
step_browser_build() { scripts/browser --build-only; }
step_browser() { on_12 scripts/test-browser --built; }
step_module() { on_12 scripts/test-module --built; }
step_lint() { on_12 scripts/lint; }

step_arm64_packages() { scripts/make-packages arm64 -Dwerror=true; }
step_arm64_install() { scripts/test-install build-packages/trixie-arm64; }
# Emulated arithmetic is thirty times slower, so the sweeps of every setting run natively alone.
step_processors() { BUILD_DIR=build-ci-12 scripts/test-processors --test-args '~[long]'; }

step_sanitizer_builds() { on_12 scripts/test-sanitizers build; }
# The loudness tests play minutes of music through code that the others reach in seconds.
step_address() { on_12 scripts/test-sanitizers address --no-suite music; }
step_thread() { on_12 scripts/test-sanitizers thread; }
step_fuzz() { on_12 scripts/fuzz 5; }
