"""Where a scheduler listens, and who may talk to it."""

import ipaddress
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import distributed
import psutil

from tvpshrink.config import Config

Security: Any = distributed.Security

_ROLES = ("client", "scheduler", "worker")


def has_site_credentials() -> bool:
    """Whether Dask's own configuration names certificates."""
    return bool(Security().tls_ca_file)


@contextmanager
def credentials(config: Config, shared: Path) -> Iterator[Any]:
    """Those in Dask's configuration, or else a key that lies in `shared` while it is in use."""
    assert config.cluster is not None
    if not config.cluster.tls:
        yield None
        return
    if has_site_credentials():
        site = Security(require_encryption=True)
        if lacking := [role for role in _ROLES if not getattr(site, f"tls_{role}_cert")]:
            raise config.error(
                "cluster.tls",
                f"Dask's configuration has a ca-file, but no cert for the {lacking[0]}. Add one "
                "under distributed.comm.tls, or remove the ca-file to have a temporary key made.",
            )
        yield site
        return
    made = Security.temporary()
    shared.mkdir(parents=True, exist_ok=True)
    # Only its owner can enter such a folder.
    with tempfile.TemporaryDirectory(prefix="credentials-", dir=shared.absolute()) as folder:
        files = {part: Path(folder) / f"{part}.pem" for part in ("cert", "key")}
        for part, path in files.items():
            path.touch(0o600)
            path.write_text(getattr(made, f"tls_worker_{part}"))
        named = {f"tls_{role}_{part}": str(files[part]) for role in _ROLES for part in files}
        yield Security(require_encryption=True, tls_ca_file=str(files["cert"]), **named)


def reachable_host(config: Config) -> str:
    """This machine's name. Told none, Dask would find its address by routing to a public one."""
    name = socket.gethostname()
    try:
        address = socket.gethostbyname(name)
    except OSError:
        fault = "has no address"
    else:
        if not ipaddress.ip_address(address).is_loopback:
            return name
        fault = f"stands for {address}, which no other machine can reach"
    raise config.error(
        "cluster.interface",
        f"This machine's name, {name}, {fault}. Set this key to the network that the nodes share, "
        f"or to the loopback if all jobs run here. There are: {', '.join(psutil.net_if_addrs())}.",
    )


def scheduler_address(config: Config) -> str:
    """That of a running scheduler. One without a protocol is TLS if Dask has certificates."""
    assert config.cluster is not None
    address = str(config.cluster.scheduler)
    if "://" not in address and config.cluster.tls and has_site_credentials():
        return f"tls://{address}"
    if address.startswith("tls://") and not (has_site_credentials() and Security().tls_client_cert):
        raise config.error(
            "cluster.scheduler",
            "A tls:// address needs certificates. Set ca-file, client.cert and client.key under "
            "distributed.comm.tls in Dask's configuration.",
        )
    return address
