"""A seeded workload for OWL 2 RL: families and their employers, in registers that name some people twice.

Property chains give grandparents and the groups that people work in. A second name for a person is found by a key of
two properties, by an inverse-functional mailbox, or by a stated `owl:sameAs`.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field

NAMESPACE = "http://registry.example.org/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SAME_AS = "<http://www.w3.org/2002/07/owl#sameAs>"
ONTOLOGY = f"""\
@prefix : <{NAMESPACE}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Person owl:hasKey ( :country :passport ) .
:Person owl:disjointWith :Firm .
:mailbox a owl:InverseFunctionalProperty .
:parent owl:inverseOf :child .
:grandparent owl:propertyChainAxiom ( :parent :parent ) .
:worksInGroup owl:propertyChainAxiom ( :worksFor :divisionOf :ownedBy ) .
:worksFor rdfs:range :Firm .
:Employee owl:equivalentClass
    [ owl:intersectionOf ( :Person [ owl:onProperty :worksFor ; owl:someValuesFrom :Firm ] ) ] .
"""
COUNTRIES = 50
FAMILY_SIZE = 12
PEOPLE_IN_A_FIRM = 40


def _name(local: str) -> str:
    return f"<{NAMESPACE}{local}>"


@dataclass
class Registry:
    triples: int
    same_pairs: int = 0
    """The ordered pairs of different names for one person, among the lines so far."""
    _random: random.Random = field(default_factory=lambda: random.Random(1))

    def lines(self) -> Iterator[str]:
        """N-Triples, up to the end of the person with whom there are enough."""
        written = 0
        number = 0
        while written < self.triples:
            for subject, predicate, object_ in self._person(number):
                written += 1
                yield f"{subject} {predicate} {object_} ."
            number += 1

    def _person(self, number: int) -> Iterator[tuple[str, str, str]]:
        person = _name(f"person/{number}")
        firm = number // PEOPLE_IN_A_FIRM
        if number % PEOPLE_IN_A_FIRM == 0:
            yield _name(f"firm/{firm}"), _name("divisionOf"), _name(f"company/{firm // 5}")
        if number % (5 * PEOPLE_IN_A_FIRM) == 0:
            yield _name(f"company/{firm // 5}"), _name("ownedBy"), _name(f"group/{firm // 50}")
        # Each half of the key is shared with others, so that only the whole of it may merge two people.
        key = [
            (TYPE, _name("Person")),
            (_name("country"), _name(f"country/{number % COUNTRIES}")),
            (_name("passport"), f'"P{number // COUNTRIES}"'),
        ]
        mailbox = (_name("mailbox"), f"<mailto:p{number}@example.org>")
        facts = [*key, mailbox, (_name("name"), f'"Person {number}"')]
        facts.append((_name("worksFor"), _name(f"firm/{self._random.randrange(firm + 1)}")))
        if older := number % FAMILY_SIZE:
            facts.append((_name("parent"), _name(f"person/{number - 1 - self._random.randrange(older)}")))
        yield from ((person, predicate, object_) for predicate, object_ in facts)

        names = 1
        for register, evidence in (("border", key), ("post", [mailbox]), ("census", [(SAME_AS, person)])):
            if self._random.random() < 0.06:
                names += 1
                alias = _name(f"{register}/{number}")
                yield from ((alias, predicate, object_) for predicate, object_ in evidence)
                yield alias, _name("seenIn"), f'"{1990 + number % 30}"'
        self.same_pairs += names * (names - 1)
