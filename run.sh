#!/usr/bin/env bash
# ./run.sh         the demo
# ./run.sh test    the tests
# ./run.sh bench   the benchmarks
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

# build PROJECT FOLDER...: builds the project if a file in the folders has changed since it was last built.
build() {
  local project=$1 stamp log
  shift
  stamp=$root/artifacts/$(basename "$project").stamp
  log=$stamp.log
  mkdir -p "$root/artifacts"
  (
    flock 9
    if [[ -e $stamp && -z $(find "$@" "$root"/Directory.* -newer "$stamp" -print -quit) ]]; then
      exit 0
    fi
    echo "Building $(basename "$project")..." >&2
    touch "$stamp.new"
    if ! dotnet build "$project" -c Release -p:RunAnalyzers=false -v quiet </dev/null >"$log" 2>&1 9>&-; then
      cat "$log" >&2
      exit 1
    fi
    mv "$stamp.new" "$stamp"
  ) 9>"$root/artifacts/build.lock"
}

case ${1-} in
  test)
    shift
    cd "$root"
    exec dotnet test LowLatency.sln -c Release "$@"
    ;;
  bench)
    shift
    build "$root/src/Touchline.Cli" "$root/src" "$root/native-config"
    build "$root/perf/Touchline.Benchmarks" "$root/src" "$root/perf"
    exec "$root/artifacts/bin/Touchline.Benchmarks/release/Touchline.Benchmarks" "$@"
    ;;
  *)
    build "$root/src/Touchline.Cli" "$root/src" "$root/native-config"
    exec "$root/artifacts/bin/Touchline.Cli/release/touchline" "${@:-demo}"
    ;;
esac
