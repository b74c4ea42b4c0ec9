//! The texts of many terms, in pages that are never moved or grown.

use prefetch_index::prefetch_index;

/// A page has at most this many bytes, so that a position in it fits 16 bits.
const LARGEST_PAGE: usize = u16::MAX as usize;
const SMALLEST_PAGE: usize = 256;

/// A longer text gets a page to itself. So little is wasted where the next text does not fit a page.
const LONGEST_SHARED: usize = 4096;

/// Where a text is: 32 bits for its page, 16 for its start and 16 for its length. It is a plain integer since the
/// system hands out zeroed vectors of those for nothing, and threads can then fill them side by side.
pub(super) type Span = u64;

/// The length in the span of a text that has a page to itself.
const WHOLE_PAGE: usize = u16::MAX as usize;

#[inline]
fn span(page: usize, start: usize, length: usize) -> Span {
    (page as u64) << 32 | (start as u64) << 16 | length as u64
}

/// The span of the same text, once so many pages have been put before its own.
#[inline]
pub(super) fn shifted(span: Span, pages: usize) -> Span {
    span + ((pages as u64) << 32)
}

#[derive(Default)]
pub(super) struct Pages {
    pages: Vec<String>,
    /// The page that short texts are added to.
    open: Option<usize>,
}

impl Pages {
    pub fn count(&self) -> usize {
        self.pages.len()
    }

    #[inline]
    pub fn push(&mut self, text: &str) -> Span {
        if text.len() > LONGEST_SHARED {
            self.pages.push(text.to_owned());
            return span(self.pages.len() - 1, 0, WHOLE_PAGE);
        }
        let fits = |page: &String| page.len() + text.len() <= page.capacity().min(LARGEST_PAGE);
        let open = match self.open {
            Some(open) if fits(&self.pages[open]) => open,
            _ => self.open_page(text.len()),
        };
        let page = &mut self.pages[open];
        let start = page.len();
        page.push_str(text);
        span(open, start, text.len())
    }

    /// Each page is twice the last, so that a few terms take little memory.
    fn open_page(&mut self, least: usize) -> usize {
        let last = self.open.map_or(0, |open| self.pages[open].capacity());
        let size = (2 * last).max(least).clamp(SMALLEST_PAGE, LARGEST_PAGE);
        self.pages.push(String::with_capacity(size));
        *self.open.insert(self.pages.len() - 1)
    }

    #[inline]
    pub fn text(&self, span: Span) -> &str {
        let page = &self.pages[(span >> 32) as usize];
        let start = usize::from((span >> 16) as u16);
        match usize::from(span as u16) {
            WHOLE_PAGE => page,
            length => &page[start..start + length],
        }
    }

    /// As [`text`](Self::text), without reading any of it.
    #[inline]
    pub fn bytes(&self, span: Span) -> &[u8] {
        let page = self.pages[(span >> 32) as usize].as_bytes();
        let start = usize::from((span >> 16) as u16);
        match usize::from(span as u16) {
            WHOLE_PAGE => page,
            length => &page[start..start + length],
        }
    }

    /// Adds the pages of `other`, whose spans must be [`shifted`] by the number of pages here.
    pub fn append(&mut self, mut other: Self) {
        self.pages.append(&mut other.pages);
    }
}

/// Starts to bring a text into the cache, and does not wait for it. Of a long one this fetches only a part.
#[inline(always)]
pub(super) fn prefetch(text: &[u8]) {
    for position in [0, text.len() / 2, text.len().saturating_sub(1)] {
        prefetch_index(text, position);
    }
}
