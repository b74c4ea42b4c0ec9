//! A deep hierarchy in which some classes have several parents, in the manner of the life sciences' ontologies.

use std::io;
use std::ops::Range;

use super::{Random, SUBCLASS_OF, Sink, TYPE};

const LEVELS: u64 = 22;
/// One class in this many has a second parent, and one of those in this many has a third.
const EXTRA_PARENT_ODDS: u64 = 8;
/// Further parents lie this near the first, so that their ancestors soon meet.
const COUSIN_DISTANCE: u64 = 4;

pub fn write(sink: &mut Sink, random: &mut Random) -> io::Result<()> {
    let classes = sink.remaining() * 5 / 6;
    let mut parents = 0..1;
    for level in 1..=LEVELS {
        // Levels widen steadily on the way down.
        let end = (classes * level * level / (LEVELS * LEVELS)).max(parents.end + 1);
        let children = parents.end..end;
        write_level(&parents, &children, sink, random)?;
        parents = children;
    }
    while sink.wants_data() {
        let specimen = format!(
            "<http://taxonomy.example.org/specimen/{}>",
            sink.remaining()
        );
        sink.data(&specimen, TYPE, &class(random.below(classes)))?;
    }
    Ok(())
}

fn write_level(
    parents: &Range<u64>,
    children: &Range<u64>,
    sink: &mut Sink,
    random: &mut Random,
) -> io::Result<()> {
    let width = parents.end - parents.start;
    for child in children.clone() {
        let subject = class(child);
        let above = (child - children.start) * width / (children.end - children.start);
        let mut position = (above + random.below(COUSIN_DISTANCE)) % width;
        while position < width {
            sink.schema(&subject, SUBCLASS_OF, &class(parents.start + position))?;
            if !random.one_in(EXTRA_PARENT_ODDS) {
                break;
            }
            position += 1 + random.below(COUSIN_DISTANCE);
        }
    }
    Ok(())
}

fn class(number: u64) -> String {
    format!("<http://taxonomy.example.org/class/TAXON_{number:07}>")
}
