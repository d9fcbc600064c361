# shellcheck shell=bash
# What the scripts share: the Debian packages that each needs, and the build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034  # used by the scripts that source this
{
  build_packages=(g++ make cmake pkgconf libboost-dev
    libcli11-dev libdeflate-dev libeigen3-dev libexpat1-dev libfmt-dev
    libhwy-dev libmatio-dev libsndfile1-dev nlohmann-json3-dev zlib1g-dev)
  peer_packages=(python3-numpy python3-openpyxl python3-pywt python3-scipy python3-skimage python3-soundfile
    python3-pandas flac sox unzip)
  test_packages=(doctest-dev python3-h5py python3-mpmath python3-pytest python3-pytest-xdist fish gnuplot-nox librsvg2-bin python3-pil parallel
    strace time zsh)
  arm_packages=(clang-19 libstdc++-12-dev-arm64-cross binutils-aarch64-linux-gnu qemu-user
    {libdeflate,libexpat1,libfmt,libhwy,libsndfile1,zlib1g}-dev:arm64)
  bench_libraries=(libbenchmark-dev libfftw3-dev libgsl-dev)
  bench_packages=("${bench_libraries[@]}" espeak-ng
    ffmpeg codec2-examples sonic-pi-samples python-matplotlib-data)
}

# Installs those of the packages that are missing. Without apt, it can only name them.
need_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    unchecked_packages="$*"
    return
  fi
  local package missing=() sudo=()
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    sudo=(sudo)
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
  fi
  echo "Installing ${missing[*]}" >&2
  [[ ${missing[*]} != *:arm64* ]] || "${sudo[@]}" dpkg --add-architecture arm64
  "${sudo[@]}" apt-get update -qq </dev/null >&2 || true # one dead source need not stop us
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# build FOLDER TARGET [CMAKE OPTION...]. Says little unless it fails, and leaves standard input and
# output alone, since they may be part of a pipeline.
build() {
  local folder=$root/$1 target=$2
  shift 2
  mkdir -p "$folder"
  [[ -e $folder/Makefile || -e $folder/build.ninja ]] ||
    echo "Building in $folder; the first time takes a few minutes" >&2
  if ! {
    if (($#)) || [[ ! -e $folder/Makefile ]]; then cmake -S "$root" -B "$folder" "$@"; fi &&
      cmake --build "$folder" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)"
  } </dev/null >"$folder/build.log" 2>&1; then
    tail -n 60 "$folder/build.log" >&2
    [[ -z ${unchecked_packages:-} ]] ||
      echo "Install this system's equivalents of these Debian packages: $unchecked_packages" >&2
    exit 1
  fi
}
