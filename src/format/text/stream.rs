//! Streams of bytes that cannot outlast the budget: files, pipes and gzip.
//!
//! A stream reports a [`Limit`] or an [`InputError`] as the payload of an I/O error.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use flate2::read::MultiGzDecoder;

use crate::budget::{Budget, Stop};
use crate::error::{Error, InputError, Limit, Result};

pub(super) const GZIP_MAGIC: &[u8] = &[0x1F, 0x8B, 0x08];

/// Beyond [`FREE_INFLATION`] bytes, gzip may inflate at most this many times.
const MAX_INFLATION: u64 = 300;
const FREE_INFLATION: u64 = 64 << 20;

/// The bytes of a file, a pipe or standard input, from [`ReadOptions::open`](crate::ReadOptions::open).
///
/// A read gives what has arrived. One that waits ends when a limit is reached, with an error that
/// holds the [`Limit`].
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("word.txt");
/// std::fs::write(&path, b"\xFF\xFEa\0\r\0\n\0")?;
/// assert_eq!(lazyfa::ReadOptions::new().open(&path)?.into_text()?, "a\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream {
    pub(super) name: String,
    pub(super) reader: Box<dyn Read + Send>,
    /// 0 where it is not known.
    pub(super) size: u64,
    pub(super) budget: Budget,
}

impl Stream {
    pub(crate) fn open(path: &Path, standard_input: bool, budget: &Budget) -> Result<Self> {
        let is_input = standard_input && path == "-";
        let name = if is_input { "standard input".into() } else { path.display().to_string() };
        let open = || -> io::Result<(Box<dyn Read + Send>, u64)> {
            if is_input {
                return Ok((Box::new(Pipe::spawn(|| Ok(io::stdin()), budget)?), 0));
            }
            let metadata = std::fs::metadata(path)?;
            if metadata.is_file() {
                return Ok((Box::new(File::open(path)?), metadata.len()));
            }
            let path = path.to_owned();
            Ok((Box::new(Pipe::spawn(move || File::open(path), budget)?), 0))
        };
        let (reader, size) = open().map_err(|error| Error::io(&name, error))?;
        Ok(Stream { name, reader, size, budget: budget.clone() })
    }

    /// The name by which messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("name", &self.name).finish_non_exhaustive()
    }
}

fn check(budget: &Budget) -> io::Result<()> {
    budget.check().map_err(|stop| match stop {
        Stop::Limit(limit) => io::Error::other(limit),
        Stop::Quota => io::Error::other(Limit::States),
    })
}

/// A stream that may block for ever, read by a thread of its own so that waiting can end.
struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    budget: Budget,
}

impl Pipe {
    fn spawn<R: Read>(
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
        budget: &Budget,
    ) -> io::Result<Self> {
        let (sender, chunks) = sync_channel(4);
        std::thread::Builder::new().spawn(move || {
            let pump = || {
                let (mut stream, mut buffer) = (open()?, vec![0; 64 << 10]);
                loop {
                    match stream.read(&mut buffer) {
                        Ok(count) if count > 0 && sender.send(Ok(buffer[..count].to_vec())).is_ok() => {}
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        end => return end,
                    }
                }
            };
            if let Err(error) = pump() {
                sender.send(Err(error)).ok();
            }
        })?;
        Ok(Pipe { chunks, current: Cursor::default(), budget: budget.clone() })
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.position() == self.current.get_ref().len() as u64 {
            match self.chunks.recv_timeout(Duration::from_millis(10)) {
                Ok(chunk) => self.current = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => check(&self.budget)?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.current.read(buffer)
    }
}

/// The compressed side of gzip, which can run long without giving a byte.
struct Compressed<'a, R> {
    stream: R,
    consumed: u64,
    /// Whether the stream failed, as opposed to the decoder.
    failed: bool,
    budget: &'a Budget,
}

impl<R: Read> Read for Compressed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = check(self.budget).and_then(|()| self.stream.read(buffer));
        self.failed = count.is_err();
        count.inspect(|&count| self.consumed += count as u64)
    }
}

struct Gunzip<'a, R> {
    decoder: MultiGzDecoder<Compressed<'a, R>>,
    produced: u64,
}

pub(super) fn gunzip<'a>(stream: impl Read + 'a, budget: &'a Budget) -> Box<dyn Read + 'a> {
    let decoder = MultiGzDecoder::new(Compressed { stream, consumed: 0, failed: false, budget });
    Box::new(Gunzip { decoder, produced: 0 })
}

impl<R: Read> Read for Gunzip<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refuse = |cause: String| Err(io::Error::other(InputError::new(cause)));
        let count = match self.decoder.read(buffer) {
            Ok(count) => count,
            Err(error) if self.decoder.get_ref().failed => return Err(error),
            Err(error) => return refuse(format!("the gzip data is damaged or cut short: {error}")),
        };
        self.produced += count as u64;
        if self.produced > FREE_INFLATION.max(self.decoder.get_ref().consumed * MAX_INFLATION) {
            return refuse(format!(
                "the gzip data inflates to more than {} MiB and {MAX_INFLATION} times its size; \
                 if that is meant, unpack it first",
                FREE_INFLATION >> 20
            ));
        }
        Ok(count)
    }
}
