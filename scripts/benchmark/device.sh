#!/bin/sh
# Times the programs in this folder: ./run [ROUNDS] >log. `scripts/bench --report log` reads the log.
# It keeps to what Android's shell has. LAUNCHER is a command to put before each program.
set -eu
cd "$(dirname "$0")"
rounds=${1:-5}
builds=$(cat builds)

echo "setting Machine $(uname -srm)"
echo "setting Compiler $(cat compiler)"
while read -r study size kind nodes order repeats; do
  echo "$study/$kind, $nodes nodes, $order" >&2
  round=0
  while [ $((round += 1)) -le "$rounds" ]; do
    for build in $builds; do
      output=$(${LAUNCHER:-} "./$study-$build" "$kind" "$nodes" "$order" "$repeats" 2>&1) || {
        echo "$study-$build failed: $output" >&2
        exit 1
      }
      echo "run $study/$kind $size $nodes $order $build $(echo "$output" | tr '\n' ' ')"
    done
    # Each build takes its turn to go first.
    case $builds in *" "*) builds="${builds#* } ${builds%% *}" ;; esac
  done
done <plan
