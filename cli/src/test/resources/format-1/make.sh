#!/usr/bin/env bash
# How the fixtures in this folder were made, by the release of commit 57df32e:
#
#   make.sh RELEASE/bin/lockstep
#
# ratis.zip and atomix.zip are data folders of one node, each with a snapshot and a log after it.
# lockstep.backup is of the same story. Users have such files too, so if a test cannot open them,
# mend the code and do not make them anew.
set -euo pipefail
lockstep=$(realpath "$1")
here=$(cd "$(dirname "$0")" && pwd)
models=$here/../../../../../config-model/src/test/resources/addresses
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill || true; rm -rf "$work"' EXIT
cd "$work"
export LOCKSTEP_TIMEOUT=2m LOCKSTEP_CACHE=$work/cache FIXTURE_PASSWORD=unused

# Starts a command in the background, and waits for a line of its output.
start() {
  : >output
  "$lockstep" "${@:2}" >>output 2>&1 &
  until grep -q "$1" output; do kill -0 $!; sleep 0.2; done
}

serve() {
  start 'serves gRPC' serve --data "$engine" --engine "$engine" --secret-env FIXTURE_ \
    --listen 127.0.0.1:0 --http 127.0.0.1:0 "$@"
  node=$!
  LOCKSTEP_ADDRESS=$(grep 'serves gRPC' output | grep -o '127.0.0.1:[0-9]*' | head -n 1)
  export LOCKSTEP_ADDRESS
}

stop() { kill "$1" && { wait "$1" || true; }; }
change() { "$lockstep" set --target '*' --comment "$@"; }

for engine in ratis atomix; do
  rm -f fleet.csv
  start Simulating simulate --count 2 --base-port 0 --models "$models" --inventory fleet.csv
  fleet=$!
  first=$(grep -o '127.0.0.1:[0-9]*' fleet.csv | sed -n 1p)
  second=$(grep -o '127.0.0.1:[0-9]*' fleet.csv | sed -n 2p)
  export LOCKSTEP_FLEET=$first

  serve --snapshot-every 5
  "$lockstep" model add addresses "$models"
  "$lockstep" device change device-1 --update '/neighbor[ip=2001:DB8::1]/note=by hand'
  "$lockstep" target add device-1 --device "$first" --model addresses --insecure --label site=ams
  "$lockstep" target add device-2 --device "$second" --model addresses --insecure --no-import
  change spellings --idempotency-key spellings \
    --update '/values={"v6": "2001:DB8::E", "mac": "00:1B:44:11:3A:B7", "prefix": "192.0.2.1/24"}' \
    --update '/resolver=[{"ip": "::9"}, {"ip": "::B", "port": 53}, {"ip": "::1"}]' \
    --update '/search=["Z.example", "a.example"]'
  change 'first spelling' --update '/neighbor[ip=2001:DB8:0::A]={"note": "first", "weight": 1}'
  change 'second spelling' \
    --update '/neighbor[ip=2001:db8::a]={"mac": "00:00:00:00:00:AA", "weight": 2}'
  change subtree --update '/neighbor[ip=::DEAD]/route=[{"prefix": "10.0.0.1/8"}]'
  change deletion --delete '/neighbor[ip=::DEAD]'
  stop "$node"

  serve
  change mistake --update /values/hex=0A:0B
  "$lockstep" rollback 7 --comment rollback
  "$lockstep" device refuse device-1 --times 1
  change refused --update /values/host=Refused.example && exit 1
  change overwrite --update /values/v6=2001:DB8::F
  "$lockstep" events --consumer audit --limit 2
  "$lockstep" device down device-2
  "$lockstep" set --target device-2 --comment waiting --wait committed \
    --update /values/host=Waiting.example
  stop "$fleet"
  # A node that opens the fixtures lacks this password, so it does not call the devices' old ports.
  for target in device-1 device-2; do
    "$lockstep" target update "$target" --device-username fixture \
      --device-password env:FIXTURE_PASSWORD
  done
  if [ "$engine" = ratis ]; then "$lockstep" cluster backup lockstep.backup; fi
  stop "$node"

  # Lock files name the machine.
  find "$engine" -name '*.lock' -delete
  jar --create --no-manifest --file "$here/$engine.zip" -C "$engine" .
done
cp lockstep.backup "$here"
