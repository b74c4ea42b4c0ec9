//! Picks the members of an archive that are to be read, as for the files of a folder.
//!
//! A member that is alone in its archive is a compressed file in all but name, so it need not be called like RDF.

use super::member::Member;
use super::tar::Tar;
use super::zip::Zip;
use crate::base::{Control, Error, Place, Result};
use crate::io::read::input::ReadOptions;
use crate::io::read::source::file_url::NOT_IN_URL_PATH;
use crate::io::read::source::recognise::{LeftOut, is_hidden, is_input, starts_like_triples};
use crate::io::read::source::stream::{Meter, Reader, Stream, read_error};
use percent_encoding::utf8_percent_encode;
use std::io::{self, Seek};
use std::sync::Arc;

enum Members<'a> {
    Zip(Zip),
    Tar(Tar<'a>),
}

pub(crate) struct Archive<'a> {
    /// Its name, address and options. Its reader has gone to `members`.
    stream: Stream<'a>,
    members: Members<'a>,
    member_options: Arc<ReadOptions>,
    members_seen: usize,
    /// The first member, which is to be read if no other follows.
    maybe_alone: Option<Stream<'a>>,
    left_out: LeftOut,
}

impl<'a> Archive<'a> {
    pub fn zip(mut stream: Stream<'a>, progress: &Meter) -> Result<Self> {
        let zip =
            Zip::open(&mut stream, progress).map_err(|error| read_error(&stream.name, error))?;
        Ok(Self::new(stream, Members::Zip(zip)))
    }

    pub fn tar(mut stream: Stream<'a>, control: &Control) -> Self {
        let tar = Tar::new(stream.take_reader(), control.clone());
        Self::new(stream, Members::Tar(tar))
    }

    fn new(stream: Stream<'a>, members: Members<'a>) -> Self {
        Self {
            member_options: stream.options.for_found_files(),
            stream,
            members,
            members_seen: 0,
            maybe_alone: None,
            left_out: LeftOut::default(),
        }
    }

    /// Whether it lies in a folder or in another archive.
    pub fn is_found(&self) -> bool {
        self.stream.options.is_found
    }

    pub fn next_input(&mut self) -> Result<Option<Stream<'a>>> {
        while let Some(Member { name, content }) = self.next_member()? {
            let name = name.trim_start_matches("./");
            let content = content.filter(|_| !name.split(['/', '\\']).any(is_hidden));
            let Some(reader) = content else {
                self.left_out.add(name);
                continue;
            };
            self.members_seen += 1;
            self.maybe_alone = None;
            let mut stream = self.stream_of(name, reader);
            if is_input(&mut stream)? || self.is_alone_in_zip(&mut stream) {
                return Ok(Some(stream));
            }
            self.left_out.add(name);
            if self.members_seen == 1 && matches!(self.members, Members::Tar(_)) {
                self.maybe_alone = set_aside(stream)?;
            }
        }
        if self.maybe_alone.is_some() {
            self.left_out = LeftOut::default();
        }
        Ok(self.maybe_alone.take())
    }

    pub fn report_left_out(&self, control: &Control) {
        self.left_out.report(&self.stream.name, control);
    }

    pub fn holds_no_input(&self) -> Error {
        self.left_out
            .nothing_else("archive")
            .at(Place::new(&*self.stream.name))
    }

    fn next_member(&mut self) -> Result<Option<Member<'a>>> {
        let member = match &mut self.members {
            Members::Zip(zip) => Ok(zip.next_member()),
            Members::Tar(tar) => tar.next_member(),
        };
        member.map_err(|error| read_error(&self.stream.name, error))
    }

    fn is_alone_in_zip(&self, member: &mut Stream<'_>) -> bool {
        let is_alone = matches!(&self.members, Members::Zip(zip) if zip.visible_files() == 1);
        is_alone && (!self.is_found() || starts_like_triples(member))
    }

    fn stream_of(&self, name: &str, reader: Reader<'a>) -> Stream<'a> {
        let path = utf8_percent_encode(name, NOT_IN_URL_PATH);
        let name = format!("{}/{name}", self.stream.name);
        Stream {
            url: self.stream.url.as_ref().map(|url| format!("{url}/{path}")),
            layers: self.stream.layers + 1,
            ..Stream::new(name, reader, Arc::clone(&self.member_options))
        }
    }
}

/// A tar archive has no list of members. So one that looks like RDF waits in a nameless file for the end.
fn set_aside(mut member: Stream<'_>) -> Result<Option<Stream<'_>>> {
    if !starts_like_triples(&mut member) {
        return Ok(None);
    }
    let copy = tempfile::tempfile().and_then(|mut copy| {
        io::copy(&mut member.reader, &mut copy)?;
        copy.rewind().map(|()| copy)
    });
    member.reader = Box::new(copy.map_err(|error| read_error(&member.name, error))?);
    Ok(Some(member))
}
