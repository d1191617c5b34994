# shellcheck shell=bash
# Sourced by the scripts in tools/: installs the packages that they lack, and builds the programs.

SOURCE_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# What it takes to build the programs and to mount.
# shellcheck disable=SC2034
BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkg-config libfuse3-dev libicu-dev uthash-dev
    zlib1g-dev libbz2-dev libdeflate-dev libzip-dev libcsv-dev libyajl-dev libsqlite3-dev
    libxxhash-dev fuse3)

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "${0##*/}: this needs root, and there is no sudo: $*" >&2
        return 1
    fi
}

is_debian() {
    command -v dpkg-query >/dev/null && command -v apt-get >/dev/null
}

is_installed() {
    dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# A container may have systemctl without it. A mask made there would create the folder that tells.
is_systemd_running() {
    [[ -d /run/systemd/system ]]
}

# Debian starts the servers that it installs, and again at each boot. The tests run a confined NFS
# server of their own, so those that arrive with the given packages are held back and left off.
install_without_servers() {
    local units=() status=0
    if [[ " $* " == *" nfs-ganesha"* ]]; then
        is_installed rpcbind || units+=(rpcbind.service rpcbind.socket)
        is_installed nfs-ganesha || units+=(nfs-ganesha.service nfs-ganesha-lock.service)
    fi
    local masked=false
    if ((${#units[@]})) && is_systemd_running; then
        masked=true
        as_root systemctl --quiet mask --runtime "${units[@]}" || return
    fi
    # Other init systems start no server in run level 1.
    as_root env DEBIAN_FRONTEND=noninteractive RUNLEVEL=1 \
        apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "$@" || status=$?
    if $masked; then
        as_root systemctl --quiet unmask --runtime "${units[@]}" || status=$?
    fi
    if ((${#units[@]})) && command -v systemctl >/dev/null; then
        as_root systemctl --quiet disable "${units[@]}" || status=$?
    else
        local unit
        for unit in "${units[@]}"; do
            if [[ -x /etc/init.d/${unit%.service} ]]; then
                as_root update-rc.d "${unit%.service}" disable || status=$?
            fi
        done
    fi
    return "$status"
}

# install_packages PACKAGE...: installs those that are missing. Elsewhere than Debian, names them.
install_packages() {
    if ! is_debian; then
        echo "${0##*/}: this system has no apt. It needs what Debian calls: $*" >&2
        return 0
    fi
    local package missing=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    # One broken source fails the update, though the others may have all that is needed.
    as_root apt-get update -qq >&2 || true
    if ! install_without_servers "${missing[@]}" >&2; then
        echo "${0##*/}: could not install these packages: ${missing[*]}" >&2
        return 1
    fi
}

# configure_build FOLDER [MESON_OPTION...]: sets up a build folder, unless that has been done.
configure_build() {
    [[ -f $1/build.ninja ]] || meson setup "$1" "$SOURCE_DIR" "${@:2}"
}

# build_programs [FOLDER [MESON_OPTION...]]: builds the three programs, silently unless that fails,
# and puts them first on PATH. The folder is $XLATFS_BUILD by default, or else build/.
build_programs() {
    local folder=${1:-${XLATFS_BUILD:-$SOURCE_DIR/build}} log
    if ! log=$(configure_build "$folder" "${@:2}" 2>&1 &&
        ninja -C "$folder" fs/xlatfs tools/xlat/xlat tools/vmsname/vmsname 2>&1); then
        printf '%s\n%s: the build failed\n' "$log" "${0##*/}" >&2
        return 1
    fi
    folder=$(cd "$folder" && pwd)
    PATH=$folder/fs:$folder/tools/xlat:$folder/tools/vmsname:$PATH
}
