#!/usr/bin/env bash
# Sets up the feed's network card and its interrupts. It lasts until the next boot.
set -euo pipefail

usage() {
  cat <<'EOF'
Usage: tune-nic.sh [--dry-run] INTERFACE CORE

  INTERFACE   the card that receives market data
  CORE        the core for its interrupts: near the feed stage's core, and not one that a stage spins on
  --dry-run   print the commands and change nothing
EOF
}

fail() {
  echo "error: $2" >&2
  exit "$1"
}

dry_run=false
arguments=()
for argument in "$@"; do
  case $argument in
    --dry-run | -n) dry_run=true ;;
    --help | -h) usage && exit 0 ;;
    -*) fail 2 "'$argument' is not understood. See --help." ;;
    *) arguments+=("$argument") ;;
  esac
done
((${#arguments[@]} == 2)) || fail 2 "give an interface and a core. See --help."
interface=${arguments[0]} core=${arguments[1]}
[[ $interface != */* && -e /sys/class/net/$interface/ifindex ]] || fail 1 "this host has no interface '$interface'. See: ip link"
[[ $core =~ ^[0-9]+$ && -d /sys/devices/system/cpu/cpu$core ]] || fail 1 "this host has no core '$core'. See: lscpu"
$dry_run || ((EUID == 0)) || fail 1 "this needs root. With --dry-run it shows what it would do."

refused=0

# step REASON COMMAND...: cards differ in what they support, so one refusal does not stop the rest.
step() {
  echo "# $1"
  shift
  local word words=()
  for word in "$@"; do
    if [[ $word == *' '* ]]; then words+=("${word@Q}"); else words+=("$word"); fi
  done
  echo "${words[*]}"
  $dry_run || "$@" || refused=$((refused + 1))
}

step "irqbalance would move the interrupts again." systemctl disable --now irqbalance
step "Interrupt for each packet, and not after a delay." ethtool --coalesce "$interface" adaptive-rx off rx-usecs 0
step "Merging packets holds the first one back." ethtool --features "$interface" gro off lro off
step "A pause frame would stall the exchange's switch port." ethtool --pause "$interface" autoneg off rx off tx off
step "The reverse-path filter silently drops multicast from senders without a route." sysctl "net/ipv4/conf/$interface/rp_filter=0"

largest_ring=$(ethtool --show-ring "$interface" 2>/dev/null | awk '$1 == "RX:" { print $2; exit }' || true)
if [[ $largest_ring =~ ^[0-9]+$ ]]; then
  step "The card's largest ring absorbs a burst." ethtool --set-ring "$interface" rx "$largest_ring"
fi

shopt -s nullglob
for interrupt in "/sys/class/net/$interface/device/msi_irqs/"*; do
  step "Keep interrupt ${interrupt##*/} off the stages' cores." sh -c "echo $core > /proc/irq/${interrupt##*/}/smp_affinity_list"
done

((refused == 0)) || fail 1 "$refused steps were refused. See their messages above."
