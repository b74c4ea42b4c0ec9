//! What the RDFa test suite leaves out: XHTML, markup literals, lines and limits.

use super::processor::{Rdfa, read};
use crate::base::MemoryGuard;
use crate::io::read::syntax::html::limits::{Budget, Refusal};
use crate::io::read::syntax::html::tree;
use oxrdf::Term;

fn parse(html: &str) -> Result<Rdfa, Refusal> {
    let budget = Budget::for_page(html.len(), MemoryGuard::default());
    read(&tree::build(html, &budget)?, None, &budget)
}

fn page(html: &str) -> Rdfa {
    parse(html).unwrap()
}

fn triples(html: &str) -> Vec<String> {
    page(html)
        .triples
        .iter()
        .map(|(triple, _)| triple.to_string())
        .collect()
}

fn first_literal(html: &str) -> String {
    match &page(html).triples[0].0.object {
        Term::Literal(literal) => literal.value().to_owned(),
        other => panic!("{other} is not a literal"),
    }
}

fn assert_refused(html: &str, limit: &str) {
    let message = parse(html).unwrap_err().error.to_string();
    assert!(message.contains(limit), "{message}");
}

fn numbered(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn only_xhtml_has_self_closing_tags_and_cdata() {
    let body = r#"<span about="a"/><span property="x:p">1<![CDATA[2]]></span>"#;
    assert_eq!(triples(body), [r#"<a> <x:p> "1""#]);
    assert_eq!(
        triples(&format!(r#"<?xml version="1.0"?><script/>{body}"#)),
        [r#"<> <x:p> "12""#]
    );
}

#[test]
fn markup_literals_follow_their_own_syntax() {
    let html = |datatype| format!("<p property=x:p datatype={datatype}>&amp;<br b=1 a=2>");
    assert_eq!(first_literal(&html("rdf:HTML")), r#"&amp;<br b="1" a="2">"#);
    assert_eq!(
        first_literal(&html("rdf:XMLLiteral")),
        r#"&amp;<br xmlns="http://www.w3.org/1999/xhtml" a="2" b="1"></br>"#
    );
}

#[test]
fn a_page_reports_lines_prefixes_and_whether_it_has_rdfa() {
    let marked_up =
        page("<p prefix='EX: http://e/'>\r\n<i property=ex:p></i>\n\n<i property=ex:q></i>");
    assert_eq!(
        marked_up
            .triples
            .iter()
            .map(|(_, line)| *line)
            .collect::<Vec<_>>(),
        [2, 4]
    );
    assert_eq!(
        marked_up.prefixes,
        [("ex".to_owned(), "http://e/".to_owned())]
    );
    assert!(marked_up.is_marked_up);
    assert!(!page("<a rel=license href=terms>").is_marked_up);
}

#[test]
fn patterns_may_copy_each_other() {
    let html = "<p about=a typeof=rdfa:Pattern property=rdfa:copy resource=b>\
        <p about=b typeof=rdfa:Pattern><link property=rdfa:copy href=a><i property=x:p>1</i>\
        <p about=s property=rdfa:copy resource=a>";
    assert_eq!(triples(html), [r#"<s> <x:p> "1""#]);
}

#[test]
fn costly_trees_are_refused() {
    assert_refused(&"<span>".repeat(200_000), "nesting limit of 10000");
    assert_refused(
        &format!("<a{}>", numbered(2_000, |n| format!(" a{n}"))),
        "limit of 1000 attributes",
    );
    let unclosed = numbered(500, |n| format!("<b id={n}>"));
    assert_refused(
        &format!("<p>{unclosed}{}", "<p>x".repeat(10_000)),
        "tree size limit",
    );
}

#[test]
fn runaway_output_is_refused() {
    let text = "x".repeat(1 << 20);
    assert_refused(
        &format!("{}{text}", "<span property=x:p>".repeat(1_000)),
        "expansion limit",
    );
    let copies = numbered(1_000, |n| {
        format!("<p about=s{n} property=rdfa:copy resource=a>")
    });
    assert_refused(
        &format!("<p about=a typeof=rdfa:Pattern property=x:p>{text}{copies}"),
        "expansion limit",
    );
}
