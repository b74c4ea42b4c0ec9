//! Resolves a relative IRI as RFC 3986, section 5.2, does.
//!
//! oxiri leaves `.` and `..` where they come from the base or follow a host, and JSON-LD wants them gone.

/// An IRI, cut before its path and after it.
struct Parts<'a> {
    /// With its colon.
    scheme: &'a str,
    /// With its two slashes.
    authority: &'a str,
    path: &'a str,
    /// The query and the fragment.
    rest: &'a str,
}

impl<'a> Parts<'a> {
    fn of(iri: &'a str) -> Self {
        let (scheme, iri) = iri.split_at(scheme_length(iri).map_or(0, |length| length + 1));
        let end = memchr::memchr2(b'?', b'#', iri.as_bytes()).unwrap_or(iri.len());
        let (hierarchy, rest) = iri.split_at(end);
        let authority_length = hierarchy.strip_prefix("//").map_or(0, |host| {
            host.find('/').map_or(hierarchy.len(), |slash| slash + 2)
        });
        let (authority, path) = hierarchy.split_at(authority_length);
        Self {
            scheme,
            authority,
            path,
            rest,
        }
    }
}

/// An absolute `reference` stays as it is, and so does any without a base.
pub(super) fn resolve(base: Option<&str>, reference: &str) -> String {
    let Some(base) = base.filter(|_| !has_scheme(reference)).map(Parts::of) else {
        return reference.to_owned();
    };
    let own = Parts::of(reference);
    if !own.authority.is_empty() {
        let path = without_dots(own.path.to_owned());
        return [base.scheme, own.authority, &path, own.rest].concat();
    }
    if own.path.is_empty() {
        let inherited = base.rest.split('#').next();
        let query = inherited.filter(|_| !own.rest.starts_with('?'));
        let query = query.unwrap_or_default();
        return [base.scheme, base.authority, base.path, query, own.rest].concat();
    }
    let folder = match base.path.rfind('/') {
        _ if own.path.starts_with('/') => "",
        Some(slash) => &base.path[..=slash],
        None if base.authority.is_empty() => "",
        None => "/",
    };
    let path = without_dots([folder, own.path].concat());
    [base.scheme, base.authority, &path, own.rest].concat()
}

/// Section 5.2.4.
fn without_dots(path: String) -> String {
    if !path.starts_with('.') && !path.contains("/.") {
        return path;
    }
    let mut output = String::with_capacity(path.len());
    let mut input = path.as_str();
    while !input.is_empty() {
        let slash = input.bytes().skip(1).position(|byte| byte == b'/');
        let (segment, rest) = input.split_at(slash.map_or(input.len(), |at| at + 1));
        input = rest;
        match segment {
            "." | ".." => input = rest.strip_prefix('/').unwrap_or(rest),
            "/." | "/.." => {
                if segment == "/.." {
                    output.truncate(output.rfind('/').unwrap_or(0));
                }
                if rest.is_empty() {
                    output.push('/');
                }
            }
            _ => output.push_str(segment),
        }
    }
    output
}

fn scheme_length(iri: &str) -> Option<usize> {
    let is_in_scheme = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let length = iri.bytes().take_while(is_in_scheme).count();
    let starts_well = iri.starts_with(|first: char| first.is_ascii_alphabetic());
    (starts_well && iri[length..].starts_with(':')).then_some(length)
}

/// Whether `iri` is absolute. The encoder judges the rest of it, as it does for every syntax.
pub(super) fn has_scheme(iri: &str) -> bool {
    scheme_length(iri).is_some()
}
