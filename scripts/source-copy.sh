# shellcheck shell=bash

# copy_source FOLDER
# The source as it stands, with nothing that was built. Files keep their times, so a build in FOLDER stays valid.
copy_source() {
  mkdir -p "$1"
  tar --create --anchored --exclude=./{.git,build,'build-*',node_modules} . |
    tar --extract --no-same-owner --directory "$1"
}
