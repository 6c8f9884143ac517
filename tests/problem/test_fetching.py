"""Downloads, from a server on loopback. No test calls the public mirror."""

import hashlib
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from qaptheory import load
from qaptheory.problem.catalogue import entries

NAMES = ("nug12", "dre15")
PATHS = ("/QAPLIB/nug12.dat", "/Drezner/dre15.dat")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        body, fault = self.server.body, self.server.faults.get(self.path)
        if fault == "missing" or self.path not in PATHS:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut": body[:40], "corrupt": body.replace(b"1", b"2")}.get(fault, body))

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, as_text):
    """A mirror, with the catalogue changed to expect the stand-in file that it serves."""
    instance = load("planted5")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.body, server.asked, server.faults = as_text(instance).encode(), [], {}
        sha256 = hashlib.sha256(server.body).hexdigest()
        for name in NAMES:
            entry = replace(entries()[name], file_sha256=sha256, digest=instance.digest())
            monkeypatch.setitem(entries(), name, entry)
        monkeypatch.setenv("QAPTHEORY_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_fetched_instance_loads_and_is_not_fetched_twice(server, cli):
    assert cli("data", "fetch", "NUG12", "dre15*")[0] == 0
    assert load("nug12").n == load("dre15").n == 5
    assert "2 already there" in cli("data", "fetch", *NAMES)[1]
    assert tuple(server.asked) == PATHS


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "cut off"), ("corrupt", "wrong SHA-256"), ("missing", "404")]
)
def test_a_bad_download_leaves_nothing_and_stops_no_other(fault, cause, server, cache, cli):
    server.faults[PATHS[0]] = fault
    code, _, err = cli("data", "fetch", *NAMES)
    assert code == 2
    assert cause in err
    assert [path.name for path in cache.iterdir()] == ["dre15.dat"]
    server.faults.clear()
    assert cli("data", "fetch", *NAMES)[0] == 0


def test_a_damaged_copy_in_the_cache_is_replaced(write, server, cli):
    path = write("cache/nug12.dat", "12\n0 1")
    assert cli("data", "fetch", "nug12")[0] == 0
    assert path.read_bytes() == server.body


def test_a_users_own_file_is_not_overwritten(write, cli):
    path = write("mine/nug12.dat", "1\n2\n3\n")
    code, _, err = cli("data", "fetch", "nug12", "--data-dir", "mine")
    assert (code, path.read_text()) == (2, "1\n2\n3\n")
    assert "left alone" in err


def test_an_unreachable_mirror_gets_one_line(cli):
    with socket.socket() as closed:  # bound but not listening, so it refuses connections
        closed.bind(("127.0.0.1", 0))
        code, _, err = cli(
            "data", "fetch", "--mirror", f"http://127.0.0.1:{closed.getsockname()[1]}"
        )
    assert (code, err.count("\n")) == (2, 1)
    assert "data import" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["nug12", "nugg14"], "did you mean nug14"), (["--mirror", "folder"], "not an http")],
)
def test_bad_arguments_are_refused_before_any_download(arguments, cause, server, cli):
    code, _, err = cli("data", "fetch", *arguments)
    assert (code, server.asked) == (2, [])
    assert cause in err
