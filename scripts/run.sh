#!/usr/bin/env bash
# `make run`: set up, then run the demo.  Usage: run.sh TARGET_FILE [OPTION of `pipewarden up`]...
#
# make passes SIGTERM on to its recipe, but not a SIGINT or SIGHUP sent to make alone. It does delete
# the recipe's target on those, so a target file that vanishes is a request to stop.
set -euo pipefail
cd "$(dirname "$0")/.."

target=$1
shift
child=""

stop() {
  trap '' INT TERM HUP
  rm -f "$target"
  if [ -n "$child" ]; then
    kill -TERM "$child" 2>/dev/null || true
    wait "$child" || true
  fi
}

supervised() {
  # A background command would otherwise ignore Ctrl-C, and have no standard input.
  (trap - INT && exec "$@") <&0 &
  child=$!
  while kill -0 "$child" 2>/dev/null; do
    if [ ! -e "$target" ] || ! kill -0 "$PPID" 2>/dev/null; then exit 0; fi
    sleep 0.2 || true
  done
  local ended=$child
  child=""
  wait "$ended"
}

trap stop EXIT
trap 'exit 0' INT TERM HUP
touch "$target"

if [ -n "${DATABASE_URL:-}" ]; then
  supervised bash scripts/setup.sh web
else
  supervised bash scripts/setup.sh database web
fi
supervised .venv/bin/pipewarden up --demo "$@"
