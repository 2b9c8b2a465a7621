//! A text read a line at a time, in memory that is bounded by its longest line.

use std::collections::VecDeque;
use std::io::{self, Read};

use encoding_rs::Decoder;

use super::{CodePage, Error, ReadLimits, decode, normalize, unreadable};

/// Yields each line's number, from 1, and its text, decoded as a [`Source`](super::Source) is.
///
/// A line that is too long or not text is an error, and the next line follows. A stream that
/// cannot be read, or is binary from its start, gives one error and ends. A line is yielded as soon
/// as its end has come in, so a person or a program can wait for each answer.
pub(crate) struct Lines<R> {
    name: String,
    reader: R,
    line_bytes: u64,
    code_page: Option<CodePage>,
    state: State,
    /// Bytes read, and turned from UTF-16 into UTF-8, but not yet taken.
    ahead: VecDeque<u8>,
    after_cr: bool,
    /// Lines that ended in one of Unicode's own line separators.
    ready: VecDeque<String>,
    number: usize,
}

enum State {
    Unread,
    EightBit,
    Utf16(Decoder),
    Ended,
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(name: impl Into<String>, reader: R, limits: ReadLimits) -> Self {
        Self {
            name: name.into(),
            reader,
            line_bytes: limits.file_bytes,
            code_page: limits.code_page,
            state: State::Unread,
            ahead: VecDeque::new(),
            after_cr: false,
            ready: VecDeque::new(),
            number: 0,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Adds the stream's next bytes to `chunk`, and says whether there were any.
    fn read_into(&mut self, chunk: &mut Vec<u8>) -> Result<bool, Error> {
        let mut buffer = [0; decode::SAMPLE];
        loop {
            match self.reader.read(&mut buffer) {
                Ok(count) => {
                    chunk.extend(&buffer[..count]);
                    return Ok(count > 0);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(&self.name, &cause)),
            }
        }
    }

    fn fill(&mut self) -> Result<(), Error> {
        // Any failure below ends the stream.
        let mut state = std::mem::replace(&mut self.state, State::Ended);
        let mut chunk = Vec::new();
        let mut more = self.read_into(&mut chunk)?;
        if let State::Unread = state {
            while more && chunk.len() < 8 && !chunk.contains(&b'\n') {
                more = self.read_into(&mut chunk)?;
            }
            state = match decode::detect(&self.name, &chunk)? {
                Some(utf16) => {
                    self.code_page = None;
                    State::Utf16(utf16.new_decoder_without_bom_handling())
                }
                None => self.refuse_binary(&chunk).map(|()| State::EightBit)?,
            };
        }
        if let State::Utf16(decoder) = &mut state {
            // Two bytes make at most three, and the decoder may hold back a few.
            let mut text = String::with_capacity(chunk.len() * 2 + 16);
            let _ = decoder.decode_to_string(&chunk, &mut text, !more);
            chunk = text.into_bytes();
        }
        self.ahead.extend(chunk);
        if more {
            self.state = state;
        }
        Ok(())
    }

    /// A stray control character costs its line; a start that is full of them is no text at all.
    fn refuse_binary(&self, start: &[u8]) -> Result<(), Error> {
        let controls = start.iter().filter(|&&byte| decode::is_binary(byte)).count();
        if controls > 8 && controls * 20 > start.len() {
            let message = format!("cannot read {}: it is a binary file, not text", self.name);
            return Err(Error::new(message).help("give a plain text file"));
        }
        Ok(())
    }

    /// The bytes up to the next line end, cut off just past the limit.
    fn raw_line(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut line = Vec::new();
        loop {
            while let Some(byte) = self.ahead.pop_front() {
                let after_cr = std::mem::replace(&mut self.after_cr, byte == b'\r');
                match byte {
                    b'\n' if after_cr => {}
                    b'\n' | b'\r' => return Ok(Some(line)),
                    _ if line.len() as u64 > self.line_bytes => {}
                    _ => line.push(byte),
                }
            }
            if let State::Ended = self.state {
                return Ok((!line.is_empty()).then_some(line));
            }
            self.fill()?;
        }
    }

    fn next_line(&mut self) -> Result<Option<String>, Error> {
        if self.ready.is_empty() {
            let Some(bytes) = self.raw_line()? else { return Ok(None) };
            let (name, line, limit) = (&self.name, self.number, self.line_bytes);
            if bytes.len() as u64 > limit {
                let message = format!("{name}:{line}: the line is longer than the limit of {limit} bytes");
                return Err(Error::new(message).help("put one sentence on each line"));
            }
            if let Some(&byte) = bytes.iter().find(|&&byte| decode::is_binary(byte)) {
                return Err(decode::binary(name, line, byte));
            }
            let text = decode::eight_bit(name, line, &bytes, self.code_page)?;
            self.ready.extend(normalize(&text).split('\n').map(str::to_owned));
        }
        Ok(self.ready.pop_front())
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = (usize, Result<String, Error>);

    fn next(&mut self) -> Option<Self::Item> {
        self.number += 1;
        self.next_line().transpose().map(|line| (self.number, line))
    }
}

#[cfg(test)]
mod tests {
    use super::decode::tests::{CLEAN, saved_forms};
    use super::*;

    /// Gives one byte a read, as a slow pipe may.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn all(reader: impl Read) -> Vec<String> {
        let lines = Lines::new("f", reader, ReadLimits { file_bytes: 40, ..ReadLimits::default() });
        let shown = |line: Result<String, Error>| line.unwrap_or_else(|error| error.summary());
        lines.zip(1..).inspect(|((number, _), n)| assert_eq!(number, n)).map(|(l, _)| shown(l.1)).collect()
    }

    #[test]
    fn every_saved_form_gives_the_clean_lines() {
        let clean: Vec<&str> = CLEAN.lines().collect();
        for bytes in saved_forms() {
            assert_eq!(all(&bytes[..]), clean, "{bytes:?}");
            assert_eq!(all(Trickle(&bytes)), clean, "{bytes:?}");
        }
    }

    #[test]
    fn a_bad_line_costs_only_itself() {
        let text = format!("one\n{}\nt\0o\nfour\u{2028}five", "x".repeat(10_000));
        let long = "f:2: the line is longer than the limit of 40 bytes; put one sentence on each line";
        let binary = "f:3: binary data, not text (the byte 0x00); save it as plain text, in UTF-8";
        assert_eq!(all(text.as_bytes()), ["one", long, binary, "four", "five"]);
    }

    #[test]
    fn a_binary_stream_ends_at_once() {
        assert_eq!(
            all(io::repeat(0)),
            ["cannot read f: it is a binary file, not text; give a plain text file"]
        );
    }

    #[test]
    fn a_line_comes_without_waiting_for_the_next() {
        let mut endless = Lines::new("f", b"a\n".chain(io::repeat(b'b')), ReadLimits::default());
        assert_eq!(endless.next().unwrap().1.unwrap(), "a");
        assert!(endless.ahead.is_empty());
    }
}
