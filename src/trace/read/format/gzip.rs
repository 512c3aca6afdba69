//! Unpacking gzip as it is read.

use std::io::{self, BufReader, ErrorKind, Read, Take};

use flate2::bufread::MultiGzDecoder;

use super::expansion::GZIP;
use crate::Error;

struct Unpacked<R> {
    /// What `Take` has left tells how much of the file has been read.
    decoder: MultiGzDecoder<Take<BufReader<R>>>,
    count: u64,
}

pub(super) fn unpack(input: impl Read) -> impl Read {
    Unpacked {
        decoder: MultiGzDecoder::new(BufReader::with_capacity(1 << 16, input).take(u64::MAX)),
        count: 0,
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                io::Error::other(Error::Log(format!(
                    "this compressed file is damaged or cut short ({error}); get a whole copy of it"
                )))
            }
            _ => error,
        })?;
        self.count += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        GZIP.check(packed, self.count).map_err(io::Error::other)?;
        Ok(count)
    }
}
