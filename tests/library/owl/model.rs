//! The plain model of OWL 2 RL: every rule on every fact, with no shortcut.
//!
//! The rules without a list come from the rule file. Those with one are written out here for each list, as the W3C's
//! tables do. Literals are replaced by one spelling of their value, which is all that dt-eq does.

use crate::naive::{self, Fact, Facts, Rule, fact, full};
use crate::proof_checker::Step;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const RULE_NAMES: &str = "eq-ref eq-sym eq-trans eq-rep-s eq-rep-p eq-rep-o eq-diff1 eq-diff2 eq-diff3
    prp-ap prp-dom prp-rng prp-fp prp-ifp prp-irp prp-symp prp-asyp prp-trp prp-spo1 prp-spo2 prp-eqp1 prp-eqp2 prp-pdw
    prp-adp prp-inv1 prp-inv2 prp-key prp-npa1 prp-npa2 cls-thing cls-nothing1 cls-nothing2 cls-int1 cls-int2 cls-uni
    cls-com cls-svf1 cls-svf2 cls-avf cls-hv1 cls-hv2 cls-maxc1 cls-maxc2 cls-maxqc1 cls-maxqc2 cls-maxqc3 cls-maxqc4
    cls-oo cax-sco cax-eqc1 cax-eqc2 cax-dw cax-adc dt-type1 dt-type2 dt-eq dt-diff dt-not-type scm-cls scm-sco scm-eqc1
    scm-eqc2 scm-op scm-dp scm-spo scm-eqp1 scm-eqp2 scm-dom1 scm-dom2 scm-rng1 scm-rng2 scm-hv scm-svf1 scm-svf2
    scm-avf1 scm-avf2 scm-int scm-uni";

/// Those that the random ontologies are read with.
pub const DATATYPES: [&str; 10] = [
    "xsd:decimal",
    "xsd:integer",
    "xsd:int",
    "xsd:nonNegativeInteger",
    "xsd:positiveInteger",
    "xsd:string",
    "rdf:PlainLiteral",
    "rdf:langString",
    "rdf:dirLangString",
    "rdfs:Literal",
];

/// A rule without a head is a constraint.
static PLAIN_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let mut rules = naive::parse(include_str!("../../../rules/owl-rl.n3"));
    let is_special = |atom: &Fact| atom[1].contains("rdfrog") || atom[1].contains("swap/list");
    rules.retain(|rule| rule.name != "eq-ref" && !rule.body.iter().any(is_special));
    for rule in &mut rules {
        rule.body = rule.body.iter().map(by_value).collect();
    }
    rules.push(rule(
        "eq-ref",
        "?s ?p ?o",
        "?s owl:sameAs ?s . ?p owl:sameAs ?p . ?o owl:sameAs ?o",
    ));
    let datatypes = DATATYPES.map(|name| format!("{name} rdf:type rdfs:Datatype"));
    rules.push(rule("dt-type1", "", &datatypes.join(" . ")));
    rules
});

fn atoms(text: &str) -> Vec<Fact> {
    let terms: Vec<&str> = text
        .split_whitespace()
        .filter(|term| *term != ".")
        .collect();
    terms
        .chunks(3)
        .map(|atom| fact([atom[0], atom[1], atom[2]]))
        .collect()
}

fn rule(name: &str, body: &str, head: &str) -> Rule {
    Rule {
        name: name.into(),
        body: atoms(body),
        head: atoms(head),
    }
}

/// The fact with each number spelled as a plain integer.
pub fn by_value(fact: &Fact) -> Fact {
    fact.clone().map(|term| match number(&term) {
        Some(number) => format!("\"{number}\"^^{}", full("xsd:integer")),
        None => term,
    })
}

fn number(term: &str) -> Option<i64> {
    let (lexical, _) = term.strip_prefix('"')?.split_once("\"^^")?;
    lexical.trim_end_matches(".0").parse().ok()
}

fn holds_value(datatype: &str, literal: &str) -> bool {
    let names = match number(literal) {
        Some(1..) => &DATATYPES[..5],
        Some(_) => &DATATYPES[..4],
        None => &DATATYPES[5..7],
    };
    let mut names = names.iter().chain(&["rdfs:Literal"]);
    literal.starts_with('"') && names.any(|name| full(name) == datatype)
}

pub fn is_trivial([subject, predicate, object]: &Fact) -> bool {
    let is_one_of = |term: &String, names: &str| names.split(' ').any(|name| full(name) == *term);
    let reflexive =
        "owl:sameAs rdfs:subClassOf rdfs:subPropertyOf owl:equivalentClass owl:equivalentProperty";
    subject == object && is_one_of(predicate, reflexive)
        || is_one_of(object, "owl:Thing")
            && is_one_of(predicate, "rdf:type rdfs:subClassOf rdfs:domain rdfs:range")
        || is_one_of(subject, "owl:Nothing") && is_one_of(predicate, "rdfs:subClassOf")
}

#[derive(Default)]
pub struct Model {
    /// For each predicate and subject, the objects.
    tables: BTreeMap<String, BTreeMap<String, BTreeSet<String>>>,
    /// The names of the rules that had a match.
    pub matched: BTreeSet<String>,
    /// Those of them that end in `false`.
    pub violated: BTreeSet<String>,
    /// Whether two different values are the same. The rules were then stopped.
    pub equates_values: bool,
}

impl Model {
    fn holding(facts: impl IntoIterator<Item = Fact>) -> Self {
        let mut model = Self::default();
        facts
            .into_iter()
            .for_each(|fact| _ = model.insert(by_value(&fact)));
        model
    }

    pub fn of(stated: &Facts) -> Self {
        let mut model = Self::holding(stated.iter().cloned());
        for term in stated.iter().flatten().filter(|term| term.starts_with('"')) {
            for datatype in DATATYPES
                .map(full)
                .into_iter()
                .filter(|name| holds_value(name, term))
            {
                model.insert(by_value(&[term.clone(), full("rdf:type"), datatype]));
                model.matched.insert("dt-type2".into());
            }
        }
        if stated.iter().any(|fact| by_value(fact) != *fact) {
            model.matched.insert("dt-eq".into());
        }
        while model.run_each_rule() && !model.equates_values {}
        model
    }

    fn insert(&mut self, [subject, predicate, object]: Fact) -> bool {
        let table = self.tables.entry(predicate).or_default();
        table.entry(subject).or_default().insert(object)
    }

    pub fn facts(&self) -> Facts {
        self.conclusions(&rule("", "?s ?p ?o", "?s ?p ?o"))
            .unwrap_or_default()
    }

    /// Returns whether anything was new.
    fn run_each_rule(&mut self) -> bool {
        let mut has_grown = false;
        for rule in PLAIN_RULES.iter().chain(&self.list_rules()) {
            let Some(facts) = self.conclusions(rule) else {
                continue;
            };
            self.matched.insert(rule.name.clone());
            self.violated
                .extend(rule.head.is_empty().then(|| rule.name.clone()));
            for fact in facts {
                let [subject, predicate, object] = &fact;
                let is_of_literal = subject.starts_with('"');
                if is_of_literal
                    && *predicate == full("owl:sameAs")
                    && object.starts_with('"')
                    && subject != object
                {
                    self.matched.insert("dt-diff".into());
                    self.equates_values = true;
                }
                let is_datatype = DATATYPES[..9].iter().any(|name| full(name) == *object);
                if is_of_literal
                    && *predicate == full("rdf:type")
                    && is_datatype
                    && !holds_value(object, subject)
                {
                    self.matched.insert("dt-not-type".into());
                    self.violated.insert("dt-not-type".into());
                }
                has_grown |= self.insert(fact);
            }
        }
        has_grown
    }

    /// `None` if the rule has no match.
    fn conclusions(&self, rule: &Rule) -> Option<Facts> {
        let mut found = None;
        self.solve(&rule.body, &mut Vec::new(), &mut |known| {
            let heads = rule.head.iter().map(|atom| {
                atom.each_ref()
                    .map(|arg| value(arg, known).unwrap().to_owned())
            });
            found.get_or_insert_with(Facts::new).extend(heads);
        });
        found
    }

    fn solve<'a>(
        &'a self,
        body: &'a [Fact],
        known: &mut Known<'a>,
        found: &mut dyn FnMut(&Known<'a>),
    ) {
        let Some(([subject, predicate, object], rest)) = body.split_first() else {
            return found(known);
        };
        for (p, table) in entries(&self.tables, value(predicate, known)) {
            for (s, objects) in entries(table, value(subject, known)) {
                for o in objects {
                    let length = known.len();
                    let fits = [(predicate, p), (subject, s), (object, o)].into_iter().all(
                        |(arg, term)| {
                            let earlier = value(arg, known);
                            known.extend(earlier.is_none().then_some((&**arg, &**term)));
                            earlier.is_none_or(|earlier| earlier == term)
                        },
                    );
                    if fits {
                        self.solve(rest, known, found);
                    }
                    known.truncate(length);
                }
            }
        }
    }

    fn objects(&self, subject: &str, predicate: &str) -> impl Iterator<Item = &String> + use<'_> {
        let table = self.tables.get(&full(predicate));
        table
            .and_then(|table| table.get(subject))
            .into_iter()
            .flatten()
    }

    /// Each way to read the list that starts at `cell`.
    fn lists(&self, cell: &str, longest: usize) -> Vec<Vec<&str>> {
        if cell == full("rdf:nil") {
            return vec![Vec::new()];
        }
        let mut lists = Vec::new();
        for next in self.objects(cell, "rdf:rest").filter(|_| longest > 0) {
            for tail in self.lists(next, longest - 1) {
                lists.extend(
                    self.objects(cell, "rdf:first")
                        .map(|first| [&[&**first], &tail[..]].concat()),
                );
            }
        }
        lists
    }

    fn list_rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for cell in self
            .tables
            .get(&full("rdf:first"))
            .into_iter()
            .flat_map(BTreeMap::keys)
        {
            for members in self.lists(cell, 4) {
                rules.extend(rules_for_list(cell, &members));
            }
        }
        rules
    }
}

type Known<'a> = Vec<(&'a str, &'a str)>;

fn value<'a>(arg: &'a str, known: &Known<'a>) -> Option<&'a str> {
    if !arg.starts_with('?') {
        return Some(arg);
    }
    known
        .iter()
        .find(|(name, _)| *name == arg)
        .map(|(_, term)| *term)
}

fn entries<'a, V>(map: &'a BTreeMap<String, V>, key: Option<&str>) -> Vec<(&'a String, &'a V)> {
    match key {
        Some(key) => map.get_key_value(key).into_iter().collect(),
        None => map.iter().collect(),
    }
}

fn rules_for_list(list: &str, members: &[&str]) -> Vec<Rule> {
    let each = |atoms: &dyn Fn(usize, &str) -> String| -> String {
        members
            .iter()
            .enumerate()
            .map(|(n, member)| atoms(n, member) + " . ")
            .collect()
    };
    let [intersection, union] =
        ["intersectionOf", "unionOf"].map(|name| format!("?c owl:{name} {list} ."));
    let in_each = each(&|_, class| format!("?y rdf:type {class}"));
    let chain = each(&|n, property| format!("?u{n} {property} ?u{}", n + 1));
    let key = each(&|n, property| format!("?x {property} ?z{n} . ?y {property} ?z{n}"));
    let mut rules = vec![
        rule(
            "cls-int1",
            &format!("{intersection} {in_each}"),
            "?y rdf:type ?c",
        ),
        rule(
            "cls-int2",
            &format!("{intersection} ?y rdf:type ?c"),
            &in_each,
        ),
        rule(
            "scm-int",
            &intersection,
            &each(&|_, class| format!("?c rdfs:subClassOf {class}")),
        ),
        rule(
            "scm-uni",
            &union,
            &each(&|_, class| format!("{class} rdfs:subClassOf ?c")),
        ),
        rule(
            "cls-oo",
            &format!("?c owl:oneOf {list}"),
            &each(&|_, one| format!("{one} rdf:type ?c")),
        ),
        rule(
            "prp-spo2",
            &format!("?p owl:propertyChainAxiom {list} . {chain}"),
            &format!("?u0 ?p ?u{}", members.len()),
        ),
        rule(
            "prp-key",
            &format!("?c owl:hasKey {list} . ?x rdf:type ?c . ?y rdf:type ?c . {key}"),
            "?x owl:sameAs ?y",
        ),
    ];
    for (place, one) in members.iter().enumerate() {
        rules.push(rule(
            "cls-uni",
            &format!("{union} ?y rdf:type {one}"),
            "?y rdf:type ?c",
        ));
        for other in &members[place + 1..] {
            let constraints = [
                (
                    "eq-diff2",
                    "members",
                    "AllDifferent",
                    format!("{one} owl:sameAs {other}"),
                ),
                (
                    "eq-diff3",
                    "distinctMembers",
                    "AllDifferent",
                    format!("{one} owl:sameAs {other}"),
                ),
                (
                    "prp-adp",
                    "members",
                    "AllDisjointProperties",
                    format!("?u {one} ?v . ?u {other} ?v"),
                ),
                (
                    "cax-adc",
                    "members",
                    "AllDisjointClasses",
                    format!("?z rdf:type {one} . ?z rdf:type {other}"),
                ),
            ];
            for (name, link, class, clash) in constraints {
                rules.push(rule(
                    name,
                    &format!("?x owl:{link} {list} . ?x rdf:type owl:{class} . {clash}"),
                    "",
                ));
            }
        }
    }
    rules
}

/// What one use of the rules with that name gives from `premises`. `None` if they have no match.
fn apply(name: &str, premises: &Facts) -> Option<Facts> {
    let model = Model::holding(premises.iter().cloned());
    let list_rules = model.list_rules();
    let rules = PLAIN_RULES
        .iter()
        .chain(&list_rules)
        .filter(|rule| rule.name == name);
    rules
        .filter_map(|rule| model.conclusions(rule))
        .reduce(|all, more| &all | &more)
}

pub fn breaks(constraint: &str, facts: &Facts) -> bool {
    apply(constraint, facts).is_some_and(|heads| heads.is_empty())
}

/// Whether a step of a proof is right, given that the earlier ones are.
pub fn follows(step: &Step, steps: &[Step], stated: &Facts) -> bool {
    let premises: Facts = step
        .premises
        .iter()
        .map(|index| steps[*index].triple.clone())
        .collect();
    let triple = by_value(&step.triple);
    let [subject, predicate, object] = &triple;
    match step.rule.as_str() {
        "stated" => stated.contains(&step.triple),
        "dt-type2" => *predicate == full("rdf:type") && holds_value(object, subject),
        "dt-eq" | "equal-value" => predicate.contains("sameValue") && subject == object,
        "same-value" => premises.iter().any(|premise| by_value(premise) == triple),
        // A term that is only asked about is itself too.
        "eq-ref" if premises.is_empty() => *predicate == full("owl:sameAs") && subject == object,
        name => apply(name, &premises).is_some_and(|facts| facts.contains(&triple)),
    }
}
