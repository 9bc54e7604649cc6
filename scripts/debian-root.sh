# shellcheck shell=bash
# Bare Debian systems in folders, and commands run inside them. Source it from the top of the checkout.
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

# Both belong to root, so they stay out of the checkout. Either may be deleted whenever nothing is using it.
debian_roots=${REEDBAR_ROOTS:-/var/cache/reedbar/roots}
debian_downloads=/var/cache/reedbar/downloads
debian_root_inside=$PWD/scripts/debian-root-inside

# The mirror that this machine's apt uses. Where that is not Debian's, nothing, and mmdebstrap chooses.
debian_mirror() {
  # shellcheck disable=SC2016 # The format is apt's.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | awk '/^https?:/ && !found++'
}

# How this machine's apt reaches a mirror and checks its dates, as lines of apt.conf.
apt_settings() {
  local name
  for name in http_proxy https_proxy; do
    if [[ -n ${!name:-} ]]; then echo "Acquire::${name%_*}::Proxy \"${!name}\";"; fi
  done
  apt-config dump | awk 'tolower($1) ~ /^acquire::(https?::proxy(::|$)|check-)/'
}

# bootstrap_debian SUITE ARCHITECTURE FOLDER [MMDEBSTRAP_OPTION]...
# Makes the smallest system that has apt. FOLDER, which must be new, appears only once it is whole.
bootstrap_debian() {
  local suite=$1 architecture=$2 folder=$3 options=() setting mirror
  install_packages mmdebstrap debian-archive-keyring || return
  if [[ $architecture != "$(dpkg --print-architecture)" ]]; then install_packages qemu-user-static || return; fi
  while read -r setting; do options+=("--aptopt=$setting"); done < <(apt_settings)
  mirror=$(debian_mirror)
  echo "Making a Debian $suite system for $architecture in $folder" >&2
  in_private_mounts make "$folder" "$architecture" "$debian_downloads" \
    "${options[@]}" "${@:4}" "$suite" "$folder.part" ${mirror:+"$mirror"} >&2
}

# debian_root SUITE ARCHITECTURE [NAME]
# Prints the folder of such a system, which is made the first time. It keeps whatever is installed in it.
debian_root() {
  local folder=$debian_roots/${3:-$1-$2}
  [[ -d $folder ]] || bootstrap_debian "$1" "$2" "$folder" || return
  echo "$folder"
}

# in_root FOLDER COMMAND...
# Runs the command there as root, with none of our environment. Of our files it sees the current folder, at its own path.
in_root() {
  in_private_mounts enter "$1" "$PWD" "$debian_downloads" "$(id -u):$(id -g)" "${@:2}"
}

# in_debian SUITE COMMAND...
in_debian() {
  local root
  root=$(debian_root "$1" "$(dpkg --print-architecture)") && in_root "$root" "${@:2}"
}

# The Debian 13 system that holds the compiler and the libraries for arm64.
in_cross_root() {
  local root
  root=$(debian_root trixie "$(dpkg --print-architecture)" trixie-cross) && in_root "$root" "$@"
}

# No other process sees what is mounted here, and every mount and process ends with the command.
in_private_mounts() {
  as_root unshare --mount --propagation private --pid --fork --kill-child --mount-proc "$debian_root_inside" "$@"
}
