#!/usr/bin/env bash
# Installs what is missing, and nothing twice.  Usage: setup.sh [database] [browser] [peers] [node] [web] [uv]
# The Python environment is always set up. Written for bash 3.2, which macOS ships.
set -euo pipefail
cd "$(dirname "$0")/.."

parts=" $* "
stamps=.venv/stamps
child=""
export PATH="$PWD/.venv/bin:$PATH"

wanted() { [[ $parts == *" $1 "* ]]; }
say() { echo "==> $*" >&2; }
fail() {
  echo "Error: $*" >&2
  exit 1
}

# A long command runs in a process group of its own, so that a signal ends all of it at once.
step() {
  set -m
  "$@" </dev/null >&2 &
  child=$!
  set +m
  wait "$child" || fail "This failed, for the reason above: $*"
  child=""
}
trap '[ -z "$child" ] || { kill -TERM -- "-$child"; wait "$child"; } 2>/dev/null || true; exit 130' INT TERM HUP

# Stamps hold checksums, because a checkout or a copy changes the times of files.
is_current() { [ "$(cat "$stamps/$1" 2>/dev/null)" = "$2" ]; }
stamp() { mkdir -p "$stamps" && echo "$2" >"$stamps/$1"; }

# An environment's scripts name its place, so one that was moved or copied is of no use.
venv_works() {
  [ -x .venv/bin/pip ] && .venv/bin/python -c '' 2>/dev/null &&
    { [ ! -e "$stamps/place" ] || is_current place "$(pwd -P)"; }
}

pip_install() {
  step .venv/bin/python -m pip install --quiet --disable-pip-version-check "$@"
}

create_venv() {
  local python
  if ! venv_works; then
    rm -rf .venv
    hash -r
    python=$(find_python) || fail "Python 3.11 or newer with venv was not found. Name one in PYTHON."
    step "$python" -m venv .venv
  fi
  stamp place "$(pwd -P)"
}

install_python_packages() {
  local sum
  sum=$(cat pyproject.toml requirements.lock | cksum)
  if ! is_current python "$sum" || [ ! -x .venv/bin/pipewarden ]; then
    say "Installing Python packages and Node into .venv (a minute or two)"
    rm -f "$stamps/python"
    pip_install --constraint requirements.lock --editable '.[dev]'
    stamp python "$sum"
  fi
}

install_browser() {
  local sum
  sum=$(cksum <requirements.lock)
  if is_current browser "$sum" ||
    .venv/bin/python -c 'from tests.support.browser import find_chromium; exit(not find_chromium())'; then
    return
  fi
  say "Downloading Playwright's Chromium; the system libraries that it needs may ask for sudo"
  if command -v apt-get >/dev/null; then
    .venv/bin/python -m playwright install-deps chromium || fail "Chromium's libraries could not be installed."
  fi
  step .venv/bin/python -m playwright install --only-shell chromium
  stamp browser "$sum"
}

npm_in_frontend() { cd frontend && npm --no-update-notifier "$@"; }

install_node_packages() {
  local sum
  sum=$(cat frontend/package.json frontend/package-lock.json | cksum)
  if is_current node "$sum" && [ -d frontend/node_modules ]; then return; fi
  say "Installing the front end's packages"
  rm -f "$stamps/node"
  # npm writes this file last. A finished install is updated in place, and any other begun afresh.
  if [ -e frontend/node_modules/.package-lock.json ]; then
    step npm_in_frontend install --no-save --loglevel=error
  else
    step npm_in_frontend ci --loglevel=error
  fi
  stamp node "$sum"
}

build_front_end() {
  local sum web_dir=${PIPEWARDEN_WEB_DIR:-backend/pipewarden/server/web}
  sum=$(find frontend -name node_modules -prune -o -type f ! -name '*.tsbuildinfo' ! -name .DS_Store \
    -exec cksum {} + | LC_ALL=C sort | cksum)
  if is_current web "$sum" && [ -e "$web_dir/index.html" ]; then
    return
  fi
  say "Building the front end"
  rm -f "$stamps/web"
  step npm_in_frontend run --silent build -- --logLevel warn
  step .venv/bin/python -m servestatic.compress --quiet "$web_dir"
  stamp web "$sum"
}

source scripts/system.sh
install_system_packages
create_venv
if wanted uv; then
  # The lock may be out of step with pyproject.toml here, so nothing is installed from it.
  [ -x .venv/bin/uv ] || pip_install uv
  exit
fi
install_python_packages
# As pip does for a wheel. Where Python is told not to write bytecode, each process would compile it all.
step .venv/bin/python -m compileall -q backend/pipewarden
if wanted browser; then install_browser; fi
if wanted node || wanted web; then install_node_packages; fi
if wanted web; then build_front_end; fi
