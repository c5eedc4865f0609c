#!/usr/bin/env bash
# Records a small journal of the current format, and its events, in a folder beside this script: ./record.sh v2
# The folder of a released format is never recorded again.
set -euo pipefail
name=${1:?Name the folder, such as v2.}
cd "$(dirname "$0")"
touchline=${TOUCHLINE:-../../../../run.sh}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Two minutes of made-up ticks: EUR/USD falls through its brackets' floors, and crude rises.
awk 'BEGIN {
  print "time,symbol,bid,ask,price"
  for (i = 0; i < 240; i++) {
    time = sprintf("2020-09-14T14:%02d:%04.1fZ", i / 120, i % 120 / 2 + 0.1)
    printf "%s,EUR/USD,%.5f,%.5f,\n", time, 1.187 - i * 0.00005, 1.1871 - i * 0.00005
    printf "%s,CLV0,,,%.2f\n", time, 37.2 + i % 7 * 0.01 + i * 0.002
  }
}' >"$work/ticks.csv"

# run_until SIGNAL FEED-FLAG...: runs the processor while some packets are fed, and ends it with a signal.
run_until() {
  local signal=$1 id
  shift
  : >"$work/log"
  "$touchline" run --listen 127.0.0.1:0 --clock feed --warm-up 0 --wait block --only EUR/USD,CL \
    --journal "$work/journal" --journal-segment 1MiB >/dev/null 2>>"$work/log" &
  id=$!
  until grep -q listening "$work/log"; do kill -0 "$id" && sleep 0.1; done
  "$touchline" feed "$work/ticks.csv" --channel 0 --speed max --to "$(grep -o '127.0.0.1:[0-9]*' "$work/log")" "$@"
  sleep 1
  kill "-$signal" "$id"
  wait "$id" || [[ $signal == KILL ]]
}

# A clean stop, lost packets, and a kill.
run_until TERM --until-packet 50
run_until KILL --from-packet 55

rm -rf "./$name"
mkdir "$name"
for segment in "$work"/journal/*.journal; do gzip -9nc "$segment" >"$name/${segment##*/}.gz"; done
"$touchline" events "$work/journal" | gzip -9n >"$name/events.jsonl.gz"
