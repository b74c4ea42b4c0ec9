//! What the public API cannot show. The edge cases of each type are data, in `tests/data/datatypes`.

use std::collections::HashSet;

use super::Datatype::*;
use super::{Datatype, DatatypeSet, Region, Value, regions};
use crate::term::Literal;

const DEPTH: usize = 200_000;

/// All types, none, each alone, each left out, and each pair.
fn recognised_sets() -> impl Iterator<Item = DatatypeSet> {
    let all = DatatypeSet::KNOWN;
    let pairs = all.iter().flat_map(move |a| {
        all.iter()
            .filter(move |&b| a <= b)
            .map(move |b| set(&[a, b]))
    });
    let all_but_one = all.iter().map(move |datatype| all - set(&[datatype]));
    [all, DatatypeSet::EMPTY]
        .into_iter()
        .chain(pairs)
        .chain(all_but_one)
}

fn set(datatypes: &[Datatype]) -> DatatypeSet {
    datatypes.iter().copied().collect()
}

/// Checks that a member has exactly its region's types, and returns its value.
fn checked_value(member: &str, region: &Region, recognised: DatatypeSet) -> Value<'static> {
    let literal = Literal::of(member);
    let datatype = Datatype::from_iri(literal.datatype().trim_matches(['<', '>'])).unwrap();
    assert!(recognised.contains(datatype), "{member}");
    let value = Value::of(literal, datatype).expect(member).into_owned();
    assert_eq!(
        value.datatypes() & recognised,
        region.datatypes(),
        "{member}"
    );
    value
}

#[test]
fn regions_cover_the_recognised_types_and_agree_with_values() {
    for recognised in recognised_sets() {
        let regions = regions(recognised);
        let classes: HashSet<_> = regions.iter().map(Region::datatypes).collect();
        assert_eq!(classes.len(), regions.len());
        assert!(
            classes
                .iter()
                .all(|class| !class.is_empty() && class.is_subset(recognised))
        );
        assert_eq!(
            classes
                .into_iter()
                .fold(DatatypeSet::EMPTY, |union, class| union | class),
            recognised
        );
        for region in &regions {
            assert!(region.members().next().is_some());
            for member in region.members().take(20) {
                checked_value(&member, region, recognised);
            }
        }
    }
}

#[test]
fn small_regions_list_each_value_once() {
    for recognised in [DatatypeSet::ALL, set(&[Short]), set(&[Byte, UnsignedShort])] {
        for region in regions(recognised) {
            let Some(size) = region.size() else { continue };
            let values: HashSet<_> = region
                .members()
                .map(|member| checked_value(&member, &region, recognised))
                .collect();
            assert_eq!(
                (values.len() as u64, region.members().count() as u64),
                (size, size)
            );
        }
    }
}

#[test]
fn sizes_are_exact() {
    let sizes = |datatypes| {
        regions(set(datatypes))
            .iter()
            .map(Region::size)
            .collect::<Vec<_>>()
    };
    assert_eq!(sizes(&[Boolean]), [Some(2)]);
    assert_eq!(sizes(&[Short]), [Some(65_536)]);
    assert_eq!(sizes(&[Int]), [None]);
    assert_eq!(
        sizes(&[Byte, UnsignedByte]),
        [Some(128), Some(128), Some(128)]
    );
    assert_eq!(
        sizes(&[NonNegativeInteger, NonPositiveInteger]),
        [Some(1), None, None]
    );
    assert_eq!(
        sizes(&[NonNegativeInteger, PositiveInteger]),
        [Some(1), None]
    );
    assert_eq!(
        sizes(&[YearMonthDuration, DayTimeDuration]),
        [None, None, Some(1)]
    );
    assert_eq!(
        sizes(&[GMonthDay, GMonth, GDay]),
        [None, Some(20_184), Some(52_142)]
    );
}

#[test]
fn every_value_lies_in_a_region() {
    let classes: HashSet<_> = regions(DatatypeSet::KNOWN)
        .iter()
        .map(Region::datatypes)
        .collect();
    let integers = (0..127).flat_map(|power| [-1, 0, 1].map(|step| (1_i128 << power) + step));
    let numerals = integers.flat_map(|integer| {
        [
            format!("{integer}"),
            format!("-{integer}"),
            format!("{integer}.5"),
        ]
    });
    let pieces = [
        "", "a", "1", "-", ":", "_", " ", "\t", "é", "P", "-P", "PT", "0M", "1M", "0D", "1D",
    ];
    let words = pieces.iter().flat_map(|a| {
        pieces
            .iter()
            .flat_map(move |b| pieces.map(|c| [a, b, c].concat()))
    });
    for lexical in numerals.chain(words) {
        for value in DatatypeSet::KNOWN
            .iter()
            .filter_map(|datatype| datatype.value(&lexical))
        {
            assert!(classes.contains(&value.datatypes()), "{value:?}");
        }
    }
}

#[test]
fn the_examples_of_expected_forms_are_valid() {
    for datatype in DatatypeSet::KNOWN.iter() {
        let examples = datatype.expected_form().split_once("such as ");
        for example in examples.iter().flat_map(|(_, list)| list.split(" or ")) {
            assert!(datatype.value(example).is_some(), "{datatype:?} {example}");
        }
    }
}

#[track_caller]
fn assert_identity(datatype: Datatype, lexical: &str, same: &str, different: &str) {
    let [value, same, different] =
        [lexical, same, different].map(|lexical| datatype.value(lexical).unwrap());
    // Not `assert_eq!`, which would print megabytes.
    assert!(value == same && value != different);
}

#[test]
fn deep_json_is_compared() {
    let nest = |open: &str, core: &str, close: &str| {
        [&open.repeat(DEPTH), core, &close.repeat(DEPTH)].concat()
    };
    assert_identity(
        Json,
        &nest(r#"{"b":0,"a":["#, "1", "]}"),
        &nest(r#"{"a":["#, "1.0", r#"],"b":0}"#),
        &nest(r#"{"b":0,"a":["#, "2", "]}"),
    );
    assert!(Json.value(&nest("[", "", "")).is_none());
}

#[test]
fn deep_and_wide_xml_is_compared() {
    let deep = |core: &str| {
        let open = "<p:a xmlns:q='v'>".repeat(DEPTH);
        let close = "</p:a>".repeat(DEPTH);
        format!("<r xmlns:p='u'>{open}{core}{close}</r>")
    };
    assert_identity(XmlLiteral, &deep("<b/>"), &deep("<b></b>"), &deep("<c/>"));
    assert!(XmlLiteral.value(&deep("<b>")).is_none());

    let mut attributes: Vec<_> = (0..DEPTH / 4)
        .map(|number| format!("p:a{number}=''"))
        .collect();
    let wide = |attributes: &[_]| {
        format!(
            "<a xmlns:p='{}' {}/>",
            "u".repeat(DEPTH),
            attributes.join(" ")
        )
    };
    let forward = wide(&attributes);
    attributes.reverse();
    assert_identity(
        XmlLiteral,
        &forward,
        &wide(&attributes),
        &wide(&attributes[1..]),
    );
}

#[test]
fn long_numerals_are_exact() {
    let zeros = "0".repeat(1_000_000);
    let nines = "9".repeat(1_000_000);
    assert_identity(
        Decimal,
        &format!("-{nines}"),
        &format!("-{zeros}{nines}.{zeros}"),
        &format!("-{nines}.{zeros}1"),
    );
    assert_identity(
        Duration,
        &format!("P1{zeros}Y"),
        &format!("P{nines}Y12M"),
        &format!("P{nines}Y11M"),
    );
    assert_identity(
        DateTime,
        &format!("{nines}-12-31T24:00:00"),
        &format!("1{zeros}-01-01T00:00:00"),
        &format!("1{zeros}-01-01T00:00:00.{zeros}1"),
    );
    assert_identity(
        Double,
        "1",
        &format!("0.{zeros}1e1000001"),
        &format!("0.{zeros}1e1000002"),
    );
    assert_identity(
        Double,
        "-1",
        &format!("-1{zeros}e-1000000"),
        &format!("1{zeros}e-1000000"),
    );
    assert_identity(
        Double,
        "-0",
        &format!("-{zeros}e{nines}"),
        &format!("1e-{nines}"),
    );
    assert_identity(Float, "INF", &format!("1e{nines}"), &format!("1e{zeros}"));
    // A tie rounds to even, and the faintest excess breaks it.
    assert_identity(
        Float,
        "16777216",
        &format!("16777217.{zeros}"),
        &format!("16777217.{zeros}1"),
    );
}
