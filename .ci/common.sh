# What the scripts of this folder share. They source this file.

install() {
  apt-get update
  apt-get install -y --no-install-recommends "$1"
}

# GMP and MPFR are built from source, with a C compiler and make.
install_build_tools() {
  command -v cc >/dev/null && command -v make >/dev/null || install build-essential
  command -v git >/dev/null || install git
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
}

# Makes a new repository in $2 from the files of $1 as they are now, whether committed or not.
commit_copy() {
  git init --quiet "$2"
  git -C "$2" --work-tree "$1" add --all
  git -C "$2" -c user.name=deferlab -c user.email= -c commit.gpgsign=false commit --quiet --message copy
}
