//! A sealed host: input, output and files are all in memory, and every run is the same.

use std::collections::{BTreeMap, VecDeque};

use super::{Host, HostStop, OpenMode, Stream};

const DEFAULT_OUTPUT_LIMIT: usize = 16 << 20;
const MOST_FILES: usize = 256;
/// A clock that follows the instruction count gains a millisecond for this many.
pub const STEPS_PER_MILLISECOND: u64 = 1000;
/// 2001-09-09.
const CLOCK_START: u64 = 1_000_000_000_000;

#[derive(Clone, Debug)]
pub struct BufferHost {
    pub input: VecDeque<u8>,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub files: BTreeMap<Vec<u8>, Vec<u8>>,
    /// The most bytes that may be written, to the console and to files together.
    pub output_limit: usize,
    written: usize,
    open: BTreeMap<u32, OpenFile>,
    slept: u64,
}

#[derive(Clone, Debug)]
struct OpenFile {
    path: Vec<u8>,
    mode: OpenMode,
    position: usize,
}

impl Default for BufferHost {
    fn default() -> BufferHost {
        BufferHost::new(b"")
    }
}

impl BufferHost {
    pub fn new(input: &[u8]) -> BufferHost {
        BufferHost {
            input: input.iter().copied().collect(),
            output: Vec::new(),
            errors: Vec::new(),
            files: BTreeMap::new(),
            output_limit: DEFAULT_OUTPUT_LIMIT,
            written: 0,
            open: BTreeMap::new(),
            slept: 0,
        }
    }
}

impl Host for BufferHost {
    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), HostStop> {
        let fits = &bytes[..bytes.len().min(self.output_limit.saturating_sub(self.written))];
        self.written += fits.len();
        match stream {
            Stream::Output => self.output.extend_from_slice(fits),
            Stream::Error => self.errors.extend_from_slice(fits),
        }
        if fits.len() < bytes.len() { Err(HostStop::OutputLimit) } else { Ok(()) }
    }

    fn read_line(&mut self, limit: usize) -> Result<Vec<u8>, HostStop> {
        let newline = self.input.iter().take(limit).position(|&byte| byte == b'\n');
        let length = newline.map_or(limit.min(self.input.len()), |at| at + 1);
        Ok(self.input.drain(..length).collect())
    }

    fn read_block(&mut self, limit: usize) -> Result<Vec<u8>, HostStop> {
        Ok(self.input.drain(..limit.min(self.input.len())).collect())
    }

    fn poll_key(&mut self) -> Option<u8> {
        self.input.pop_front()
    }

    fn open(&mut self, path: &[u8], mode: OpenMode) -> Option<u32> {
        let allowed = match self.files.contains_key(path) {
            true => !mode.exclusive,
            false => mode.create && self.files.len() < MOST_FILES,
        };
        let free = (3..MOST_FILES as u32).find(|descriptor| !self.open.contains_key(descriptor));
        let descriptor = free.filter(|_| allowed)?;
        let contents = self.files.entry(path.to_vec()).or_default();
        if mode.truncate {
            contents.clear();
        }
        self.open.insert(descriptor, OpenFile { path: path.to_vec(), mode, position: 0 });
        Some(descriptor)
    }

    fn read_file(&mut self, descriptor: u32, limit: usize) -> Option<Vec<u8>> {
        let file = self.open.get_mut(&descriptor).filter(|file| file.mode.read)?;
        let rest = self.files.get(&file.path)?.get(file.position..).unwrap_or_default();
        let bytes = rest[..limit.min(rest.len())].to_vec();
        file.position += bytes.len();
        Some(bytes)
    }

    fn write_file(&mut self, descriptor: u32, bytes: &[u8]) -> Option<usize> {
        let file = self.open.get_mut(&descriptor).filter(|file| file.mode.write)?;
        let contents = self.files.get_mut(&file.path)?;
        self.written = Some(self.written + bytes.len()).filter(|&sum| sum <= self.output_limit)?;
        let start =
            if file.mode.append { contents.len() } else { file.position.min(contents.len()) };
        file.position = start + bytes.len();
        contents.resize(contents.len().max(file.position), 0);
        contents[start..file.position].copy_from_slice(bytes);
        Some(bytes.len())
    }

    fn close(&mut self, descriptor: u32) -> bool {
        self.open.remove(&descriptor).is_some()
    }

    fn time(&mut self, steps: u64) -> u64 {
        CLOCK_START + self.slept + steps / STEPS_PER_MILLISECOND
    }

    fn sleep(&mut self, milliseconds: u32) -> Result<(), HostStop> {
        self.slept += u64::from(milliseconds);
        Ok(())
    }

    fn seed(&mut self) -> u64 {
        0
    }
}
