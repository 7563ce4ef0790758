# System packages: sourced by setup.sh, which gives `wanted`, `say` and `fail`.

find_python() {
  local name
  for name in ${PYTHON:-python3 python3.13 python3.12 python3.11 python3.14 /usr/bin/python3}; do
    # Debian ships venv's ensurepip as a package of its own.
    if "$name" -c 'import sys, ensurepip, venv; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  return 1
}

has_postgis() {
  [ -z "${PIPEWARDEN_POSTGRES_BIN:-}" ] || return 0
  local server shared
  for server in /usr/lib/postgresql/*/bin/postgres /usr/pgsql-*/bin/postgres \
    /opt/homebrew/opt/postgresql*/bin/postgres /usr/local/opt/postgresql*/bin/postgres \
    /Applications/Postgres.app/Contents/Versions/*/bin/postgres "$(command -v postgres || true)"; do
    [ -x "$server" ] || continue
    shared=$("${server%/*}/pg_config" --sharedir 2>/dev/null) || continue
    [ ! -e "$shared/extension/postgis.control" ] || return 0
  done
  return 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_get() {
  # Not a `step`, which a signal would kill: a half-run dpkg needs repair by hand.
  as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 LC_ALL=C.UTF-8 \
    apt-get -q -y -o DPkg::Lock::Timeout=300 "$@"
}

apt_candidate() {
  LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p'
}

# Ubuntu's package only wraps a snap.
apt_has_chromium() {
  [ "$(uname -s)" = Linux ] && command -v apt-get >/dev/null && ! grep -qsi ubuntu /etc/os-release
}

# The version of an installed server for which there is a PostGIS, or else the distribution's own.
apt_postgres_major() {
  local server major
  for server in /usr/lib/postgresql/*/bin/postgres; do
    major=${server#/usr/lib/postgresql/}
    major=${major%%/*}
    if [ -x "$server" ] && [ "$major" -ge 14 ] && [ -n "$(apt_candidate "postgresql-$major-postgis-3")" ]; then
      echo "$major"
      return
    fi
  done
  apt_candidate postgresql | sed 's/[^0-9].*//'
}

install_with_apt() {
  local packages=() peer major="" no_cluster=/etc/postgresql-common/createcluster.d/pipewarden.conf status=0
  apt_get update || say "Some package lists could not be updated; going on with the others."
  if [ -n "$needs_python" ]; then
    if dpkg --compare-versions "$(apt_candidate python3)" ge 3.11; then
      packages+=(python3-venv)
    else
      packages+=(python3.11-venv)
    fi
  fi
  [ -z "$needs_chromium" ] || packages+=(chromium)
  for peer in ${needs_peers//,/}; do
    [ -z "$(apt_candidate "$peer")" ] || packages+=("$peer")
  done
  if [ -n "$needs_postgis" ]; then
    major=$(apt_postgres_major)
    [ -n "$major" ] || fail "apt offers no PostgreSQL. Check the network and the package sources."
    packages+=("postgresql-$major" "postgresql-$major-postgis-3" "postgresql-$major-postgis-3-scripts")
    # The package would otherwise create a system cluster, and start it now and at every boot.
    as_root mkdir -p -m 755 /etc/postgresql-common "${no_cluster%/*}"
    as_root sh -c "umask 022; echo 'create_main_cluster = false' > $no_cluster"
  fi
  apt_get install --no-install-recommends --no-upgrade "${packages[@]}" || status=$?
  # The tests start a broker of their own.
  [[ $needs_peers != *mosquitto* ]] || as_root systemctl disable --now mosquitto >/dev/null 2>&1 || true
  [ -z "$major" ] || as_root rm -f "$no_cluster"
  [ "$status" = 0 ] || fail "apt could not install ${packages[*]}."
}

install_with_homebrew() {
  [ -z "$needs_python" ] || brew install python@3.13
  if [ -n "$needs_postgis" ]; then
    # The formula is built for particular servers, and installs none of them itself.
    local server
    server=$(brew deps --include-build --direct postgis | grep '^postgresql@' | sort | tail -n 1) ||
      fail "Homebrew names no PostgreSQL for its postgis formula. Install both by hand."
    brew install "$server" postgis
  fi
}

install_system_packages() {
  local needs_python="" needs_postgis="" needs_chromium="" needs_peers="" peer missing
  venv_works || find_python >/dev/null || needs_python=", Python 3.11 or newer with venv"
  if [ -n "$needs_python" ] && [ -n "${PYTHON:-}" ]; then
    fail "PYTHON=$PYTHON is not Python 3.11 or newer with venv."
  fi
  if wanted database && ! has_postgis; then needs_postgis=", PostgreSQL with PostGIS"; fi
  if wanted browser && [ -z "${PIPEWARDEN_CHROMIUM:-}" ] && apt_has_chromium; then
    command -v chromium >/dev/null || command -v google-chrome >/dev/null || needs_chromium=", Chromium"
  fi
  # Peers for tests and benchmarks, which skip them where they are absent.
  if wanted peers && grep -qs '^ID=debian' /etc/os-release; then
    for peer in scram mosquitto; do
      PATH=$PATH:/usr/sbin command -v $peer >/dev/null || needs_peers+=", $peer"
    done
  fi
  missing=$needs_python$needs_postgis$needs_chromium$needs_peers
  missing=${missing#, }
  [ -n "$missing" ] || return 0

  if [ "$(uname -s)" = Darwin ]; then
    command -v brew >/dev/null || fail "Missing: $missing. Install that, or Homebrew (brew.sh), and try again."
    say "Installing with Homebrew: $missing"
    install_with_homebrew
  elif ! command -v apt-get >/dev/null; then
    fail "Missing: $missing. Install that with this system's package manager, and try again."
  elif [ "$(id -u)" = 0 ]; then
    say "Installing system packages with apt: $missing"
    install_with_apt
  else
    say "Installing system packages with sudo and apt: $missing"
    if ! command -v sudo >/dev/null || ! sudo true; then
      fail "Missing: $missing. Installing that needs root or sudo."
    fi
    install_with_apt
  fi
}
