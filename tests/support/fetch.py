"""Fetches the Java servers ahead of the tests, which would otherwise wait for each in turn."""

from tests.support import java_servers
from tests.support.blazegraph import blazegraph_libraries

if __name__ == "__main__":
    java_servers.webapp_runner()
    java_servers.fedora_war(java_servers.FEDORA_VERSION)
    java_servers.fuseki_jar()
    blazegraph_libraries()
    java_servers.fedora_war(java_servers.FEDORA_4_VERSION)
