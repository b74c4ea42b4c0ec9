"""`run_kept.py Brick.ttl` prints the seconds for expanding one triple: with the schema given each time, and kept."""

import statistics
import sys
import time

import rdflib
import rdfrog

[schema] = sys.argv[1:]
SENSOR = rdflib.URIRef("https://brickschema.org/schema/1.1/Brick#Zone_Air_Temperature_Sensor")


def measure(name, expand, runs):
    times = []
    for number in range(runs):
        graph = rdflib.Graph().add((rdflib.URIRef(f"urn:sensor:{number}"), rdflib.RDF.type, SENSOR))
        started = time.perf_counter()
        added = expand(graph)
        times.append(time.perf_counter() - started)
    print(name, statistics.median(times))
    print(f"{name}-added", added)


parsed = rdflib.Graph().parse(schema)
measure("function", lambda graph: rdfrog.expand(graph, schema=parsed, quiet=True), 9)
measure("path", lambda graph: rdfrog.expand(graph, schema=schema, quiet=True), 9)
measure("kept", rdfrog.Reasoner(schema=parsed, quiet=True).expand, 201)
