"""Download benchmark files, each checked against the catalogue's SHA-256."""

import logging
import os
import tempfile
from pathlib import Path

import pooch
import requests

from qaptheory.errors import InputError
from qaptheory.problem.catalogue import Entry
from qaptheory.problem.importing import store

PUBLIC_MIRROR = (
    "https://raw.githubusercontent.com/jeffrey-chr/ISA-QAP-Instances/"
    "52de2b7b650e596df831d04261bf6f4555201f65/ProblemData"
)
TIMEOUT_SECONDS = 20


class MirrorUnreachable(InputError):
    """No answer at all, so asking for the next file is of no use."""


def mirror_address(mirror: str | None = None) -> str:
    """The mirror given, else ``QAPTHEORY_MIRROR``, else the public one."""
    address = mirror or os.environ.get("QAPTHEORY_MIRROR") or PUBLIC_MIRROR
    if not address.lower().startswith(("http://", "https://")):
        raise InputError(
            f"the mirror {address} is not an http or https address; "
            "for a folder, use `qaptheory data import`"
        )
    return address.rstrip("/")


def fetch(entry: Entry, folder: Path, mirror: str) -> bool:
    """Download one instance into a folder. False if it was there already."""
    target = folder / f"{entry.name}.dat"
    if target.is_file() and pooch.file_hash(str(target)) == entry.file_sha256:
        return False
    return store(_download(f"{mirror}/{entry.collection}/{target.name}", entry.file_sha256), target)


def _download(url: str, sha256: str) -> bytes:
    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            path = pooch.retrieve(url, f"sha256:{sha256}", path=scratch, downloader=downloader)
            return Path(path).read_bytes()
    except (requests.ConnectionError, requests.Timeout, requests.exceptions.InvalidURL):
        raise MirrorUnreachable(
            f"cannot reach {url}: try another --mirror, or `qaptheory data import` with a copy "
            "of QAPLIB (doi:10.7488/ds/3428)"
        ) from None
    except requests.HTTPError as error:
        raise InputError(str(error)) from None
    except requests.RequestException:
        raise InputError(f"{url}: the download was cut off; nothing was kept") from None
    except ValueError:
        raise InputError(f"{url}: the download has the wrong SHA-256; nothing was kept") from None
