# shellcheck shell=bash
# What the scripts share. Everything that they say goes to standard error.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# packages_of GROUP...: from tools/packages.txt, one a line.
packages_of() {
  for group in "$@"; do sed -n "s/^$group //p" "$root/tools/packages.txt"; done | tr ' ' '\n'
}

# install_packages GROUP...: those of tools/packages.txt that are missing.
install_packages() {
  local wanted missing=() package as_root=()
  wanted=$(packages_of "$@")
  if ! command -v apt-get > /dev/null; then
    [[ -x $root/build/shoal ]] && return
    echo "There is no apt here. If the build fails, install your system's equivalents of:" $wanted >&2
    return
  fi
  for package in $wanted; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2> /dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  # One unreachable source fails the update, and the others may still have what is needed.
  "${as_root[@]}" apt-get update -qq >&2 < /dev/null || true
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 < /dev/null) || { echo "$output" >&2; echo "This failed: $*" >&2; return 1; }
}

# build FOLDER TARGET [CMAKE_OPTION...]
build() {
  local folder=$root/$1 target=$2
  shift 2
  [[ -d $folder ]] || echo "Building in $folder; the first time takes a few minutes." >&2
  # It begins with the largest layer, which make may leave to the end. A folder keeps the one that it has.
  if command -v ninja > /dev/null; then local -x CMAKE_GENERATOR=Ninja; fi
  if (($# > 0)) || [[ ! -f $folder/Makefile && ! -f $folder/build.ninja ]]; then quietly cmake -S "$root" -B "$folder" "$@"; fi
  quietly cmake --build "$folder" --target "$target" --parallel "$(nproc)"
}

# python_with REQUIREMENTS_FILE...: makes $python an interpreter in .venv that has them.
python_with() {
  python=$root/.venv/bin/python
  # Modules are compiled when first imported, which is far less work than compiling all, if it is kept.
  unset PYTHONDONTWRITEBYTECODE
  [[ -x $python ]] || quietly python3 -m venv "$root/.venv"
  quietly "$python" -m pip install --disable-pip-version-check --no-compile "${@/#/--requirement=$root/}"
}
