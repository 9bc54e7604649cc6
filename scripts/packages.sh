# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this file use its lists.
# The Debian packages that the project needs, and how to get them.

core_packages=(g++ meson ninja-build pkg-config libeigen3-dev libxsimd-dev)
plugin_packages=(lv2-dev libx11-dev libcairo2-dev)
file_packages=(libfmt-dev libtomlplusplus-dev libsndfile1-dev)
server_packages=(libasound2-dev libcli11-dev nlohmann-json3-dev liblo-dev libsystemd-dev libreaderwriterqueue-dev libwebsockets-dev
  libpugixml-dev)
test_packages=(ngspice jackd2 liblo-tools liblilv-dev systemd fonts-dejavu-core)

name_packages=$(realpath "$(dirname "${BASH_SOURCE[0]}")/name-packages")

# Compiles each target as one file, which is quickest. For the builds that nobody edits and builds again.
unity_build=(-Dunity=on -Dunity_size=1000)

memory_megabytes() {
  awk '/^MemTotal/ { print int($2 / 1000) }' /proc/meminfo
}

# A compiler can take 850 MB, which on a small Raspberry Pi runs out before the cores do.
compiler_jobs() {
  local jobs=$(($(memory_megabytes) / 850)) cores
  cores=$(nproc)
  echo $((jobs < 1 ? 1 : jobs < cores ? jobs : cores))
}

is_installed() {
  dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "There is no sudo here. As root, run: $*" >&2
    return 1
  fi
}

# Asks nothing, and takes turns with our other scripts: `apt-get update` does not wait for a lock.
apt_get() {
  as_root env DEBIAN_FRONTEND=noninteractive flock --close /var/lib/dpkg \
    apt-get -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 "$@"
}

# os_release KEY
os_release() {
  sed -n "s/^$1=//p" /etc/os-release 2>/dev/null | tr -d \"\'
}

# Installs those of the named packages that are missing. NAME|OTHER takes the first that this system offers.
install_packages() {
  local family
  family=" $(os_release ID) $(os_release ID_LIKE) "
  if [[ $family != *' debian '* && $family != *' ubuntu '* ]]; then
    "$name_packages" "$family" "$@" >&2
    return
  fi
  local wanted name names missing=() chosen=()
  for wanted in "$@"; do
    IFS='|' read -ra names <<<"$wanted"
    for name in "${names[@]}"; do is_installed "$name" && continue 2; done
    missing+=("$wanted")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  apt_get update >&2 || echo "Could not refresh the package lists; trying the old ones." >&2
  for wanted in "${missing[@]}"; do
    IFS='|' read -ra names <<<"$wanted"
    for name in "${names[@]}"; do apt-cache show "$name" 2>/dev/null | grep '^Filename:' >/dev/null && break; done
    chosen+=("$name")
  done
  apt_get install "${chosen[@]}" >&2
}

# install_commands COMMAND:PACKAGE...
install_commands() {
  local need absent=()
  for need in "$@"; do
    command -v "${need%:*}" >/dev/null || absent+=("${need##*:}")
  done
  install_packages "${absent[@]}"
}

# By command rather than by package: Node and Chromium often come from elsewhere.
install_web_tools() {
  install_commands "${CHROMIUM:-chromium}:chromium" node:nodejs npm:npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --ignore-scripts --no-audit --no-fund
}
