//! Runs html5ever within the limits, and lets XHTML pages keep their self-closing tags and CDATA sections.

use super::dom::{Dom, Node};
use super::sink::{DomSink, Handle};
use crate::io::read::syntax::html::limits::{self, Budget, Refusal};
use html5ever::interface::{Tracer, TreeSink};
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts};
use html5ever::{Attribute, TokenizerResult, ns};
use std::cell::Cell;

/// Long text reaches the tokenizer in parts of this size, so that the memory is checked between them.
const PART_BYTES: usize = 1 << 16;

pub(crate) fn build(html: &str, budget: &Budget) -> Result<Dom, Refusal> {
    limits::check_page_size(html.len())?;
    let html = html.trim_start_matches('\u{feff}');
    let tokenizer = tokenizer_for(html);
    let filter = &tokenizer.sink;
    let sink = &filter.builder.sink;
    let mut columns = Columns::default();
    let mut read = 0;
    // A piece ends with a `<`, so it holds at most one tag and the limits are checked between any two.
    for piece in html.split_inclusive('<') {
        let rest = &html.as_bytes()[read..];
        // A `<` that follows no token lies inside a comment or a tag.
        if read > 0 && filter.saw_token.take() && filter.could_start_tag(rest) {
            let length =
                tag_length(rest).ok_or_else(|| limits::too_many_attributes(sink.line.get()))?;
            sink.count_steps(length);
            if rest
                .first_chunk()
                .is_some_and(|name: &[u8; 6]| name.eq_ignore_ascii_case(b"script"))
            {
                sink.column
                    .set(columns.at(html.as_bytes(), read + length + 1));
            }
        }
        feed(&tokenizer, piece, budget)?;
        read += piece.len();
        limits::check_depth(sink.depth.get(), sink.line.get())?;
        limits::check_parser_steps(sink.steps.get(), read, sink.line.get())?;
        limits::check_tree_size(sink.size.get(), read, sink.line.get())?;
    }
    tokenizer.end();
    let is_xhtml = filter.is_xhtml.get();
    Ok(Dom {
        is_xhtml,
        ..tokenizer.sink.builder.sink.finish()
    })
}

fn tokenizer_for(html: &str) -> Tokenizer<TokenFilter> {
    // Without scripting, `<noscript>` holds markup rather than text.
    let options = TreeBuilderOpts {
        scripting_enabled: false,
        ..TreeBuilderOpts::default()
    };
    let filter = TokenFilter {
        builder: TreeBuilder::new(DomSink::new(), options),
        is_xhtml: Cell::new(html.trim_ascii_start().starts_with("<?xml")),
        in_raw_text: Cell::new(false),
        saw_token: Cell::new(true),
        queue: BufferQueue::default(),
    };
    // The tokenizer would drop U+FEFF from the start of every piece.
    let options = TokenizerOpts {
        discard_bom: false,
        ..TokenizerOpts::default()
    };
    Tokenizer::new(filter, options)
}

fn feed(
    tokenizer: &Tokenizer<TokenFilter>,
    mut piece: &str,
    budget: &Budget,
) -> Result<(), Refusal> {
    let sink = &tokenizer.sink.builder.sink;
    while !piece.is_empty() {
        let mut length = piece.len().min(PART_BYTES);
        while !piece.is_char_boundary(length) {
            length += 1;
        }
        let size = sink.size.get();
        let queue = &tokenizer.sink.queue;
        queue.push_back(piece[..length].into());
        while !matches!(tokenizer.feed(queue), TokenizerResult::Done) {}
        piece = &piece[length..];
        budget.move_to(sink.line.get());
        budget.announce(length + (sink.size.get() - size) as usize * size_of::<Node>())?;
    }
    Ok(())
}

/// Gives the columns of positions that only move forward, at the cost of the distance between them.
#[derive(Default)]
struct Columns {
    position: usize,
    characters_before: u64,
}

impl Columns {
    fn at(&mut self, bytes: &[u8], position: usize) -> u64 {
        let position = position.clamp(self.position, bytes.len());
        for byte in &bytes[self.position..position] {
            self.characters_before = match byte {
                b'\n' | b'\r' => 0,
                _ => self.characters_before + u64::from(byte & 0xC0 != 0x80),
            };
        }
        self.position = position;
        self.characters_before + 1
    }
}

/// The length of the tag whose `<` precedes `rest`, or nothing if it has too many attributes.
///
/// The tokenizer reveals a tag only once it has paid for all its attributes, hence this look ahead.
fn tag_length(rest: &[u8]) -> Option<usize> {
    let skip = |from: usize, skipped: &dyn Fn(u8) -> bool| {
        from + rest
            .iter()
            .skip(from)
            .take_while(|&&byte| skipped(byte))
            .count()
    };
    let is_space = |byte: u8| byte.is_ascii_whitespace();
    let is_separator = |byte: u8| is_space(byte) || byte == b'/';
    let mut at = skip(1, &|byte| !is_separator(byte) && byte != b'>');
    for _ in 0..=limits::MAX_ATTRIBUTES {
        at = skip(at, &is_separator);
        if matches!(rest.get(at), None | Some(b'>')) {
            return Some(at);
        }
        at = skip(at + 1, &|byte| {
            !is_separator(byte) && byte != b'>' && byte != b'='
        });
        at = skip(at, &is_space);
        if rest.get(at) == Some(&b'=') {
            at = skip(at + 1, &is_space);
            at = match rest.get(at) {
                Some(&quote @ (b'"' | b'\'')) => skip(at + 1, &|byte| byte != quote) + 1,
                _ => skip(at, &|byte| !is_space(byte) && byte != b'>'),
            };
        }
    }
    None
}

/// Stands between the tokenizer and the tree builder.
struct TokenFilter {
    builder: TreeBuilder<Handle, DomSink>,
    is_xhtml: Cell<bool>,
    /// Inside `<script>` and its like, where only an end tag is markup.
    in_raw_text: Cell<bool>,
    saw_token: Cell<bool>,
    /// The text that the tokenizer has not used yet.
    queue: BufferQueue,
}

impl TokenFilter {
    fn could_start_tag(&self, after_bracket: &[u8]) -> bool {
        match after_bracket {
            [b'/', first, ..] => first.is_ascii_alphabetic(),
            [first, ..] => first.is_ascii_alphabetic() && !self.in_raw_text.get(),
            [] => false,
        }
    }

    fn process_start_tag(&self, tag: Tag, line: u64) -> TokenSinkResult<Handle> {
        let declares_xhtml = |attribute: &Attribute| {
            &*attribute.name.local == "xmlns" && *attribute.value == *ns!(html)
        };
        if &*tag.name == "html" && tag.attrs.iter().any(declares_xhtml) {
            self.is_xhtml.set(true);
        }
        if FORMATTING_ELEMENTS.contains(&&*tag.name) {
            self.builder.trace_handles(&FormattingCost {
                tag: &tag,
                sink: &self.builder.sink,
            });
        }
        if !(tag.self_closing && self.is_xhtml.get()) {
            return self.builder.process_token(Token::TagToken(tag), line);
        }
        let end_tag = Tag {
            kind: TagKind::EndTag,
            self_closing: false,
            attrs: Vec::new(),
            ..tag.clone()
        };
        let result = self.builder.process_token(Token::TagToken(tag), line);
        if !self.was_left_open(&end_tag) {
            return result;
        }
        self.builder.process_token(Token::TagToken(end_tag), line)
    }

    /// The tree builder itself closes void elements, SVG and MathML, and it ignores some misplaced tags.
    fn was_left_open(&self, tag: &Tag) -> bool {
        let dom = self.builder.sink.dom.borrow();
        dom.element(dom.nodes.len() - 1)
            .is_some_and(|newest| newest.html_name() == Some(&tag.name) && !newest.is_void())
    }
}

impl TokenSink for TokenFilter {
    type Handle = Handle;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<Handle> {
        self.builder.sink.line.set(line);
        self.saw_token.set(true);
        match token {
            Token::TagToken(tag) => {
                let result = match tag.kind {
                    TagKind::StartTag => self.process_start_tag(tag, line),
                    TagKind::EndTag => self.builder.process_token(Token::TagToken(tag), line),
                };
                self.in_raw_text.set(matches!(
                    result,
                    TokenSinkResult::RawData(_) | TokenSinkResult::Plaintext
                ));
                result
            }
            Token::DoctypeToken(ref doctype)
                if doctype
                    .public_id
                    .as_ref()
                    .is_some_and(|id| id.contains("XHTML")) =>
            {
                self.is_xhtml.set(true);
                self.builder.process_token(token, line)
            }
            _ => self.builder.process_token(token, line),
        }
    }

    fn end(&self) {
        self.builder.end();
    }

    /// The tokenizer asks this only to decide whether `<![CDATA[` opens text or a comment.
    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.is_xhtml.get()
            || self
                .builder
                .adjusted_current_node_present_but_not_in_html_namespace()
    }
}

const FORMATTING_ELEMENTS: [&str; 14] = [
    "a", "b", "big", "code", "em", "font", "i", "nobr", "s", "small", "strike", "strong", "tt", "u",
];

/// The tree builder compares a formatting tag with each unclosed one of its name, out of the sink's sight.
struct FormattingCost<'a> {
    tag: &'a Tag,
    sink: &'a DomSink,
}

impl Tracer for FormattingCost<'_> {
    type Handle = Handle;

    fn trace_handle(&self, node: &Handle) {
        // Each comparison clones and sorts both attribute lists.
        const STEPS_PER_ATTRIBUTE: usize = 16;
        let compared = if node.name.local == self.tag.name {
            node.attribute_count + self.tag.attrs.len()
        } else {
            0
        };
        self.sink.count_steps(1 + compared * STEPS_PER_ATTRIBUTE);
    }
}
