//! The JSON Canonicalization Scheme (RFC 8785), which gives an `rdf:JSON` literal its text.

use super::fault::Outcome;
use super::tape::{Kind, Value};
use crate::base::ColdSort;

/// Gaps are left out.
pub(crate) fn canonical(value: Value<'_>) -> Outcome<String> {
    let mut text = String::new();
    write(&mut text, value)?;
    Ok(text)
}

fn write(out: &mut String, value: Value<'_>) -> Outcome<()> {
    match value.kind() {
        Kind::Null | Kind::Boolean(_) => out.push_str(value.text()),
        Kind::String(string) => write_string(out, string),
        Kind::Number(numeral) => match numeral.parse::<f64>() {
            Ok(number) if number.is_finite() => out.push_str(ryu_js::Buffer::new().format(number)),
            _ => return Err(value.fault("invalid JSON literal: this number is too large")),
        },
        Kind::Array => {
            out.push('[');
            for (number, item) in value.items().enumerate() {
                out.extend((number > 0).then_some(','));
                write(out, item)?;
            }
            out.push(']');
        }
        Kind::Object => {
            let mut members: Vec<_> = value.members().collect();
            members
                .cold_sort_by(|(one, _), (other, _)| one.encode_utf16().cmp(other.encode_utf16()));
            out.push('{');
            for (number, (key, member)) in members.into_iter().enumerate() {
                out.extend((number > 0).then_some(','));
                write_string(out, key);
                out.push(':');
                write(out, member)?;
            }
            out.push('}');
        }
        Kind::Gap(_) => {}
    }
    Ok(())
}

fn write_string(out: &mut String, string: &str) {
    out.push_str(&serde_json::Value::from(string).to_string());
}
