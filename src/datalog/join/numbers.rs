//! Joins two parts of a rule that only a comparison of numbers links, without trying every pair.
//!
//! For `?i :owes ?a . ?p :paid ?b . ?a math:equalTo ?b`, the values of `?b` are put in order once, and each `?a` is
//! offered the stretch around its own number. A stretch may hold too much, so the test still has the last word.

use super::rows::{Rows, Slot};
use crate::datalog::fact::Id;
use crate::datalog::oracle::{Comparison, Magnitude, Oracle};
use crate::datalog::program::{Arg, Test};
use crate::datalog::store::Pair;

/// The terms that are numbers, in ascending order, and those that are NaN last.
pub(super) struct Numbers {
    /// Each term is the value of a pair, as the leapjoin wants it.
    terms: Vec<Pair>,
    magnitudes: Vec<f64>,
    has_coarse: bool,
}

impl Numbers {
    pub fn of(mut terms: Vec<Id>, oracle: &dyn Oracle) -> Self {
        terms.sort_unstable();
        terms.dedup();
        let mut has_coarse = false;
        let mut numbers: Vec<(f64, Id)> = Vec::new();
        for term in terms {
            if let Some(Magnitude { value, is_coarse }) = oracle.magnitude(term) {
                has_coarse |= is_coarse;
                // Only a NaN without a sign is sorted last.
                numbers.push((if value.is_nan() { value.abs() } else { value }, term));
            }
        }
        numbers.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        Self {
            terms: numbers
                .iter()
                .map(|(_, term)| Pair::new(0, *term))
                .collect(),
            magnitudes: numbers.iter().map(|(value, _)| *value).collect(),
            has_coarse,
        }
    }

    fn has_nan(&self) -> bool {
        self.magnitudes.last().is_some_and(|last| last.is_nan())
    }
}

/// A limit on a variable's number, which a row has.
#[derive(Clone, Copy)]
struct Limit {
    slot: Slot,
    /// "Not less" and "not greater" hold of NaN.
    admits_nan: bool,
}

/// What the tests ask of a variable, given a row.
#[derive(Clone, Copy, Default)]
pub(super) struct Limits {
    lower: Option<Limit>,
    upper: Option<Limit>,
}

impl Limits {
    /// `None` unless some test compares `variable` with a column of `rows`.
    pub fn on(variable: Arg, tests: &[Test], rows: &Rows) -> Option<Self> {
        let mut limits = Self::default();
        for test in tests {
            let [left, right] = test.args;
            let other = if left == variable { right } else { left };
            let (true, Some(slot @ Slot::Column(_))) =
                (test.args.contains(&variable), rows.slot(other))
            else {
                continue;
            };
            let admits_nan = matches!(
                test.comparison,
                Comparison::NotLess | Comparison::NotGreater
            );
            let limit = Some(Limit { slot, admits_nan });
            let left_is_smaller = match test.comparison {
                Comparison::Less | Comparison::NotGreater => true,
                Comparison::Greater | Comparison::NotLess => false,
                Comparison::EqualNumber => {
                    return Some(Self {
                        lower: limit,
                        upper: limit,
                    });
                }
                _ => continue,
            };
            if left_is_smaller == (left == variable) {
                limits.upper = limit;
            } else {
                limits.lower = limit;
            }
        }
        (limits.lower.is_some() || limits.upper.is_some()).then_some(limits)
    }
}

/// Offers each row the numbers within its limits.
#[derive(Clone, Copy)]
pub(super) struct Between<'g> {
    pub numbers: &'g Numbers,
    pub limits: Limits,
    pub oracle: &'g dyn Oracle,
}

impl<'g> Between<'g> {
    /// At least the numbers that pass the tests.
    pub fn values_for(self, row: &[Id]) -> &'g [Pair] {
        let Numbers {
            terms, magnitudes, ..
        } = self.numbers;
        let mut start = 0;
        let mut end = terms.len();
        for (limit, is_lower) in [(self.limits.lower, true), (self.limits.upper, false)] {
            let Some(limit) = limit else { continue };
            let Some(magnitude) = self.oracle.magnitude(limit.slot.of(row)) else {
                return &[];
            };
            if magnitude.value.is_nan() || (limit.admits_nan && self.numbers.has_nan()) {
                continue;
            }
            let [least, most] = self.may_equal(magnitude);
            if is_lower {
                start = magnitudes.partition_point(|value| *value < least);
            } else {
                end = magnitudes.partition_point(|value| *value <= most);
            }
        }
        &terms[start..end.max(start)]
    }

    /// The least and the greatest of the numbers that may compare as equal to this one.
    fn may_equal(self, Magnitude { value, is_coarse }: Magnitude) -> [f64; 2] {
        if !is_coarse && !self.numbers.has_coarse {
            return [value, value];
        }
        // One step for the rounding on each side of the comparison.
        let coarse = value as f32;
        [coarse.next_down().next_down(), coarse.next_up().next_up()].map(f64::from)
    }
}
