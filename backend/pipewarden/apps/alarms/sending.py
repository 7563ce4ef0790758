"""One attempt to send a notice: by email, or as a webhook signed as Standard Webhooks describes."""

import base64
import hmac
import ipaddress
import secrets
import socket
import ssl
import time

import orjson
from django.conf import settings
from django.core.mail import EmailMessage

from pipewarden.apps.alarms.models import Channel, Notice

_TIMEOUT_S = 5
_SECRET_PREFIX = "whsec_"
_CLOUD_METADATA = (ipaddress.ip_address("fd00:ec2::254"), ipaddress.ip_address("100.100.100.200"))


class NotDelivered(Exception):
    """The message is for the admin."""


def new_secret() -> str:
    return _SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def is_barred(address: str) -> bool:
    """Private networks are allowed, since a plant's receivers are there. A cloud's metadata is not."""
    ip = ipaddress.ip_address(address)
    ip = getattr(ip, "ipv4_mapped", None) or ip
    return ip.is_link_local or ip.is_multicast or ip.is_unspecified or ip in _CLOUD_METADATA


def send(notice: Notice) -> None:
    try:
        (_email if notice.destination.channel == Channel.EMAIL else _webhook)(notice)
    except (OSError, ValueError) as error:
        raise NotDelivered(str(error) or type(error).__name__) from error


def _email(notice: Notice) -> None:
    if not settings.EMAIL_HOST:
        raise NotDelivered("No mail server is set. Give one in PIPEWARDEN_SMTP_URL.")
    data = notice.payload["data"]
    lines = [notice.subject, "", f"Time: {notice.payload['timestamp']}"]
    lines += [
        f"{name.title()}: {data[name]:.6g} {data['unit']}"
        for name in ("value", "limit")
        if data.get(name) is not None
    ]
    lines += [
        f"{name.title()}: {data[name]}"
        for name in ("pipeline", "place", "detail", "advice")
        if data.get(name)
    ]
    subject = "[Pipewarden] " + " ".join(notice.subject.split())
    headers = {"Message-ID": f"<{notice.key}@pipewarden>"}
    EmailMessage(subject, "\n".join(lines), to=[notice.destination.address], headers=headers).send()


def _webhook(notice: Notice) -> None:
    import httpx

    url, body, now = httpx.URL(notice.destination.address), orjson.dumps(notice.payload), int(time.time())
    key = base64.b64decode(notice.destination.secret.removeprefix(_SECRET_PREFIX))
    signature = base64.b64encode(hmac.digest(key, f"{notice.key}.{now}.".encode() + body, "sha256")).decode()
    headers = {
        "webhook-id": str(notice.key),
        "webhook-timestamp": str(now),
        "webhook-signature": f"v1,{signature}",
    }
    headers |= {"Content-Type": "application/json", "Host": url.netloc.decode()}
    name = url.raw_host.decode()
    addresses = [str(each[4][0]) for each in socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)]
    if any(map(is_barred, addresses)):
        raise NotDelivered(f"{url.host} is a link-local or reserved address, to which nothing is sent.")
    fault = ""
    with httpx.Client(timeout=_TIMEOUT_S, trust_env=False, verify=ssl.create_default_context()) as client:
        # To the address that was checked, and not to whatever the name gives next. No redirect is followed.
        for address in addresses[:2]:
            request = client.build_request(
                "POST",
                url.copy_with(host=address),
                content=body,
                headers=headers,
                extensions={"sni_hostname": name},
            )
            try:
                (response := client.send(request, stream=True)).close()
            except httpx.HTTPError as error:
                fault = str(error) or type(error).__name__
                continue
            if response.is_success:
                return
            raise NotDelivered(f"It answered {response.status_code} {response.reason_phrase}.")
    raise NotDelivered(fault)
