//! The canonical form of blank nodes, as `--skolemize-by structure`, `diff` and `equivalent` show it.

use crate::support::{PREFIXES, reasoner, seeded, turtle};
use pretty_assertions::assert_eq;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use rdfrog::{Answer, DiffOptions, ErrorKind, Input, Output, Reasoner, Regime, SkolemizeBy};
use std::collections::BTreeSet;
use std::time::Duration;

/// A subject, a predicate and an object. The ends are the numbers of blank nodes.
type Edge = (usize, char, usize);

fn skolemized_by(reasoner: &Reasoner, input: Input<'_>) -> rdfrog::Result<BTreeSet<String>> {
    let mut bytes = Vec::new();
    let output = Output::writer(&mut bytes).skolemize("http://a.example");
    reasoner.materialize(input, output.skolemize_by(SkolemizeBy::Structure))?;
    let text = String::from_utf8(bytes).unwrap();
    let text = text.replace("http://a.example/.well-known/genid/", "");
    let text = text.replace("http://example.org/", "");
    Ok(text.lines().map(str::to_owned).collect())
}

fn skolemized(text: &str) -> BTreeSet<String> {
    skolemized_by(&reasoner(Regime::Simple), turtle(text)).unwrap()
}

fn text_of(edges: &[Edge]) -> String {
    let lines = edges
        .iter()
        .map(|(s, p, o)| format!("_:n{s} :{p} _:n{o} .\n"));
    lines.collect()
}

fn shuffle<T>(items: &mut [T], seed: &mut u64) {
    for last in (1..items.len()).rev() {
        *seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        items.swap(last, (*seed >> 33) as usize % (last + 1));
    }
}

/// The same graph with other labels and in another order.
fn scrambled(edges: &[Edge], mut seed: u64) -> Vec<Edge> {
    let count = edges.iter().map(|(s, _, o)| s.max(o) + 1).max();
    let mut labels: Vec<usize> = (0..count.unwrap_or(0)).collect();
    shuffle(&mut labels, &mut seed);
    let mut edges: Vec<Edge> = edges
        .iter()
        .map(|&(s, p, o)| (labels[s], p, labels[o]))
        .collect();
    shuffle(&mut edges, &mut seed);
    edges
}

fn undirected(count: usize, are_joined: impl Fn(usize, usize) -> bool) -> Vec<Edge> {
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| (a, 'p', b)));
    pairs
        .filter(|&(a, _, b)| a != b && (are_joined(a, b) || are_joined(b, a)))
        .collect()
}

/// This graph and the next are strongly regular with the same parameters, and not isomorphic.
fn rooks() -> Vec<Edge> {
    undirected(16, |a, b| a / 4 == b / 4 || a % 4 == b % 4)
}

fn shrikhande() -> Vec<Edge> {
    undirected(16, |a, b| {
        let step = [(a / 4 + 4 - b / 4) % 4, (a % 4 + 4 - b % 4) % 4];
        [[0, 1], [1, 0], [1, 1]].contains(&step)
    })
}

/// Regular, and without any symmetry.
fn frucht() -> Vec<Edge> {
    let chords = [7, 10, 8, 2, 5, 10, 2, 5, 10, 7, 4, 2];
    undirected(12, |a, b| b == (a + 1) % 12 || b == (a + chords[a]) % 12)
}

fn ring(count: usize) -> Vec<Edge> {
    (0..count)
        .map(|node| (node, 'p', (node + 1) % count))
        .collect()
}

/// Graphs side by side, and one more node that leads to all of theirs.
fn on_a_hub(graphs: &[Vec<Edge>]) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut first = 1;
    for graph in graphs {
        edges.extend(graph.iter().map(|&(s, p, o)| (first + s, p, first + o)));
        first += graph.iter().map(|(s, _, o)| s.max(o) + 1).max().unwrap();
    }
    edges.extend((1..first).map(|node| (0, 'q', node)));
    edges
}

/// The construction of Cai, Fürer and Immerman over a prism. Refinement cannot tell whether it is twisted.
fn gadgets(sides: usize, is_twisted: bool) -> Vec<Edge> {
    let mut edges = Vec::new();
    for corner in 0..2 * sides {
        let along = |step: usize| corner / sides * sides + (corner + step) % sides;
        let links = [along(0), along(sides - 1), 2 * sides + corner % sides];
        for (number, mut choice) in [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
            .into_iter()
            .enumerate()
        {
            choice[0] ^= usize::from(is_twisted && corner == 0);
            let ends = links
                .iter()
                .zip(choice)
                .map(|(link, bit)| 8 * sides + 2 * link + bit);
            edges.extend(ends.map(|end| (4 * corner + number, 'p', end)));
        }
    }
    edges
}

fn hard_graphs() -> Vec<Vec<Edge>> {
    vec![
        rooks(),
        shrikhande(),
        frucht(),
        ring(12),
        on_a_hub(&[ring(3), ring(3), ring(6)]),
        on_a_hub(&[ring(6), ring(6)]),
        on_a_hub(&[rooks(), shrikhande(), rooks()]),
        on_a_hub(&[rooks(), shrikhande(), shrikhande()]),
        undirected(64, |a, b| (a ^ b).count_ones() == 1),
        undirected(24, |a, b| a < 12 && b >= 12 && b != a + 12),
        undirected(29, |a, b| {
            (1..29).any(|root| root * root % 29 == (a + 29 - b) % 29)
        }),
        gadgets(7, false),
        gadgets(7, true),
    ]
}

#[test]
fn symmetric_graphs_have_one_form_each() {
    let mut forms = BTreeSet::new();
    for graph in hard_graphs() {
        let form = skolemized(&text_of(&graph));
        assert_eq!(form.len(), graph.len());
        for seed in 0..4 {
            assert!(skolemized(&text_of(&scrambled(&graph, seed))) == form);
        }
        assert!(forms.insert(form));
    }
}

#[test]
fn large_plain_shapes_need_no_search() {
    const COUNT: usize = 3000;
    let star = (1..COUNT).map(|node| (0, 'p', node));
    let list = (1..COUNT).map(|node| (node - 1, 'p', node));
    let path = list.clone().flat_map(|(s, p, o)| [(s, p, o), (o, p, s)]);
    let tree = (1..COUNT).map(|node| ((node - 1) / 2, 'p', node));
    let records = on_a_hub(&vec![
        vec![
            (0, 'p', 1),
            (0, 'p', 2),
            (1, 'q', 3),
            (2, 'q', 3)
        ];
        500
    ]);
    let clique = undirected(40, |_, _| true);
    let impatient = Reasoner::builder(Regime::Simple).with_timeout(Duration::ZERO);
    let impatient = impatient.build().unwrap();
    let form = |edges: &[Edge]| skolemized_by(&impatient, turtle(&text_of(edges))).unwrap();
    for graph in [
        star.collect(),
        list.collect(),
        path.collect(),
        tree.collect(),
        records,
        clique,
    ] {
        assert!(form(&graph) == form(&scrambled(&graph, 1)));
    }
}

#[test]
fn a_search_that_runs_out_of_time_gives_no_answer() {
    let impatient = Reasoner::builder(Regime::Simple).with_timeout(Duration::ZERO);
    let impatient = impatient.build().unwrap();
    let input = |edges: Vec<Edge>| turtle(&text_of(&edges));
    let error = skolemized_by(&impatient, input(rooks())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    let diff = impatient.diff(input(rooks()), input(shrikhande()), &DiffOptions::new());
    assert_eq!(diff.unwrap().answer(), Answer::Unknown);
}

/// Whether some relabelling of `count` nodes turns one graph into the other, by trying them all.
fn are_isomorphic(
    first: &BTreeSet<Edge>,
    second: &BTreeSet<Edge>,
    labels: &mut Vec<usize>,
    count: usize,
) -> bool {
    if labels.len() == count {
        let relabelled = first.iter().map(|&(s, p, o)| (labels[s], p, labels[o]));
        return relabelled.collect::<BTreeSet<_>>() == *second;
    }
    (0..count).any(|label| {
        if labels.contains(&label) {
            return false;
        }
        labels.push(label);
        let is_found = are_isomorphic(first, second, labels, count);
        labels.pop();
        is_found
    })
}

/// One edge from each node for each permutation. Such graphs are mostly regular, so refinement cannot help.
fn permutations(nodes: usize, most: usize) -> impl Strategy<Value = BTreeSet<Edge>> {
    let permutation = Just((0..nodes).collect::<Vec<_>>()).prop_shuffle();
    vec(permutation, most).prop_map(|all| {
        let edges = all.iter().flat_map(|targets| targets.iter().enumerate());
        edges.map(|(from, to)| (from, 'p', *to)).collect()
    })
}

fn small_pair() -> impl Strategy<Value = [BTreeSet<Edge>; 2]> {
    let any = || btree_set((0..4usize, Just('p'), 0..4usize), 3);
    prop_oneof![
        [any(), any()],
        [permutations(6, 1), permutations(6, 1)],
        [permutations(4, 2), permutations(4, 2)],
    ]
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn forms_are_equal_just_for_isomorphic_graphs([first, second] in small_pair()) {
        let is_copy = are_isomorphic(&first, &second, &mut Vec::new(), 6);
        let [first, second] = [first, second].map(|edges| text_of(&Vec::from_iter(edges)));
        prop_assert_eq!(skolemized(&first) == skolemized(&second), is_copy);
        let diff = reasoner(Regime::Simple).diff(turtle(&first), turtle(&second), &DiffOptions::new());
        prop_assert_eq!(diff.unwrap().answer() == Answer::Yes, is_copy);
    }

    #[test]
    fn labels_and_order_do_not_count(
        parts in vec(prop_oneof![permutations(4, 1), permutations(8, 2), permutations(14, 2)], 1..4),
        seed: u64,
    ) {
        let parts: Vec<Vec<Edge>> = parts.iter().chain(&parts).map(|part| part.iter().copied().collect()).collect();
        let graph = on_a_hub(&parts);
        let [first, second] = [&graph, &scrambled(&graph, seed)].map(|edges| text_of(edges));
        prop_assert_eq!(skolemized(&first), skolemized(&second));
        let verdict = reasoner(Regime::Simple).equivalent(turtle(&first), turtle(&second));
        prop_assert_eq!(verdict.unwrap().answer(), Answer::Yes);
    }
}

#[test]
fn a_node_is_named_by_its_group_alone() {
    let group = ":r :via [ :stops ( :a :b ) ] .";
    let alone = skolemized(group);
    let files = [turtle("[] :other 1 . :x :y :z ."), turtle(group)];
    let among_others = skolemized_by(&reasoner(Regime::Rdfs), files.into_iter().collect());
    assert!(among_others.unwrap().is_superset(&alone));
    assert!(skolemized(&group.repeat(2)).is_superset(&alone));
    assert_eq!(skolemized(&group.repeat(2)).len(), 2 * alone.len());
    assert!(skolemized(":r :via [ :stops ( :a :c ) ] .").is_disjoint(&alone));
}

#[test]
fn the_nodes_of_a_schema_have_the_iris_that_they_have_alone() {
    let schema = ":A rdfs:subClassOf [ :p 1 ] .";
    let with_schema = Reasoner::builder(Regime::Core).with_schema(turtle(schema));
    let data = turtle(&format!(":x a :A . {schema}"));
    let closure = skolemized_by(&with_schema.build().unwrap(), data).unwrap();
    let alone = skolemized(schema);
    let class = &alone.first().unwrap()[..34];
    let types: Vec<_> = closure
        .iter()
        .filter(|line| line.starts_with("<x>"))
        .collect();
    assert_eq!(types.len(), 3);
    assert!(
        types.iter().any(|line| line.contains(class)),
        "{class} {types:?}"
    );
}

#[test]
fn a_copied_group_follows_and_a_changed_one_does_not() {
    let records = |last: usize| {
        let lists =
            (0..60).map(|n| format!("[] :vector ( {} {} {} ) .\n", n % 4, n / 4, n.min(last)));
        Input::text(
            "lists.ttl",
            format!("{PREFIXES}{}", lists.collect::<String>()),
        )
    };
    let verdict = rdfrog::equivalent(records(59), records(59)).unwrap();
    assert_eq!(verdict.answer(), Answer::Yes);
    let verdict = rdfrog::entails(records(59), records(58)).unwrap();
    assert_eq!(verdict.answer(), Answer::No);
    assert_eq!(verdict.missing().count(), 7);
}

/// These IRIs are in people's stores. If this test fails, the code is wrong: do not change the values.
mod pinned {
    use super::*;
    use pretty_assertions::assert_eq;

    fn lines(text: &str) -> String {
        Vec::from_iter(skolemized(text)).join("\n")
    }

    /// A 64-bit FNV hash of all lines, which holds each node to its IRI.
    fn fingerprint(text: &str) -> String {
        let bytes = lines(text).into_bytes().into_iter();
        let hash = bytes.fold(0xcbf29ce484222325, |hash: u64, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100000001b3)
        });
        format!("{hash:016x}")
    }

    #[test]
    fn single_nodes_and_their_copies() {
        assert_eq!(
            lines("[] :p :o . [] :p :o ."),
            "<22d59d9b80ebfe0c04bca0f7e44fee36> <p> <o> .\n<f910fbf674c990128853d636164ac89d> <p> <o> ."
        );
    }

    #[test]
    fn nests_lists_and_graph_names() {
        let texts = [
            r#":r :via [ :name "é\n"@en-GB ; :stops ( 1 1 1 01 [ :p 2.0 ] ) ] ."#,
            ":g { :s :p [ :q [], [], [ :q [] ], [ :q [] ] ] }",
            "_:g { _:a :p _:b . _:b :p _:a . _:g :p _:g }",
        ];
        assert_eq!(
            texts.map(fingerprint),
            ["da1017bdba9d4070", "16a09dec92642a70", "81d0d9c36be02e35"]
        );
    }

    #[cfg(feature = "rdf-12")]
    #[test]
    fn triple_terms() {
        let text = "_:a :p <<( _:b :q <<( _:c :q _:a )>> )>> . :s :p <<( _:b :q 'x'@en--rtl )>> .";
        assert_eq!(fingerprint(text), "9857e1c3ca870288");
    }

    #[test]
    fn groups_whose_ties_need_a_search() {
        let all: Vec<String> = hard_graphs()
            .iter()
            .map(|graph| fingerprint(&text_of(graph)))
            .collect();
        assert_eq!(
            all,
            [
                "ff8952d333b94529",
                "fda49559111241b1",
                "e65d9c3d4afb0ec7",
                "032ce8b19fd9990d",
                "7525db425b86001e",
                "ffaf861e6c555b5c",
                "98e10f74dcaadf47",
                "5b38b504891620d9",
                "0e297ada86ff7e55",
                "c68776ff58aa5e91",
                "86bc8e8e6c176769",
                "c46551e66d71cf42",
                "e8158ce041a1b23b"
            ]
        );
    }
}
