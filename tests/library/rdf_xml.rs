//! The RDF/XML reader: what it reads, what it warns of, and what it refuses.

use crate::support::{canonical, collect, expected, read};
use pretty_assertions::assert_eq;
use rdfrog::{ErrorKind, Event, Format, Input, Reasoner, Regime};
use std::collections::BTreeSet;
use std::sync::mpsc;

const RDF: &str = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'";

/// A document whose content starts on line 2.
fn document(content: &str) -> String {
    let example = "xmlns:e='http://example.org/' xml:base='http://example.org/'";
    format!("<rdf:RDF {RDF} {example}>\n{content}</rdf:RDF>")
}

/// A document with these properties of `:s`.
fn about_s(properties: &str) -> String {
    document(&format!(
        "<rdf:Description rdf:about='s'>{properties}</rdf:Description>"
    ))
}

fn input(text: &str) -> Input<'_> {
    Input::text("a.rdf", text)
}

/// The canonical lines of `input`, and the warnings.
#[track_caller]
fn read_with_warnings(input: Input<'_>) -> (BTreeSet<String>, Vec<String>) {
    let (sender, warnings) = mpsc::channel();
    let listener = move |event| {
        if let Event::Warning(warning) = event {
            sender.send(format!("{warning:#}")).unwrap();
        }
    };
    let builder = Reasoner::builder(Regime::Simple).on_event(listener);
    let reasoner = builder.build().unwrap();
    let dataset = collect(|output| reasoner.materialize(input, output));
    let dataset = dataset.unwrap_or_else(|error| panic!("{error:#}"));
    (canonical(dataset), warnings.try_iter().collect())
}

#[track_caller]
fn reads_cleanly(text: &str, graph: &str) {
    for input in [input(text), input(text).strict()] {
        assert_eq!(read_with_warnings(input), (expected(graph), vec![]));
    }
}

#[track_caller]
fn warns(input: Input<'_>, graph: &str, warning: &str) {
    let (lines, warnings) = read_with_warnings(input);
    assert_eq!(lines, expected(graph));
    let is_told = warnings.iter().any(|told| told.contains(warning));
    assert!(is_told, "expected '{warning}' in {warnings:?}");
}

#[test]
fn a_base_may_be_relative_or_empty() {
    let content = "<e:C xml:base='a/b#c' rdf:about=''>\
        <e:p xml:base='' rdf:resource='#x'/><e:p xml:base='../d/' rdf:resource='y'/><e:p rdf:resource='z'/></e:C>";
    let graph = "@base <http://example.org/> . <a/b> a :C ; :p <a/b#x>, <d/y>, <a/z> .";
    reads_cleanly(&document(content), graph);
}

#[test]
fn five_attributes_need_no_prefix() {
    let content =
        "<e:C about='s' type='D'><e:p resource='o'/><e:q parseType='Resource'/></e:C><e:C ID='t'/>";
    let graph = ":s a :C, :D ; :p :o ; :q [] . <http://example.org/#t> a :C .";
    reads_cleanly(&document(content), graph);
}

#[test]
fn property_elements_may_be_empty() {
    for (property, object) in [
        ("<e:p rdf:type='C'/>", "[ a :C ]"),
        ("<e:p rdf:parseType='Literal'/>", "''^^rdf:XMLLiteral"),
        ("<e:p rdf:parseType='Collection'/>", "()"),
        ("<e:p rdf:datatype='d'/>", "''^^:d"),
        ("<e:p xml:lang='en'/>", "''@en"),
        ("<e:p XMLish='x'> </e:p>", "' '"),
    ] {
        reads_cleanly(&about_s(property), &format!(":s :p {object} ."));
    }
}

#[test]
fn an_empty_language_takes_back_the_one_around_it() {
    let content = "<e:C rdf:about='s' xml:lang='EN'><e:p xml:lang=''>a</e:p><e:p>b</e:p></e:C>";
    reads_cleanly(&document(content), ":s a :C ; :p 'a', 'b'@en .");
}

#[cfg(feature = "rdf-12")]
#[test]
fn a_direction_is_inherited() {
    let content = "<rdf:Description xmlns:its='http://www.w3.org/2005/11/its' rdf:about='s' \
        rdf:version='1.2' its:dir='rtl' xml:lang='ar'><e:p>a</e:p></rdf:Description>";
    reads_cleanly(&document(content), ":s :p 'a'@ar--rtl .");
    let unversioned = document(&content.replace("rdf:version='1.2'", ""));
    warns(input(&unversioned), ":s :p 'a'@ar .", "its:dir");
}

#[test]
fn text_is_joined_and_normalised() {
    let properties = "<e:p>a<!-- b -->&#x63;<![CDATA[<d>\r\n]]><?e f?>&lt;\r&#13;</e:p>\
        <e:q e:r='a\r\n\tb&#10;'/>";
    let graph = r":s :p 'ac<d>\n<\n\r' ; :q [ :r 'a  b\n' ] .";
    reads_cleanly(&about_s(properties), graph);
}

#[test]
fn the_document_type_gives_entities_and_defaults() {
    let doctype = "<!DOCTYPE rdf:RDF SYSTEM 'never[opened' [\
        <!ENTITY % more '<!ENTITY word \"a\r\nb\">'> %more; <!-- <!ENTITY word 'no'> -->\
        <!ENTITY both '<e:p>&word;</e:p><e:q e:r=\"&word;\"/>'> <!ENTITY both 'too late'>\
        <!ATTLIST e:p rdf:ID ID #IMPLIED xml:lang (en|fr) 'fr'> ]>";
    let text = doctype.to_owned() + &about_s("&both;<e:p xml:lang='en'>c</e:p>");
    reads_cleanly(&text, r":s :p 'a\nb'@fr, 'c'@en ; :q [ :r 'a b' ] .");
}

#[test]
fn what_is_allowed_and_likely_not_meant_gets_a_warning() {
    let unknown = about_s("<e:p rdf:parseType='Statements'><e:b/></e:p>");
    let graph = ":s :p '<e:b xmlns:e=\"http://example.org/\"></e:b>'^^rdf:XMLLiteral .";
    warns(input(&unknown).strict(), graph, "Statements");
    let triple = about_s("<e:p rdf:parseType='Triple'><e:C/></e:p><e:q>a</e:q>");
    warns(input(&triple).strict(), ":s :q 'a' .", "rdf:version");
}

#[test]
fn faults_that_leave_the_meaning_plain_are_refused_only_by_strict_reading() {
    let lang_string = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
    let tagged = format!("<e:p rdf:datatype='{lang_string}' xml:lang='fr'>a</e:p>");
    for (property, object, warning) in [
        (&*tagged, "'a'@fr", "langString"),
        ("<e:p rdf:nodeID='1:a'/>", "[]", "no XML name"),
        (
            "<e:p><rdf:Description rdf:ID='1-a'/></e:p>",
            "<http://example.org/#1-a>",
            "no XML name",
        ),
        ("<e:p rdf:about='o'/>", "''", "rdf:about has no meaning"),
        (
            "<e:p><e:C rdf:resource='o'/></e:p>",
            "[ a :C ]",
            "rdf:resource has no meaning",
        ),
        (
            "<e:p rdf:parseType='Resource' e:q='a'/>",
            "[]",
            "e:q has no meaning",
        ),
        (
            "<e:p rdf:datatype='d'><e:C/></e:p>",
            "[ a :C ]",
            "rdf:datatype has no meaning",
        ),
        ("<e:p rdf:bagID='b'>a</e:p>", "'a'", "rdf:bagID"),
        (
            "<e:p rdf:parseType='Literal'><o:p/></e:p>",
            "'<o:p></o:p>'^^rdf:XMLLiteral",
            "prefix o:",
        ),
    ] {
        let text = about_s(property);
        warns(input(&text), &format!(":s :p {object} ."), warning);
        let error = read(input(&text).strict()).unwrap_err();
        assert!(error.message().contains(warning), "{error}");
    }
    let text = format!("<rdf:RDF {RDF} rdf:value='a'/>");
    warns(input(&text), "", "a.rdf:1:1: rdf:value has no meaning");
}

/// Each has its fault where `^` stands, and the words that name it.
const FAULTS: [(&str, &str); 14] = [
    ("<e:C><e:p>a^</e:q></e:C>", "expected </e:p>"),
    ("<e:C><e:p>a^</e:C>", "expected </e:p>"),
    ("<e:C><e:p>a</e:p>^</e:p><e:q/></e:C>", "expected </e:C>"),
    ("<e:C><e:p>a^</br></e:p><e:q/></e:C>", "expected </e:p>"),
    ("<e:C><e:p>é ^& b</e:p></e:C>", "'&' starts no entity"),
    ("<e:C><e:p>a ^< b's</e:p></e:C>", "'<' starts no tag"),
    ("<e:C><e:p>^&nbsp;</e:p></e:C>", "not declared"),
    ("<e:C><e:p>a ^<e:B/></e:p></e:C>", "in the text"),
    ("<e:C><e:p><e:A/>^<e:B/></e:p></e:C>", "has its object"),
    (
        "<e:C><e:p rdf:resource='o'>^a</e:p></e:C>",
        "has its object",
    ),
    ("<e:C>^<x:p/></e:C>", "prefix x:"),
    ("<e:C e:p=^a/>", "in quotes"),
    ("^<e:C rdf:about='a' about='b'/>", "twice"),
    ("^stray", "a node element is expected"),
];

#[test]
fn an_error_has_its_line_and_column() {
    for (marked, cause) in FAULTS {
        let column = marked.chars().position(|c| c == '^').unwrap() + 1;
        let error = read(input(&document(&marked.replace('^', "")))).unwrap_err();
        let place = format!("a.rdf:2:{column}: ");
        let text = error.to_string();
        assert!(
            text.starts_with(&place) && text.contains(cause),
            "{marked}: {text}"
        );
    }
    let malformed = document("<e:C><e:p rdf:resource='a b'/></e:C>");
    let error = read(input(&malformed).strict()).unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), "a.rdf:2:6");
}

#[test]
fn a_skipped_error_costs_its_child_of_the_root_alone() {
    let unclosed_quote = "<e:C><e:p rdf:resource='o/></e:C>";
    let faults = FAULTS.iter().map(|(marked, _)| *marked);
    for fault in faults.chain([unclosed_quote]) {
        let fault = fault.replace('^', "");
        let text = document(&format!("<e:C rdf:about='a'/>{fault}<e:C rdf:about='b'/>"));
        warns(
            input(&text).skip_errors(),
            ":a a :C . :b a :C .",
            "a.rdf:2:",
        );
    }
}

#[test]
fn a_document_that_is_cut_short_or_goes_on_keeps_its_whole_children_when_errors_are_skipped() {
    let whole = document("<e:C rdf:about='a'/><e:C rdf:about='b'><e:p>text</e:p></e:C>");
    let cut_at = |mark: &str| whole[..whole.find(mark).unwrap()].to_owned();
    for (text, graph) in [
        (cut_at("xt</e:p>"), ":a a :C ."),
        (cut_at("b'>"), ":a a :C ."),
        (cut_at("</rdf:RDF>"), ":a a :C . :b a :C ; :p 'text' ."),
        (whole.repeat(2), ":a a :C . :b a :C ; :p 'text' ."),
    ] {
        assert_eq!(read(input(&text)).unwrap_err().kind(), ErrorKind::Syntax);
        warns(input(&text).skip_errors(), graph, "a.rdf:2:");
    }
}

#[test]
fn entities_share_one_limit_when_errors_are_skipped() {
    let doctype = format!("<!DOCTYPE r [<!ENTITY e '{}'>]>", "x".repeat(100_000));
    let children: String = (0..1000)
        .map(|number| format!("<e:C e:p='{number}&e;'/>"))
        .collect();
    let error = read(input(&(doctype + &document(&children))).skip_errors()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn xml_of_other_kinds_is_named() {
    let sparql = "<sparql xmlns='http://www.w3.org/2005/sparql-results#'><head/></sparql>";
    let trix = format!("<TriX {RDF} xmlns='http://www.w3.org/2004/03/trix/trix-1/'/>");
    let wrong_namespace = "<rdf:RDF xmlns:rdf='https://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    let embedded = format!("<x:meta xmlns:x='adobe:ns:meta/'><rdf:RDF {RDF}/></x:meta>");
    let plain = "<C xmlns='http://example.org/'><p>a</p></C>";
    for (text, cause) in [
        (sparql, "SPARQL"),
        (&trix, "TriX"),
        (wrong_namespace, "not in the RDF namespace"),
        (&embedded, "must be the root"),
        (plain, "never names the RDF namespace"),
    ] {
        let error = read(input(text)).unwrap_err();
        assert!(format!("{error:#}").contains(cause), "{error:#}");
    }
    let named = read(input(plain).with_format(Format::RdfXml)).unwrap();
    assert_eq!(canonical(named), expected("[ a :C ; :p 'a' ] ."));
    let inner = plain.replace("<p>a</p>", &format!("<p {RDF} rdf:resource='a:o'/>"));
    reads_cleanly(&inner, "[ a :C ; :p <a:o> ] .");
}

#[test]
fn lines_are_counted_across_blocks() {
    let children = "<e:C rdf:about='a'>\r\n</e:C>\r\n".repeat(50_000);
    let error = read(input(&document(&(children + " <C/>")))).unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), "a.rdf:100002:2");
}

#[test]
fn a_child_that_is_never_closed_ends_at_the_next_one_or_says_what_it_took() {
    let good = |name: &str| format!("\n  <e:C rdf:about='{name}'>\n    <e:p>text</e:p>\n  </e:C>");
    let open = "\n  <e:D rdf:about='x'>\n    <e:p>1</e:p>\n    <e:q rdf:resource='y'/>";
    let children = [good("a"), open.into(), good("b"), open.into(), good("c")].concat();
    let graph = ":a a :C ; :p 'text' . :b a :C ; :p 'text' . :c a :C ; :p 'text' .";
    warns(input(&document(&children)).skip_errors(), graph, "a.rdf:");

    let unindented = [good("a"), open.into(), good("b").repeat(50)]
        .concat()
        .replace("  ", "");
    let graph = ":a a :C ; :p 'text' .";
    warns(
        input(&document(&unindented)).skip_errors(),
        graph,
        "took in the next",
    );
}
