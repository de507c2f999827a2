# shellcheck shell=bash
# Debian roots and copies of the source, kept between runs in $EPAPERD_SYSTEM_CACHE.

set -euo pipefail

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${EPAPERD_SYSTEM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/epaperd-system-tests}
jobs=${JOBS:-$(nproc)}

step() { printf '== %s\n' "$*"; }

die() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
	exit 1
}

# need PROGRAM:PACKAGE...
need() {
	local item
	for item; do
		command -v "${item%%:*}" >/dev/null ||
			die "${item%%:*} is missing; apt install ${item#*:}"
	done
}

debian_mirror() {
	local mirror=${DEBIAN_MIRROR:-}
	# shellcheck disable=SC2016 # apt expands it
	[ -n "$mirror" ] ||
		mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	[ -n "$mirror" ] || die "apt knows no Debian mirror; run apt-get update, or set DEBIAN_MIRROR"
	echo "$mirror"
}

# use_root NAME SUITE: sets $root, makes it unless it is cached, and locks it until the script ends.
use_root() {
	[ "$(id -u)" = 0 ] || die "needs root, for chroot"
	need mmdebstrap:mmdebstrap rsync:rsync git:git
	root=$cache/$1
	mkdir -p "$cache"
	local lock mirror
	exec {lock}>"$root.lock"
	flock "$lock"
	[ ! -d "$root" ] || return 0

	step "making a Debian $2 root in $root"
	mirror=$(debian_mirror)
	rm -rf --one-file-system "$root.new"
	mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io \
		--aptopt='APT::Install-Recommends "false"' "$2" "$root.new" "deb $mirror $2 main"
	printf '#!/bin/sh\nexit 101\n' >"$root.new/usr/sbin/policy-rc.d"
	chmod +x "$root.new/usr/sbin/policy-rc.d"
	mv "$root.new" "$root"
}

# in_root COMMAND: runs a shell command in $root. Its mounts and processes end with it.
in_root() {
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --mount --pid --fork --kill-child sh -ec '
		mount -t proc proc "$0/proc"
		mount --rbind /dev "$0/dev"
		if [ -d "$1/../shared" ] && [ -d "$0/work" ]; then
			mkdir -p "$0/work/shared"
			mount --bind -o ro "$1/../shared" "$0/work/shared"
		fi
		exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
			PATH=/usr/lib/ccache:/usr/sbin:/usr/bin:/sbin:/bin bash -ec "$2; exit"
	' "$root" "$source_dir" "$1"
}

# root_apt ARGUMENT...: runs apt-get in $root, unless it already ran with these arguments.
root_apt() {
	local stamp
	stamp=$root/var/lib/apt/done-$(echo "$*" | md5sum | cut -c1-16)
	[ ! -e "$stamp" ] || return 0
	step "apt-get $1 in $root"
	cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
	in_root "apt-get -q update; apt-get -qy ${*@Q}; apt-get clean" >"$root.apt.log" 2>&1 || {
		tail -n 30 "$root.apt.log" >&2
		die "apt-get failed"
	}
	touch "$stamp"
}

# listed_packages GROUP: the packages of that group in scripts/packages.txt.
listed_packages() {
	sed -n "s/^$1 //p" "$source_dir/scripts/packages.txt" | tr -s ' ' '\n' | sort -u
}

# copy_source DIRECTORY: the files that git tracks or would, as they are now. An unchanged file keeps
# its time, so that make rebuilds little.
copy_source() {
	local stage
	stage=$(mktemp -d)
	git -C "$source_dir" ls-files -z --cached --others --exclude-standard |
		rsync -a --from0 --files-from=- --ignore-missing-args "$source_dir/" "$stage/"
	chmod 755 "$stage"
	mkdir -p "$1"
	rsync -rlp --checksum --delete --filter=':- .gitignore' "$stage/" "$1/"
	rm -rf "$stage"
}

# check_in_root CONFIGURE_ARGUMENT...: builds the source in $root and runs `make check` there.
check_in_root() {
	copy_source "$root/work/epaperd"
	step "building"
	in_root "cd /work/epaperd; autoreconf -i; mkdir -p ../build; cd ../build
		../epaperd/configure -q --enable-strict ${*@Q}
		make -s -j$jobs check-programs >/dev/null"
	step "testing; the logs are in $root/work/build"
	local pytest_options=${PYTEST_ADDOPTS:-}
	in_root "cd /work/build; export PYTEST_ADDOPTS=${pytest_options@Q}
		make -s -j$jobs check ${TESTS:+TESTS=${TESTS@Q}} ||
		{ cat test-suite.log; exit 1; }
		[ ! -e tests/e2e/run.log ] || tail -n 2 tests/e2e/run.log"
}
