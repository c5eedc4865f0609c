#!/usr/bin/env bash
# ./run.sh         the demo: a live view on a terminal, otherwise a short account
# ./run.sh test    the tests
# ./run.sh bench   the benchmarks
# ./run.sh native  builds the tick processor ahead of time for this processor, and prints its path
# Any other arguments go to touchline.
set -euo pipefail

root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

if ! dotnet=$(command -v dotnet); then
  echo "error: dotnet is not on the PATH. Install the .NET 10 SDK." >&2
  exit 1
fi
DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$dotnet")")}
export DOTNET_ROOT

# refresh NAME: runs build_NAME, unless no source has changed since it last succeeded.
refresh() {
  local stamp=$root/artifacts/$1.stamp sources=("$root/src" "$root/native-config" "$root"/Directory.*)
  [[ $1 != benchmarks && $1 != worker ]] || sources+=("$root/perf")
  mkdir -p "$root/artifacts"
  (
    flock 9
    if [[ -e $stamp && -z $(find "${sources[@]}" -newer "$stamp" -print -quit) ]]; then
      exit 0
    fi
    echo "Building $1..." >&2
    touch "$stamp.new"
    if ! "build_$1" -c Release -p:RunAnalyzers=false -v quiet </dev/null >"$stamp.log" 2>&1 9>&-; then
      cat "$stamp.log" >&2
      exit 1
    fi
    mv "$stamp.new" "$stamp"
  ) 9>"$root/artifacts/build.lock"
}

# ReadyToRun code spares each command a second of compiling. Where its compiler cannot be had, the program runs without.
build_touchline() {
  local publish=(dotnet publish "$root/src/Touchline.Cli" -o "$root/artifacts/touchline" "$@")
  "${publish[@]}" --use-current-runtime --no-self-contained -p:PublishReadyToRun=true || "${publish[@]}"
}

build_native() {
  if ! command -v clang >/dev/null && ! command -v gcc >/dev/null; then
    echo "error: a native build needs a linker. Install clang or gcc."
    return 1
  fi
  dotnet publish "$root/src/Touchline.Cli" -o "$root/artifacts/native" --use-current-runtime -p:PublishAot=true "$@"
}

build_benchmarks() {
  dotnet build "$root/perf/Touchline.Benchmarks" "$@"
}

# The part of the benchmarks that times library code, compiled as the native build is.
build_worker() {
  dotnet publish "$root/perf/Touchline.Benchmarks" -o "$root/artifacts/worker" --use-current-runtime -p:PublishAot=true "$@"
}

case ${1-} in
  test)
    shift
    cd "$root"
    exec dotnet test LowLatency.sln -c Release "$@"
    ;;
  bench)
    shift
    if [[ ${TOUCHLINE-} ]]; then
      measured=$TOUCHLINE
    elif refresh native; then
      measured=$root/artifacts/native/touchline
    else
      echo "warning: the native build failed, so the ordinary one is measured." >&2
      refresh touchline
      measured=$root/artifacts/touchline/touchline
    fi
    if [[ -z ${TOUCHLINE_WORKER-} ]]; then
      if refresh worker; then
        export TOUCHLINE_WORKER=$root/artifacts/worker/Touchline.Benchmarks
      else
        echo "warning: the native worker failed to build, so library code is measured under the JIT." >&2
      fi
    fi
    refresh benchmarks
    TOUCHLINE=$measured exec "$root/artifacts/bin/Touchline.Benchmarks/release/Touchline.Benchmarks" "$@"
    ;;
  native)
    refresh native
    echo "$root/artifacts/native/touchline"
    ;;
  *)
    refresh touchline
    (($#)) || [[ -t 1 ]] || set -- demo --brief
    exec "$root/artifacts/touchline/touchline" "${@:-demo}"
    ;;
esac
