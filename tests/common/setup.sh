# shellcheck shell=bash disable=SC2034,SC2154
# Set-up shared by examples/run and the scripts in tests. They set $root before they source this.

CORE_PACKAGES=(g++ make cmake libfftw3-dev libeigen3-dev)
RUNNER_PACKAGES=("${CORE_PACKAGES[@]}" libhdf5-dev hdf5-tools libmuparser-dev python3-h5py
  python3-matplotlib)
TEST_PACKAGES=("${RUNNER_PACKAGES[@]}" pkg-config libcmocka-dev gfortran libopenmpi-dev openmpi-bin
  libsundials-dev doxygen abigail-tools locales dpkg-dev file git qemu-user python3-xarray
  python3-netcdf4 python3-venv python3-pip python3-setuptools python3-wheel)

# Installs the Debian packages that are missing. On other systems it names them.
require_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This needs your system's counterparts of these Debian packages: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package; do
    dpkg-query -W -f '${db:Status-Abbrev}\n' "$package" 2>/dev/null | grep -q '^.i' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  if ! "${as_root[@]}" apt-get update -qq ||
    ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
}

# Configures and builds all, or $target, in the folder $1, and shows the log only on failure.
build_quietly() {
  local folder=$1
  shift
  echo "Building in $folder"
  mkdir -p "$folder"
  if ! { cmake -S "$root" -B "$folder" "$@" &&
    cmake --build "$folder" --target "${target:-all}" --parallel "$(getconf _NPROCESSORS_ONLN)"; } >"$folder/build.log" 2>&1; then
    tail -n 60 "$folder/build.log" >&2
    return 1
  fi
}
