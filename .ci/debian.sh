# shellcheck shell=bash
# Installs Debian's packages, or unpacks them into a cache where they must not replace what is installed.

cache=${CORRIE_CI_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/corrie-ci}
export CORRIE_CI_CACHE=$cache
mkdir -p "$cache"

step() { printf '\n==== %s (at %d s)\n' "$*" "$SECONDS"; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

install_packages() {
    if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | sort -u)" = installed ]; then return; fi
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=600 "$@" >/dev/null
}

# `cached NAME COMMAND...` runs the command in the empty folder $cache/NAME, unless it has succeeded there before.
cached() {
    local folder=$cache/$1
    shift
    (
        flock 9
        if [ -e "$folder/.complete" ]; then exit; fi
        rm -rf "$folder"
        mkdir -p "$folder"
        cd "$folder" || exit
        "$@" >&2
        touch .complete
    ) 9>"$folder.lock"
}

# apt-get with sources and backports, from the machine's own mirrors but with lists of its own.
private_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$cache/apt/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State::Lists="$cache/apt/lists" -o Dir::Cache="$cache/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}

update_private_apt() {
    local release mirror security key='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
    release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    # shellcheck disable=SC2016 # The placeholder is apt's.
    mirror_of() { apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $1" | sed -n 1p; }
    mirror=$(mirror_of "$release") security=$(mirror_of "$release-security")
    mkdir -p "$cache/apt/lists/partial"
    cat >"$cache/apt/sources.list" <<END
deb $key $mirror $release main
deb-src $key $mirror $release main
deb $key $mirror $release-backports main
deb $key $security $release-security main
END
    private_apt update
}

# Unpacks packages into the current folder. PACKAGE/SUITE picks a suite.
unpack_packages() {
    (flock 8 && update_private_apt && private_apt download "$@") 8>"$cache/apt.lock"
    for archive in ./*.deb; do dpkg -x "$archive" . && rm "$archive"; done
}

# Unpacks a source package, with Debian's patches, as ./source.
unpack_source() {
    (flock 8 && update_private_apt && private_apt source --download-only "$1") 8>"$cache/apt.lock"
    dpkg-source --no-check -x ./*.dsc source >/dev/null
}
