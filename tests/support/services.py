"""Redis, PostgreSQL and nginx, on loopback."""

import base64
import os
import re
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg

from readingroom import DATA_ROOT
from tests.support.java_servers import ADMIN
from tests.support.process import Process, accepts, free_port


class Redis(Process):
    def __init__(self, home):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, home / "redis.log", accepts(port), cwd=home)


class PostgreSql(Process):
    """Debian's server. It refuses to run as root, so its files are where its own user can reach."""

    def __init__(self, home):
        self.port, self._databases = free_port(), 0
        programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
        self.data = Path(
            tempfile.mkdtemp(prefix="postgresql-", dir=os.getenv("PYTEST_DEBUG_TEMPROOT"))
        )
        user = []
        if os.geteuid() == 0:
            shutil.chown(self.data, "postgres")
            user = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
        options = [
            "--auth=trust",
            "--username=usage",
            "--no-sync",
            "--encoding=UTF8",
            "--no-locale",
        ]
        making = [*user, programs / "initdb", *options, self.data]
        subprocess.run(making, cwd=self.data, check=True, capture_output=True)
        command = [*user, programs / "postgres", "-D", self.data, "-F", "-k", ""]
        command += ["-h", "127.0.0.1", "-p", self.port]
        super().__init__(command, home / "postgresql.log", self._answers, cwd=self.data)

    def _url(self, database):
        return f"postgresql://usage@127.0.0.1:{self.port}/{database}"

    def _answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres")):
            return True

    def new_database(self):
        """The URL of an empty database."""
        self._databases += 1
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE usage{self._databases}")
        return self._url(f"usage{self._databases}")

    def stop(self):
        # Its other processes have groups of their own, so it must end them itself.
        self.resume()
        self.signal(signal.SIGINT)
        self.child.wait(20)

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.data)


class Nginx(Process):
    """Runs the example in config/deploy, with plain HTTP and these addresses."""

    def __init__(
        self,
        home,
        app_port,
        fedora_url="http://127.0.0.1:1",
        folder="/nonexistent",
        more=None,
        port=None,
    ):
        port, self.port_80 = port or free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}"
        site = re.sub(r"\s*ssl_.*", "", (DATA_ROOT / "config/deploy/nginx.conf").read_text())
        replacements = {
            "443 ssl": f"127.0.0.1:{port}",
            "listen 80;": f"listen 127.0.0.1:{self.port_80};",
            "127.0.0.1:8000": f"127.0.0.1:{app_port}",
            "http://127.0.0.1:8080/fcrepo/rest": fedora_url,
            "CHANGE-ME": base64.b64encode(":".join(ADMIN).encode()).decode(),
            "/srv/repository": str(folder),
        }
        for example, ours in (replacements | (more or {})).items():
            assert example in site
            site = site.replace(example, ours)
        temporary = "".join(
            f"{kind}_temp_path {home}/{kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        user = "user root;" if os.geteuid() == 0 else ""
        config = home / f"nginx-{port}.conf"
        config.write_text(
            f"{user} daemon off; pid {config}.pid; events {{}} http {{ access_log off; {temporary}\n{site}}}"
        )
        program = shutil.which("nginx") or "/usr/sbin/nginx"
        super().__init__([program, "-e", "stderr", "-c", config], home / "nginx.log", accepts(port))
