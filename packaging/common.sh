# What scripts/install and scripts/package share. They define `usage` before they source it.
# shellcheck shell=bash

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# Sets `llvm` and `build` from the options, and `destination` from the one operand if there is one.
parse_arguments() {
  llvm='' build='' destination=''
  while (($#)); do
    case $1 in
      --llvm) [[ ${2-} =~ ^(19|22)$ ]] || fail "--llvm takes 19 or 22"; llvm=$2; shift ;;
      --from) [[ -x ${2-}/grafter ]] || fail "--from takes a folder that holds a built grafter"; build=$2; shift ;;
      -h | --help) usage; exit ;;
      -* | '') usage >&2; exit 2 ;;
      *) [[ -z $destination ]] || { usage >&2; exit 2; }; destination=$1 ;;
    esac
    shift
  done
}

# Builds unless --from was given, and sets `build`, `llvm` and `version` to match the product.
get_product() {
  if [[ -z $build ]]; then
    "$root/scripts/setup" "${llvm:-22}"
    build=$("$root/scripts/build" "${llvm:-22}")
  fi
  local built_for
  built_for=$("$build/grafter" config --llvm-version)
  [[ ${llvm:-$built_for} == "$built_for" ]] || fail "$build was built for LLVM $built_for, not $llvm"
  "$build/grafter" config --cflags >/dev/null
  llvm=$built_for
  version=$("$build/grafter" --version | cut -d ' ' -f 2)
}

# Prints a template of this folder with its blanks filled in. More sed options may follow.
fill() {
  sed -e "s/@LLVM@/$llvm/g" -e "s/@VERSION@/$version/g" "${@:2}" "$root/packaging/$1"
}

# Links are relative, so that a prefix can be moved.
link() {
  mkdir -p "$(dirname "$2")"
  ln -sfT "$(realpath -ms --relative-to="$(realpath "$(dirname "$2")")" "$(realpath "$1")")" "$2"
}

# Copies the product into a prefix. Every name carries the LLVM release, so that two can lie side by side.
lay_out() {
  local prefix=$1 home=$1/lib/grafter-$llvm name
  install -D --strip -t "$home" "$build"/{grafter,libgrafter.so,libgrafter_attribute.so}
  install -D -m 644 -t "$home/include" "$build/include/grafter.h"
  install -D -m 644 -t "$home/cmake" "$build"/cmake/*.cmake
  install -D -m 644 -t "$prefix/share/doc/grafter-$llvm" "$root"/docs/*.md
  install -D -m 644 -t "$prefix/share/doc/grafter-$llvm/plots" "$root"/docs/plots/*.svg
  mkdir -p "$home/completions" "$prefix/lib/pkgconfig"
  for name in bash zsh fish; do
    "$build/grafter" completions "$name" >"$home/completions/$name"
  done
  fill grafter.pc >"$prefix/lib/pkgconfig/grafter-$llvm.pc"
  for name in grafter grafter-cc grafter-c++; do
    link "$home/grafter" "$prefix/bin/$name-$llvm"
  done
}

# Points the names without a version, which the file `links` lists, at this release.
make_default() {
  local name target
  while read -r name target; do
    link "$1/$target" "$1/$name"
  done < <(fill links)
}
