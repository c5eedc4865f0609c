#!/usr/bin/env bash
# Installs Touchline with the files of this folder. It starts nothing, and keeps any configuration that is already there.
set -euo pipefail

usage() {
  cat <<'EOF'
Usage: install.sh [--root DIR] NATIVE FULL CONFIG_XML

  NATIVE       the native build, whose path './run.sh native' prints
  FULL         a folder with the full build, for monitor, relay and venue
  CONFIG_XML   CME's list of channels
  --root DIR   install under this folder instead of /
EOF
}

fail() {
  echo "error: $2" >&2
  exit "$1"
}

root=
case ${1-} in
  --help | -h) usage && exit 0 ;;
  --root)
    (($# > 1)) || fail 2 "--root needs a folder."
    root=$(realpath -m "$2")
    shift 2
    ;;
esac
(($# == 3)) || fail 2 "give the native build, the full build and config.xml. See --help."
native=$1 full=$2 channels=$3 here=$(dirname "$(readlink -f "$0")")
[[ -f $native && -x $native ]] || fail 1 "$native is not a program. Give the path that './run.sh native' prints."
[[ -x $full/touchline ]] || fail 1 "$full holds no build. Make it with: dotnet publish src/Touchline.Cli -o $full"
[[ -f $channels ]] || fail 1 "$channels is not a file. Give the config.xml that CME publishes."
[[ -n $root ]] || ((EUID == 0)) || fail 1 "this needs root."

# keep SOURCE TARGET: a file that an operator may have edited is never replaced.
keep() {
  if [[ ! -e $root$2 ]]; then
    install -D -m 644 "$1" "$root$2"
  elif ! cmp -s "$1" "$root$2"; then
    echo "kept $root$2, which differs from $1" >&2
  fi
}

# Files are replaced and not overwritten, so running processes keep the old ones until they restart.
install -D -t "$root/opt/touchline" "$here/tune-nic.sh"
install "$native" "$root/opt/touchline/touchline"
rm -rf "$root/opt/touchline/full"
cp -r "$full" "$root/opt/touchline/full"
chmod -R a+rX "$root/opt/touchline/full"
install -D -m 644 "$channels" "$root/etc/touchline/config.xml"
install -D -m 644 "$here/touchline.sysusers" "$root/etc/sysusers.d/touchline.conf"
install -D -m 644 -t "$root/etc/systemd/system" "$here"/*.service
for name in touchline.toml runtime.env alerts.yml; do
  keep "$here/$name" "/etc/touchline/$name"
done
keep "$here/90-touchline.conf" /etc/sysctl.d/90-touchline.conf
keep "$here/grub.cfg" /etc/default/grub.d/touchline.cfg
systemd-sysusers ${root:+--root "$root"} "$root/etc/sysusers.d/touchline.conf"
