"""Fedora and Fuseki, fetched through Maven and started on loopback."""

import os
import re
import subprocess
import zipfile
from pathlib import Path

from readingroom.common.disk import locked
from tests.support.oxigraph import SparqlServer
from tests.support.process import Process, answers, free_port

DOWNLOADS = Path(__file__).parents[2] / ".stack"
FEDORA_VERSION = os.environ.get("FEDORA_VERSION", "6.1.0")
FEDORA_4_VERSION = "4.7.5"
ADMIN = ("fedoraAdmin", "admin-secret")
USER = ("reader", "reader-secret")
JAVA = ["java", "-Xmx1500m", "-XX:+UseSerialGC", "-Djava.net.preferIPv4Stack=true"]


def maven(group, artifact, version, kind="jar"):
    path = DOWNLOADS / f"{artifact}-{version}.{kind}"
    with locked(DOWNLOADS / f"{path.name}.lock"):
        if not path.exists():
            coordinates = f"-Dartifact={group}:{artifact}:{version}:{kind}"
            run_maven("dependency:copy", coordinates, f"-DoutputDirectory={DOWNLOADS}")
    return path


def run_maven(*arguments, cwd=None):
    """One at a time, since runs share Maven's own repository."""
    variables = {"MAVEN_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC", **os.environ}
    with locked(DOWNLOADS / "maven.lock"):
        command = ["mvn", "-q", "-B", *arguments]
        subprocess.run(command, check=True, timeout=900, cwd=cwd, env=variables)


def fuseki_jar():
    """It is jena-fuseki-main with its dependencies inside."""
    return maven("org.apache.jena", "jena-fuseki-server", "5.6.0")


def fedora_war(version):
    return maven("org.fcrepo", "fcrepo-webapp", version, "war")


class Fuseki(SparqlServer):
    """One dataset behind a password. `on_disk` keeps its data across a kill."""

    auth = ("store", "store-secret")

    def __init__(self, home, on_disk=False):
        port = free_port()
        self.query_url = f"http://127.0.0.1:{port}/ds/query"
        self.update_url = f"http://127.0.0.1:{port}/ds/update"
        self.store_url = f"http://127.0.0.1:{port}/ds/data"
        (home / "data").mkdir(parents=True, exist_ok=True)
        (home / "passwords").write_text("{}: {}\n".format(*self.auth))
        jar = fuseki_jar()
        storage = ["--tdb2", f"--loc={home / 'data'}"] if on_disk else ["--mem"]
        super().__init__(
            [
                *JAVA,
                *("-cp", jar, "org.apache.jena.fuseki.main.cmds.FusekiMainCmd"),
                *("--localhost", f"--port={port}", "--update", "--quiet", *storage),
                *("--auth=basic", f"--passwd={home / 'passwords'}", "/ds"),
            ],
            home / "fuseki.log",
            answers(self.query_url, params={"query": "ASK {}"}, auth=self.auth),
            cwd=home,
        )
        self._loader = [*JAVA, "-cp", jar, "tdb2.tdbloader", f"--loc={home / 'data'}"]

    def load(self, path):
        subprocess.run([*self._loader, path], check=True, capture_output=True)


class Fedora(Process):
    """The release WAR, changed so that WebAC, not the container, judges anonymous requests."""

    def __init__(self, home, more_properties=None):
        port, self.stomp_port, self.external_port = free_port(), free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}/rest"
        webapp = _unpacked(FEDORA_VERSION, home)
        _admit_anonymous(webapp / "WEB-INF" / "web.xml")
        (home / "context.xml").write_text('<Context preemptiveAuthentication="true"/>')
        (home / "external.txt").write_text(f"http://127.0.0.1:{self.external_port}/")
        (home / "users.xml").write_text(
            '<tomcat-users><role rolename="fedoraAdmin"/><role rolename="fedoraUser"/>'
            '<user username="{}" password="{}" roles="fedoraAdmin"/>'
            '<user username="{}" password="{}" roles="fedoraUser"/>'
            "</tomcat-users>".format(*ADMIN, *USER)
        )
        properties = {
            "home": home / "home",
            "db.url": f"jdbc:h2:{home}/h2;FILE_LOCK=NO;WRITE_DELAY=0",
            "activemq.configuration": f"file:{_loopback_broker(webapp, home)}",
            "dynamic.jms.port": free_port(),
            "dynamic.stomp.port": self.stomp_port,
            "external.content.allowed": home / "external.txt",
            **(more_properties or {}),
        }
        logins = ["--tomcat-users-location", home / "users.xml", "--enable-naming"]
        super().__init__(
            _tomcat(
                webapp, port, properties, options=[*logins, "--context-xml", home / "context.xml"]
            ),
            home / "fedora.log",
            answers(self.url, auth=ADMIN),
            cwd=home,
            wait_seconds=300,
        )


class Fedora4(Process):
    """What Hyrax sites run. This WAR has no login, and enforces no ACL."""

    def __init__(self, home):
        port, self.stomp_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}/rest"
        webapp = _unpacked(FEDORA_4_VERSION, home)
        broker = webapp / "WEB-INF/classes/config/activemq.xml"
        broker.write_text(broker.read_text().replace("0.0.0.0", "127.0.0.1"))
        properties = {
            "home": home / "home",
            "modeshape.configuration": "classpath:/config/file-simple/repository.json",
            "dynamic.jms.port": free_port(),
            "dynamic.stomp.port": self.stomp_port,
        }
        opened = ("java.lang", "java.lang.reflect", "java.util", "java.io", "java.net")
        command = _tomcat(
            webapp, port, properties, [f"--add-opens=java.base/{p}=ALL-UNNAMED" for p in opened]
        )
        super().__init__(
            command, home / "fedora.log", answers(self.url), cwd=home, wait_seconds=300
        )


def _unpacked(version, home):
    with zipfile.ZipFile(fedora_war(version)) as war:
        war.extractall(home / "webapp")
    return home / "webapp"


def _tomcat(webapp, port, properties, java_options=(), options=()):
    return [
        *(*JAVA, *java_options, "-Dfcrepo.log=WARN"),
        *(f"-Dfcrepo.{name}={value}" for name, value in properties.items()),
        *("-jar", webapp_runner(), "--port", port, "-Aaddress=127.0.0.1", *options),
        *("--temp-directory", webapp.parent / "tomcat", webapp),
    ]


def _admit_anonymous(web_xml):
    roles = "".join(
        f"<security-role><role-name>{role}</role-name></security-role>"
        for role in ("fedoraAdmin", "fedoraUser")
    )
    constraint = re.compile("<security-constraint>.*</security-constraint>", re.DOTALL)
    web_xml.write_text(constraint.sub(roles, web_xml.read_text()))


def _loopback_broker(webapp, home):
    [jar] = (webapp / "WEB-INF" / "lib").glob("fcrepo-configs-*.jar")
    with zipfile.ZipFile(jar) as configs:
        stock = configs.read("config/activemq.xml").decode()
    path = home / "activemq.xml"
    path.write_text(stock.replace("0.0.0.0", "127.0.0.1"))
    return path


def webapp_runner():
    """webapp-runner less its reactive libraries, which clash with Fedora's Spring."""
    trimmed = DOWNLOADS / "runner.jar"
    with locked(DOWNLOADS / "runner.lock"):
        if not trimmed.exists():
            partial = trimmed.with_suffix(".part")
            stock = maven("com.heroku", "webapp-runner", "9.0.113.0")
            with zipfile.ZipFile(stock) as source, zipfile.ZipFile(partial, "w") as target:
                for name in source.namelist():
                    if not name.startswith(("reactor/", "io/reactivex/", "org/reactivestreams/")):
                        target.writestr(name, source.read(name))
            partial.rename(trimmed)
    return trimmed
