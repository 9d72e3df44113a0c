//! A buffer for many short pieces of markup. Each is copied as a block of fixed size and then cut short, which takes
//! neither a call nor a branch.

/// Markup in a block of fixed size.
#[derive(Clone, Copy)]
pub struct Snippet {
    block: [u8; Self::SIZE],
    length: u8,
}

impl Snippet {
    const SIZE: usize = 32;
    pub const EMPTY: Self = Self { block: [0; Self::SIZE], length: 0 };

    /// Each of the names, between `before` and `after`.
    pub const fn table<const N: usize>(before: &str, names: &[&str], after: &str) -> [Self; N] {
        let (mut table, mut index) = ([Self::EMPTY; N], 0);
        while index < N {
            table[index].add(before);
            table[index].add(names[index]);
            table[index].add(after);
            index += 1;
        }
        table
    }

    const fn add(&mut self, text: &str) {
        let (_, free) = self.block.split_at_mut(self.length as usize);
        free.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        self.length += text.len() as u8;
    }
}

/// Any offset of one byte leaves room for the largest block.
const WINDOW: usize = 256 + 64;

pub struct Buffer {
    /// What is written, and spare bytes after it.
    bytes: Vec<u8>,
    length: usize,
}

/// Room for up to 255 bytes, in which no write needs a test of its bounds.
pub struct Window<'a> {
    bytes: &'a mut [u8; WINDOW],
    length: u8,
}

impl Buffer {
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len(), bytes }
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.length);
        self.bytes
    }

    #[inline(always)]
    pub fn write(&mut self, write: impl FnOnce(&mut Window)) {
        loop {
            if let Some(bytes) = self.bytes.get_mut(self.length..).and_then(<[u8]>::first_chunk_mut) {
                let mut window = Window { bytes, length: 0 };
                write(&mut window);
                return self.length += usize::from(window.length);
            }
            self.reserve(0);
        }
    }

    pub fn push(&mut self, text: &str) {
        let end = self.length + text.len();
        if end > self.bytes.len() {
            self.reserve(text.len());
        }
        self.bytes[self.length..end].copy_from_slice(text.as_bytes());
        self.length = end;
    }

    #[cold]
    fn reserve(&mut self, length: usize) {
        self.bytes.resize(self.length + length + 4 * WINDOW, 0);
    }
}

impl Window<'_> {
    /// The first `length` bytes of a block.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, block: &[u8; N], length: u8) {
        self.bytes[usize::from(self.length)..][..N].copy_from_slice(block);
        self.length += length;
    }

    #[inline(always)]
    pub fn all<const N: usize>(&mut self, block: &[u8; N]) {
        self.put(block, N as u8);
    }

    #[inline(always)]
    pub fn snippet(&mut self, snippet: &Snippet) {
        self.put(&snippet.block, snippet.length);
    }
}
