#!/usr/bin/env bash
# `make check-install`: installs the last commit with pip, and runs it away from the checkout.
# Usage: check_install.sh [WHEEL]   With a wheel, that is installed in place of the commit.
# Root runs it as `nobody`, who has no home, so PYTHON must be one that any user can run.
set -euo pipefail
source=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."

place=$(mktemp -d)
trap 'chmod -R u+w "$place"; rm -rf "$place"' EXIT
chmod 755 "$place"
umask 022
"${PYTHON:-python3}" -m venv "$place/venv"
"$place/venv/bin/pip" install --quiet --disable-pip-version-check --constraint requirements.lock \
  "${source:-git+file://$PWD}"
cp scripts/check_installed.py "$place"
git ls-files backend/pipewarden | sed 's|^backend/pipewarden/||' >"$place/expected"
chmod -R a-w "$place/venv"
mkdir "$place/work"

as_user=()
if [ "$(id -u)" = 0 ]; then
  chown nobody "$place/work"
  as_user=(runuser -u nobody --)
fi
cd "$place/work"
${as_user[@]+"${as_user[@]}"} env -i PATH=/usr/bin:/bin HOME="$place/venv" TMPDIR="$place/work" \
  "$place/venv/bin/python" ../check_installed.py ../expected
