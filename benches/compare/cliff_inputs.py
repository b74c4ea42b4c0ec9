"""Ordinary inputs on which a careless plan, schedule or search costs far more than their size."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

PREFIXES = """\
@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
YES, NO = 0, 1
WITH_RULES = ("materialize", "data.ttl", "--rules", "rules.n3")
WITH_RDFS_PLUS = ("materialize", "data.ttl", "--rules", "rdfs-plus")


@dataclass(frozen=True)
class Job:
    arguments: Sequence[str]
    """For rdfrog. One that is a key of `files` stands for that file."""
    files: dict[str, str]
    exit_code: int = YES
    lines: int | None = None
    """What `materialize` must write."""


@dataclass(frozen=True)
class Cliff:
    title: str
    size: int
    """At this size the job is about as much work as a million ordinary triples, or less."""
    make: Callable[[int], Job]


CLIFFS: list[Cliff] = []


def cliff(title: str, size: int) -> Callable[[Callable[[int], Job]], None]:
    return lambda make: CLIFFS.append(Cliff(title, size, make))


def turtle(*groups: Sequence[str] | Iterator[str]) -> str:
    return PREFIXES + "".join(f"{statement} .\n" for group in groups for statement in group)


def _chain(predicate: str, links: int) -> Iterator[str]:
    return (f":n{number} {predicate} :n{number + 1}" for number in range(links))


@cliff("a join with a class at each end", 100_000)
def _typed_join(people: int) -> Job:
    pick = random.Random(1).randrange
    firms = people // 10
    cities = people // 20
    data = turtle(
        [":Employee rdfs:subClassOf :Person"],
        (f":x{number} a :Employee ; :worksFor :o{pick(firms)}" for number in range(people)),
        (f":o{number} :locatedIn :c{pick(cities)}" for number in range(firms)),
        (f":c{number} a :City" for number in range(cities)),
    )
    rule = "{ ?x a :Person . ?x :worksFor ?o . ?o :locatedIn ?c . ?c a :City } => { ?x :worksIn ?c }"
    return Job(WITH_RULES, {"data.ttl": data, "rules.n3": turtle([rule])}, lines=1 + 4 * people + firms + cities)


@cliff("an atom that shares no variable", 100_000)
def _unconnected_atom(people: int) -> Job:
    alarms = people // 10
    data = turtle(
        [":Employee rdfs:subClassOf :Person"],
        (f":x{number} a :Employee" for number in range(people)),
        (f":a{number} a :Alarm" for number in range(alarms)),
    )
    rule = "{ ?x a :Person . ?a a :Alarm } => { ?x a :Warned }"
    return Job(WITH_RULES, {"data.ttl": data, "rules.n3": turtle([rule])}, lines=1 + 3 * people + alarms)


@cliff("a rule whose schema atoms match nothing", 100_000)
def _rule_that_never_fires(members: int) -> Job:
    schema = [
        ":Person rdfs:subClassOf [ owl:onProperty :parent ; owl:onClass :Person ; owl:maxQualifiedCardinality 2 ]",
        ":founder rdfs:subPropertyOf :member",
        ":club a :Person",
    ]
    data = turtle(schema, (f":club :founder :p{number} . :p{number} a :Person" for number in range(members)))
    rule = """{ ?r owl:maxQualifiedCardinality 1 ; owl:onProperty ?p ; owl:onClass ?c .
        ?x a ?r ; ?p ?y, ?z . ?y a ?c . ?z a ?c } => { ?y owl:sameAs ?z }"""
    return Job(WITH_RULES, {"data.ttl": data, "rules.n3": turtle([rule])}, lines=7 + 4 * members)


@cliff("atoms that only a comparison links", 100_000)
def _comparison(players: int) -> Job:
    scores = random.Random(1).sample(range(10 * players), players)
    data = turtle(f":x{number} :score {score}" for number, score in enumerate(scores))
    less_than = "<http://www.w3.org/2000/10/swap/math#lessThan>"
    rule = f"{{ ?y :score ?b . ?x :score ?a . ?a {less_than} ?b }} => {{ ?x a :Beaten }}"
    return Job(WITH_RULES, {"data.ttl": data, "rules.n3": turtle([rule])}, lines=2 * players - 1)


@cliff("a long chain of rules", 20_000)
def _deep_rules(depth: int) -> Job:
    rules = turtle(f"{{ ?x a :N{n} }} => {{ ?x a :N{n + 1}, :I{n + 1}, :J{n + 1} }}" for n in range(depth))
    return Job(WITH_RULES, {"data.ttl": turtle([":x a :N0"]), "rules.n3": rules}, lines=1 + 3 * depth)


@cliff("aliases among many predicates", 100_000)
def _many_predicates(things: int) -> Job:
    pick = random.Random(1).randrange
    predicates = things // 25
    data = turtle(f":n{n} owl:sameAs :m{n} . :n{pick(things)} :p{n % predicates} :v{n}" for n in range(things))
    return Job(WITH_RDFS_PLUS, {"data.ttl": data}, lines=6 * things)


@cliff("people who share one mailbox", 1_000_000)
def _shared_mailbox(triples: int) -> Job:
    people = math.isqrt(triples // 2)
    data = turtle(
        [":mailbox a owl:InverseFunctionalProperty"],
        (f':n{number} :mailbox <mailto:none@example.org> ; :name "{number}"' for number in range(people)),
    )
    return Job(WITH_RDFS_PLUS, {"data.ttl": data}, lines=1 + people + 2 * people**2)


@cliff("a transitive property with an inverse", 4_000_000)
def _transitive_with_inverse(triples: int) -> Job:
    links = math.isqrt(triples)
    data = turtle([":partOf a owl:TransitiveProperty", ":hasPart owl:inverseOf :partOf"], _chain(":partOf", links))
    return Job(WITH_RDFS_PLUS, {"data.ttl": data}, lines=2 + links * (links + 1))


def _against_a_shuffled_copy(statements: list[str]) -> Job:
    copy = random.Random(2).sample(statements, len(statements))
    return Job(("equivalent", "data.ttl", "copy.ttl"), {"data.ttl": turtle(statements), "copy.ttl": turtle(copy)})


@cliff("equivalence of many lists", 5_000)
def _blank_lists(lists: int) -> Job:
    pick = random.Random(1).randrange
    return _against_a_shuffled_copy(
        [f"[] :vector ({' '.join(str(pick(10)) for _ in range(20))})" for _ in range(lists)]
    )


@cliff("equivalence of many small records", 60_000)
def _blank_records(records: int) -> Job:
    return _against_a_shuffled_copy(
        [f"[] a :Observation ; :area :a{n % 40} ; :year :y{n // 40 % 25} ; :age :g{n // 1000}" for n in range(records)]
    )


@cliff("many near goals in a deep hierarchy", 50_000)
def _near_goals(links: int) -> Job:
    goals = turtle(f":n{number} rdfs:subClassOf :n{number + 2}" for number in range(links - 1))
    files = {"data.ttl": turtle(_chain("rdfs:subClassOf", links)), "goals.ttl": goals}
    return Job(("entails", "data.ttl", "goals.ttl"), files)


@cliff("clashes, each with a cause of its own", 20_000)
def _many_causes(clashes: int) -> Job:
    data = turtle(f':p{n} rdfs:range xsd:int . :s{n} :p{n} "x{n}"' for n in range(clashes))
    return Job(("check", "data.ttl"), {"data.ttl": data}, exit_code=NO)


@cliff("clashes with one cause", 250_000)
def _many_clashes(clashes: int) -> Job:
    data = turtle([":p rdfs:range xsd:integer"], (f':x{number} :p "v{number}"' for number in range(clashes)))
    return Job(("check", "data.ttl"), {"data.ttl": data}, exit_code=NO)


@cliff("--skip-errors on Turtle without full stops", 50_000)
def _no_full_stops(lines: int) -> Job:
    text = "".join(f'<http://example.org/s{n}> <http://example.org/p> "v{n}"\n' for n in range(lines))
    return Job(("materialize", "data.ttl", "--skip-errors"), {"data.ttl": text})


@cliff("--skip-errors among many prefixes", 20_000)
def _many_prefixes(prefixes: int) -> Job:
    groups = (f"@prefix p{n}: <http://example.org/{n}/> . p{n}:s :p :o .\np{n}:s :p :o :g :h" for n in range(prefixes))
    return Job(("materialize", "data.ttl", "--skip-errors"), {"data.ttl": turtle(groups)}, lines=prefixes)


@cliff("a scoped JSON-LD context beside many terms", 30_000)
def _scoped_context(nodes: int) -> Job:
    terms = ", ".join(f'"t{number}": "http://example.org/t{number}"' for number in range(nodes // 10))
    graph = ",\n".join(f'{{"@id": "http://example.org/s{n}", "@type": "A", "t1": "v{n}"}}' for n in range(nodes))
    scoped = '"A": {"@id": "http://example.org/A", "@context": {"x": "http://example.org/x"}}'
    text = f'{{"@context": {{{scoped}, {terms}}}, "@graph": [{graph}]}}'
    return Job(("materialize", "data.jsonld"), {"data.jsonld": text}, lines=2 * nodes)


@dataclass(frozen=True)
class Rule:
    title: str
    body: Sequence[str]
    head: str


RULES_TO_REORDER = (
    Rule("a path", ("?x a :Person", "?x :worksFor ?o", "?o :locatedIn ?c", "?c a :City"), "?x :worksIn ?c"),
    Rule("a cycle", ("?x :knows ?y", "?x :worksFor ?o", "?y :worksFor ?o", "?o a :Firm"), "?x :colleague ?y"),
    Rule(
        "a star with one rare class",
        ("?x a :Person", "?x :worksFor ?o", "?x :livesIn ?c", "?o a :Firm", "?c a :Capital"),
        "?o :hasStaffIn ?c",
    ),
    Rule(
        "a variable predicate",
        ("?p a :Bond", "?x ?p ?y", "?x :livesIn ?c", "?y :livesIn ?c", "?y a :Person"),
        "?x :neighbour ?y",
    ),
)


def workforce(people: int) -> str:
    """The data for RULES_TO_REORDER. Some of its classes are derived, and so come in a later round."""
    pick = random.Random(1).randrange
    firms = people // 10
    cities = people // 100
    return turtle(
        [":Employee rdfs:subClassOf :Person", ":Capital rdfs:subClassOf :City", ":knows a :Bond"],
        (
            f":x{n} a :Employee ; :worksFor :o{n // 10} ; :livesIn :c{pick(cities)} ; :knows :x{n + 1 + pick(20)}"
            for n in range(people)
        ),
        (f":o{number} a :Firm ; :locatedIn :c{pick(cities)}" for number in range(firms)),
        (f":c{number} a {':City' if number % 50 else ':Capital'}" for number in range(cities)),
    )
