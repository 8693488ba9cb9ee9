#!/usr/bin/env bash
# check.sh WAY SOURCE BUILD CARGO_TARGET_DIR CARGO_PROFILE: gets the library in one way, then
# builds and runs a host.
set -euxo pipefail
way=$1 source=$2 build=$3 target_dir=$4 profile=$5
host=$source/tests/packaging/host

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

install_and_move() {
    cmake --install "$build" --prefix "$scratch/first"
    mv first "$1"
}

# needs_shared PROGRAM
needs_shared() {
    [[ $(readelf --dynamic "$1") == *'[libmeniscus.so.0]'* ]]
}

run_cmake_host() {
    cmake -S "$host" -B host "$@"
    cmake --build host
    for program in shared_host static_host cpp_host; do "host/$program"; done
    needs_shared host/shared_host
    if needs_shared host/static_host; then exit 1; fi
}

run_from_prefix() {
    run_cmake_host -DCMAKE_PREFIX_PATH="$1"
    grep -F "meniscus_DIR:PATH=$1/" host/CMakeCache.txt
    diff -r "$source/include" "$1/include" --exclude='*.mod' --exclude='*.f90'
}

moved_prefix() {
    install_and_move "moved prefix"
    run_from_prefix "$scratch/moved prefix"
    if grep -rIF -e "$source" -e "$build" -e "$scratch/first" "moved prefix"; then exit 1; fi
}

pkg_config() {
    install_and_move moved
    PKG_CONFIG_LIBDIR=$(find "$scratch/moved" -name pkgconfig)
    export PKG_CONFIG_LIBDIR
    cc "$host/host.c" -o shared_host $(pkg-config --cflags --libs meniscus)
    needs_shared shared_host
    LD_LIBRARY_PATH=$(pkg-config --variable=libdir meniscus) ./shared_host
    cc -static "$host/host.c" -o static_host $(pkg-config --static --cflags --libs meniscus)
    ./static_host | grep -F "meniscus $(pkg-config --modversion meniscus) gives"
}

# From a repository of the working tree, so that uncommitted changes are tested too.
fetch_content() {
    git init --quiet --initial-branch=main origin
    tar -C "$source" --exclude=.git --exclude=./target --exclude=./build --exclude-caches-all \
        --exclude-tag-all=CMakeCache.txt -c . | tar -C origin -x
    git -C origin add --all
    git -C origin -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
        commit --quiet --message "The working tree"
    # That the shared target folder is up to date is what lets the host backdate its clone.
    cmake --build "$build" --target meniscus_cargo
    run_cmake_host -DMENISCUS_URL="file://$scratch/origin" \
        -DMENISCUS_CARGO_TARGET_DIR="$target_dir" -DMENISCUS_CARGO_PROFILE="$profile"
}

cpack_archive() {
    cpack --config "$build/CPackConfig.cmake" -B "$scratch/packed"
    tar -xf packed/meniscus-*.tar.gz
    run_from_prefix "$scratch"/meniscus-*
}

# Cargo's own verification would overwrite the libraries in the shared target folder.
cargo_package() {
    cargo package --locked --allow-dirty --no-verify --manifest-path "$source/Cargo.toml" \
        --target-dir "$scratch/packed"
    tar -xmf packed/package/meniscus-*.crate
    cargo check --locked --manifest-path meniscus-*/Cargo.toml --target-dir "$target_dir"
}

"$way"
