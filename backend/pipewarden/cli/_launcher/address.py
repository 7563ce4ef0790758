"""Where the web server listens."""

import errno
import http.client
import ipaddress
import os
import socket
from dataclasses import dataclass

import psutil

from .errors import LaunchError

_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "[::1]")
_LOOPBACK_OF_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @property
    def _reachable_host(self) -> str:
        return _LOOPBACK_OF_WILDCARD.get(self.host, self.host)

    @property
    def url(self) -> str:
        return f"http://{_in_url(self._reachable_host)}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    def allowed_hosts(self) -> str:
        """The names by which a browser may call the server."""
        names = [*_LOOPBACK_NAMES, _in_url(self._reachable_host)]
        if chosen := os.environ.get("PIPEWARDEN_ALLOWED_HOSTS"):
            names += [name.strip() for name in chosen.split(",") if name.strip()]
        elif not self.is_loopback:
            names += [socket.gethostname(), socket.gethostname().partition(".")[0] + ".local"]
            names += [
                _in_url(each.address.partition("%")[0])
                for interface in psutil.net_if_addrs().values()
                for each in interface
                if each.family in (socket.AF_INET, socket.AF_INET6)
            ]
        return ",".join(dict.fromkeys(names))

    def health_problem(self) -> str | None:
        """What the health endpoint complains of, or None once all is well."""
        connection = http.client.HTTPConnection(self._reachable_host, self.port, timeout=3)
        try:
            connection.request("GET", "/api/v1/health/")
            response = connection.getresponse()
            if response.status == 200:
                return None
            return f"status {response.status}, {response.read(200).decode(errors='replace')}"
        except (OSError, http.client.HTTPException) as error:
            return f"no answer, {error}"
        finally:
            connection.close()


def free_address(host: str, port: int) -> Address:
    """Check that the server will be able to listen. Port 0 becomes any free port."""
    host = host.strip("[]")
    if not host:  # an empty variable in a script must not open the server to the network
        raise LaunchError("--host is empty. Give an address, such as 127.0.0.1.")
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
            return Address(host, probe.getsockname()[1])
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise LaunchError(f"Port {port} is already in use. Choose another with --port.") from error
        raise LaunchError(f"Cannot listen on {_in_url(host)}:{port}: {error.strerror}.") from error
