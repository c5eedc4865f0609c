#!/usr/bin/env bash
# fuzz.sh [SECONDS [TARGET...]]: runs AFL++ on each target in turn, by default on all for ten minutes each.
# Needs afl-fuzz (Debian's afl++). Findings stay in artifacts/fuzz/TARGET, and make the exit status 1.
set -euo pipefail
cd "$(dirname "$0")/../.."
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

seconds=${1:-600}
work=$PWD/artifacts/fuzz
mkdir -p "$work"
bin=$(mktemp -d "$work/bin.XXXXXX")
trap 'rm -rf "$bin"' EXIT

# Several of these scripts may run at once. Each instruments its own copy of the build.
(
  flock 9
  [[ -x $work/tools/sharpfuzz ]] || dotnet tool install SharpFuzz.CommandLine --version 2.3.0 --tool-path "$work/tools" >&2
  dotnet build tests/Touchline.Fuzz -c Release -p:RunAnalyzers=false -v quiet >&2 9>&-
  cp -r artifacts/bin/Touchline.Fuzz/release "$bin/plain"
) 9>"$work/build.lock"
cp -r "$bin/plain" "$bin/traced"
for library in Market Feeds Engine Files Journal Client Venue Offline Operations Gateway; do
  DOTNET_ROLL_FORWARD=Major "$work/tools/sharpfuzz" "$bin/traced/Touchline.$library.dll"
done

targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(dotnet "$bin/plain/Touchline.Fuzz.dll" list)

# statistic TARGET NAME
statistic() { awk -v name="$2" '$1 == name { print $3 }' "$work/$1/default/fuzzer_stats"; }

status=0
for target in "${targets[@]}"; do
  mkdir -p "$bin/$target"
  rm -rf "${work:?}/$target"
  dotnet "$bin/plain/Touchline.Fuzz.dll" seed "$target" "$bin/$target"

  # With the heap capped at 512 MiB, unbounded memory is a crash. An input that takes 20 seconds is a hang.
  DOTNET_GCHeapHardLimit=0x20000000 AFL_SKIP_BIN_CHECK=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1 AFL_FAST_CAL=1 \
    afl-fuzz -i "$bin/$target" -o "$work/$target" -V "$seconds" -t 20000 -m none -G 65536 \
    -- dotnet "$bin/traced/Touchline.Fuzz.dll" afl "$target" >"$work/$target.log" 2>&1 || { tail "$work/$target.log" >&2; exit 1; }

  crashes=$(statistic "$target" saved_crashes)
  hangs=$(statistic "$target" saved_hangs)
  echo "$target: $(statistic "$target" execs_done) runs, $(statistic "$target" corpus_count) paths, $crashes crashes, $hangs hangs"
  ((crashes + hangs == 0)) || status=1
done
exit "$status"
