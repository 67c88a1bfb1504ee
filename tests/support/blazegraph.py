"""Blazegraph, from its Maven libraries, since its runnable jar and WAR are not served there."""

import subprocess

from readingroom.common.disk import locked
from tests.support.java_servers import DOWNLOADS, JAVA, run_maven
from tests.support.oxigraph import SparqlServer
from tests.support.process import answers, free_port

_POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>test</groupId><artifactId>blazegraph</artifactId><version>1</version>
<dependencies><dependency>
<groupId>com.blazegraph</groupId><artifactId>bigdata-core</artifactId><version>2.1.4</version>
</dependency></dependencies></project>"""

# The limit on a form is that of Tomcat, where Blazegraph often runs.
FORM_BYTES = 2 << 20
_JETTY = """<Configure id="server" class="org.eclipse.jetty.server.Server">
<Call name="addConnector"><Arg><New class="org.eclipse.jetty.server.ServerConnector">
  <Arg><Ref refid="server"/></Arg><Set name="host">127.0.0.1</Set><Set name="port">{port}</Set>
</New></Arg></Call>
<Set name="handler"><New class="org.eclipse.jetty.servlet.ServletContextHandler">
  <Set name="contextPath">/blazegraph</Set>
  <Set name="maxFormContentSize">{form_bytes}</Set>
  <Call name="setInitParameter"><Arg>propertyFile</Arg><Arg>{properties}</Arg></Call>
  <Call name="setInitParameter"><Arg>namespace</Arg><Arg>kb</Arg></Call>
  <Call name="setInitParameter"><Arg>create</Arg><Arg>true</Arg></Call>
  <Call name="addEventListener"><Arg>
    <New class="com.bigdata.rdf.sail.webapp.BigdataRDFServletContextListener"/>
  </Arg></Call>
  <Call name="addServlet">
    <Arg>com.bigdata.rdf.sail.webapp.RESTServlet</Arg><Arg>/namespace/kb/sparql</Arg>
  </Call>
</New></Set></Configure>"""

_PROPERTIES = """\
com.bigdata.journal.AbstractJournal.file={home}/blazegraph.jnl
com.bigdata.journal.AbstractJournal.bufferMode=DiskRW
com.bigdata.service.AbstractTransactionService.minReleaseAge=1
com.bigdata.btree.writeRetentionQueue.capacity=4000
com.bigdata.btree.BTree.branchingFactor=128
com.bigdata.rdf.store.AbstractTripleStore.quads={quads}
com.bigdata.rdf.store.AbstractTripleStore.axiomsClass=com.bigdata.rdf.axioms.NoAxioms
com.bigdata.rdf.store.AbstractTripleStore.statementIdentifiers=false
com.bigdata.rdf.store.AbstractTripleStore.textIndex=false
com.bigdata.rdf.sail.truthMaintenance=false
"""


class Blazegraph(SparqlServer):
    """One namespace. Without `quads` it has no named graphs."""

    def __init__(self, home, quads=True, port=None):
        port = port or free_port()
        self.query_url = f"http://127.0.0.1:{port}/blazegraph/namespace/kb/sparql"
        self.update_url = self.query_url
        home.mkdir(parents=True, exist_ok=True)
        self._properties, jetty = home / "store.properties", home / "jetty.xml"
        self._properties.write_text(_PROPERTIES.format(home=home, quads=str(quads).lower()))
        jetty.write_text(
            _JETTY.format(port=port, form_bytes=FORM_BYTES, properties=self._properties)
        )
        self._java = [*JAVA, "-cp", f"{blazegraph_libraries()}/*"]
        super().__init__(
            [*self._java, "org.eclipse.jetty.xml.XmlConfiguration", jetty],
            home / "blazegraph.log",
            answers(self.query_url, params={"query": "ASK {}"}),
            cwd=home,
        )

    def _graph_url(self, graph):
        return self.query_url + (f"?context-uri={graph}" if graph else "")

    def load(self, path):
        loader = ["com.bigdata.rdf.store.DataLoader", "-namespace", "kb"]
        command = [*self._java, *loader, self._properties, path]
        subprocess.run(command, check=True, capture_output=True, cwd=self.cwd)


def blazegraph_libraries():
    libraries = DOWNLOADS / "blazegraph-2.1.4"
    with locked(DOWNLOADS / "blazegraph.lock"):
        if not libraries.exists():
            partial = DOWNLOADS / "blazegraph.part"
            partial.mkdir(parents=True, exist_ok=True)
            (partial / "pom.xml").write_text(_POM)
            run_maven("dependency:copy-dependencies", "-DoutputDirectory=.", cwd=partial)
            partial.rename(libraries)
    return libraries
