//! How value spaces overlap: all values, cut into *regions* that the recognised datatypes cannot tell apart.
//!
//! With `xsd:byte` and `xsd:unsignedByte` recognised, the regions are -128 to -1, 0 to 127, and 128 to 255. Each value
//! of a recognised type lies in exactly one region, so a question about all values is one about a few dozen regions.

use crate::base::ColdSort;
use std::iter;

use super::calendar::MAX_ZONE_OFFSET;
use super::decimal::{INTEGER_BOUNDS, integer_types};
use super::{Datatype, DatatypeSet};
use crate::term::text::push_lexical;

/// The largest region whose members are listed in full.
const MAX_LISTED: u64 = 65_536;

/// No time zone, UTC, and each minute east and west of it.
const ZONE_COUNT: u64 = 2 + 2 * MAX_ZONE_OFFSET as u64;

/// The values that lie in exactly the same recognised datatypes.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    datatypes: DatatypeSet,
    /// The one of `datatypes` that members are written with.
    spelling: Datatype,
    cells: Vec<Cell>,
}

/// Every non-empty region of the recognised types, in a fixed order.
pub(crate) fn regions(recognised: DatatypeSet) -> Vec<Region> {
    let mut regions: Vec<Region> = Vec::new();
    for cell in cells() {
        let datatypes = cell.datatypes() & recognised;
        let Some(spelling) = datatypes.iter().next() else {
            continue;
        };
        match regions
            .iter_mut()
            .find(|region| region.datatypes == datatypes)
        {
            Some(region) => region.cells.push(cell),
            None => regions.push(Region {
                datatypes,
                spelling,
                cells: vec![cell],
            }),
        }
    }
    regions
}

impl Region {
    /// The recognised types that hold these values: at least one.
    pub(crate) fn datatypes(&self) -> DatatypeSet {
        self.datatypes
    }

    /// How many values there are, if at most 65,536.
    pub(crate) fn size(&self) -> Option<u64> {
        let size = self
            .cells
            .iter()
            .try_fold(0_u64, |size, cell| size.checked_add(cell.size()?))?;
        (size <= MAX_LISTED).then_some(size)
    }

    /// Distinct values as N-Triples literals, the plainest first: all of them if there is a size, else a few.
    pub(crate) fn members(&self) -> impl Iterator<Item = String> {
        let listed = self.size().is_some();
        self.cells.iter().flat_map(move |cell| {
            let count = cell.size().filter(|_| listed).unwrap_or(1);
            (0..count)
                .map(|position| literal(&cell.lexical(position, self.spelling), self.spelling))
        })
    }
}

/// A region of all the datatypes together. Recognising fewer merges cells and never splits one.
#[derive(Clone, Copy, Debug)]
enum Cell {
    /// More than [`MAX_LISTED`] values, with the same types as this one.
    Like(Datatype, &'static str),
    /// Consecutive integers, from the one nearest to zero.
    Integers {
        nearest: i128,
        farthest: i128,
    },
    Booleans,
    Months,
    Days,
    ZeroDuration,
}

const OTHER_CELLS: &[Cell] = &[
    Cell::Like(Datatype::Decimal, "0.5"),
    Cell::Like(Datatype::Language, "a"),
    Cell::Like(Datatype::NcName, "a_b"),
    Cell::Like(Datatype::Name, "a:b"),
    Cell::Like(Datatype::NmToken, "1a"),
    Cell::Like(Datatype::Token, "a b"),
    Cell::Like(Datatype::NormalizedString, " a"),
    Cell::Like(Datatype::String, "a\nb"),
    Cell::Like(Datatype::LangString, "a"),
    Cell::Like(Datatype::DirLangString, "a"),
    Cell::Booleans,
    Cell::Like(Datatype::Double, "1.5"),
    Cell::Like(Datatype::Float, "1.5"),
    Cell::Like(Datatype::DateTimeStamp, "2000-01-01T00:00:00Z"),
    Cell::Like(Datatype::DateTime, "2000-01-01T00:00:00"),
    Cell::Like(Datatype::Date, "2000-01-01"),
    Cell::Like(Datatype::Time, "12:00:00"),
    Cell::Like(Datatype::GYear, "2000"),
    Cell::Like(Datatype::GYearMonth, "2000-01"),
    Cell::Like(Datatype::GMonthDay, "--01-01"),
    Cell::Months,
    Cell::Days,
    Cell::Like(Datatype::DayTimeDuration, "P1D"),
    Cell::Like(Datatype::YearMonthDuration, "P1M"),
    Cell::Like(Datatype::Duration, "P1M1D"),
    Cell::ZeroDuration,
    Cell::Like(Datatype::HexBinary, "FF"),
    Cell::Like(Datatype::Base64Binary, "YQ=="),
    Cell::Like(Datatype::AnyUri, "http://example.org/"),
    Cell::Like(Datatype::XmlLiteral, "<a/>"),
    Cell::Like(Datatype::Json, "{}"),
];

fn cells() -> impl Iterator<Item = Cell> {
    integer_cells().chain(OTHER_CELLS.iter().copied())
}

/// The integers, cut wherever an integer type starts or ends. The cells nearest to zero come first.
fn integer_cells() -> impl Iterator<Item = Cell> {
    let bounds = INTEGER_BOUNDS
        .iter()
        .flat_map(|&(_, least, greatest)| [Some(least), greatest.checked_add(1)]);
    let mut starts: Vec<i128> = bounds.flatten().collect();
    starts.cold_sort();
    starts.dedup();
    let ends = starts[1..].iter().map(|next| next - 1).chain([i128::MAX]);
    let from_zero_outward = |(&start, end)| {
        if start < 0 {
            [end, start]
        } else {
            [start, end]
        }
    };
    let mut runs: Vec<[i128; 2]> = iter::zip(&starts, ends).map(from_zero_outward).collect();
    runs.cold_sort_by_key(|&[nearest, _]| (nearest.unsigned_abs(), nearest < 0));
    runs.into_iter()
        .map(|[nearest, farthest]| Cell::Integers { nearest, farthest })
}

impl Cell {
    fn datatypes(self) -> DatatypeSet {
        let datatype = match self {
            Self::Integers { nearest, .. } => {
                return integer_types(nearest).with(Datatype::Decimal);
            }
            Self::Like(datatype, _) => datatype,
            Self::Booleans => Datatype::Boolean,
            Self::Months => Datatype::GMonth,
            Self::Days => Datatype::GDay,
            Self::ZeroDuration => Datatype::Duration,
        };
        // Only a string with a language tag has no lexical form.
        let example = self.lexical(0, datatype);
        datatype
            .value(&example)
            .map_or(datatype.of_tagged_strings(), |value| value.datatypes())
    }

    fn size(self) -> Option<u64> {
        match self {
            Self::Like(..) => None,
            Self::Integers { nearest, farthest } => {
                u64::try_from(nearest.abs_diff(farthest) + 1).ok()
            }
            Self::Booleans => Some(2),
            Self::Months => Some(12 * ZONE_COUNT),
            Self::Days => Some(31 * ZONE_COUNT),
            Self::ZeroDuration => Some(1),
        }
    }

    /// The member at a position, in the lexical space of a type that holds it.
    fn lexical(self, position: u64, spelling: Datatype) -> String {
        match self {
            Self::Like(datatype, example) => respell(example, datatype, spelling),
            Self::Integers { nearest, .. } => {
                (nearest + nearest.signum() * i128::from(position)).to_string()
            }
            Self::Booleans => (position == 0).to_string(),
            Self::Months => format!("--{:02}{}", position % 12 + 1, zone(position / 12)),
            Self::Days => format!("---{:02}{}", position % 31 + 1, zone(position / 31)),
            Self::ZeroDuration if spelling == Datatype::YearMonthDuration => "P0M".to_owned(),
            Self::ZeroDuration => "PT0S".to_owned(),
        }
    }
}

/// An example of `datatype` in the lexical space of another type that holds it.
fn respell(example: &str, datatype: Datatype, spelling: Datatype) -> String {
    match (datatype, spelling) {
        (Datatype::Double | Datatype::Json, Datatype::Json) => example.to_owned(),
        (_, Datatype::Json) => serde_json::Value::from(example).to_string(),
        (Datatype::LangString, Datatype::PlainLiteral) => format!("{example}@en"),
        (_, Datatype::PlainLiteral) => format!("{example}@"),
        _ => example.to_owned(),
    }
}

/// One of the [`ZONE_COUNT`] time zones.
fn zone(position: u64) -> String {
    let minutes = position / 2;
    let sign = if position.is_multiple_of(2) { '+' } else { '-' };
    match position {
        0 => String::new(),
        1 => "Z".to_owned(),
        _ => format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60),
    }
}

fn literal(lexical: &str, datatype: Datatype) -> String {
    let mut escaped = String::new();
    push_lexical(&mut escaped, lexical);
    match datatype {
        Datatype::String => format!("\"{escaped}\""),
        Datatype::LangString => format!("\"{escaped}\"@en"),
        Datatype::DirLangString => format!("\"{escaped}\"@en--ltr"),
        _ => format!("\"{escaped}\"^^<{}>", datatype.iri()),
    }
}
