//! Bytes to text and back. Nothing is guessed, and a saved file keeps its encoding and every untouched byte.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

pub use encoding_rs::Encoding;
use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::source::line_breaks;
use crate::error::{Error, OpenChoice, Result, bail};

use crate::model::unicode::display::describe;

/// A byte that does not decode stands in the text as the private-use character this far above it.
const KEPT_BYTES: u32 = 0x10_FE00;

/// How a text was stored.
#[derive(Debug, Clone)]
pub struct Storage {
    encoding: &'static Encoding,
    bom: Vec<u8>,
    /// Whether some bytes are no characters in that encoding.
    has_kept_bytes: bool,
    /// The bytes as read, where encoding the text again might give others.
    original: Option<Arc<[u8]>>,
}

impl Default for Storage {
    fn default() -> Self {
        Self { encoding: UTF_8, bom: Vec::new(), has_kept_bytes: false, original: None }
    }
}

/// Finds an encoding by one of its usual names.
pub fn named(name: &str) -> Result<&'static Encoding> {
    let name = match name.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "utf16" => "utf-16",
        "latin-1" => "latin1",
        _ => name,
    };
    let usable = |encoding: &&'static Encoding| encoding.is_ascii_compatible() || is_utf16(encoding);
    let known = "UTF-8, UTF-16, Big5, GBK, Shift_JIS, EUC-KR or Windows-1252";
    Encoding::for_label(name.as_bytes())
        .filter(usable)
        .ok_or_else(|| Error::new(format!("unknown encoding; try {known}")))
}

fn is_utf16(encoding: &'static Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// The byte that `c` stands for, if it is one that did not decode.
pub fn kept_byte(c: char) -> Option<u8> {
    u8::try_from((c as u32).checked_sub(KEPT_BYTES)?).ok()
}

/// The text of `bytes`, all of which must decode.
pub fn decode(bytes: Vec<u8>, chosen: Option<&'static Encoding>) -> Result<String> {
    let (text, storage) = decode_for_editing(bytes, chosen, |_| None)?;
    storage.refuse_kept_bytes(&text, |_| false)?;
    Ok(text)
}

/// The encoding is the first of: `chosen`, the byte-order mark, UTF-8 if that is valid, and what the file `declares`.
///
/// Bytes that do not decode are kept in the text. [`Storage::refuse_kept_bytes`] says where they may stand.
pub fn decode_for_editing(
    mut bytes: Vec<u8>,
    chosen: Option<&'static Encoding>,
    declares: impl FnOnce(&[u8]) -> Option<&'static Encoding>,
) -> Result<(String, Storage)> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        bail!("the file is UTF-32, which is not read; save it as UTF-8");
    } else if bytes.starts_with(b"\x1F\x8B") {
        bail!("the file is packed with gzip; unpack it first");
    }
    let (marked, bom_length) = Encoding::for_bom(&bytes).unzip();
    let bom = Vec::from_iter(bytes.drain(..bom_length.unwrap_or(0)));
    let encoding = match (chosen, marked) {
        // Such a file is text in no other encoding, and "UTF-16" leaves the order of the bytes to the mark.
        (_, Some(marked)) if is_utf16(marked) => marked,
        (Some(stated), _) | (None, Some(stated)) => stated,
        // ASCII reads the same either way, and what is added to it must fit the declaration.
        (None, None) if !bytes.is_ascii() && Encoding::utf8_valid_up_to(&bytes) == bytes.len() => UTF_8,
        (None, None) => declares(&bytes).unwrap_or(UTF_8),
    };
    let mut storage = Storage { encoding, bom, ..Storage::default() };
    let as_utf8 =
        if encoding == UTF_8 { String::from_utf8(bytes).map_err(|error| error.into_bytes()) } else { Err(bytes) };
    let text = as_utf8.unwrap_or_else(|bytes| storage.decode(bytes));
    if storage.has_kept_bytes && is_utf16(encoding) {
        bail!("the file is not valid UTF-16: it may be cut short, or not be text");
    }
    refuse_binary(&text)?;
    Ok((text, storage))
}

/// The text of `bytes`, and whether any of them had to be kept as they are.
fn decoded(encoding: &'static Encoding, mut bytes: &[u8]) -> (String, bool) {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut has_kept_bytes) = (String::with_capacity(bytes.len()), false);
    let (mut piece, whole) = (String::with_capacity(4096), bytes);
    loop {
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut piece, true);
        text += &piece;
        piece.clear();
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return (text, has_kept_bytes),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, beyond) => {
                let end = whole.len() - bytes.len() - usize::from(beyond);
                let malformed = &whole[end - usize::from(length)..end];
                text.extend(malformed.iter().filter_map(|&byte| char::from_u32(KEPT_BYTES + u32::from(byte))));
                has_kept_bytes = true;
            }
        }
    }
}

fn refuse_binary(text: &str) -> Result<()> {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| **byte < 0x20 && !b"\t\n\r\x0C\x1B".contains(byte)).count();
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let line = line_breaks(&text.as_bytes()[..at]).count() + 1;
        let cause = format!(
            "this is a binary file, not text: line {line} holds a zero byte. If it is UTF-16, give --encoding UTF-16LE or UTF-16BE"
        );
        return Err(Error::new(cause).leaving_open(OpenChoice::Encoding));
    }
    if controls > 4 && controls * 20 > start.len() {
        bail!("this is a binary file, not text");
    }
    Ok(())
}

/// Refuses a text with more than `limit` lines.
pub fn refuse_endless(text: &str, limit: usize) -> Result<()> {
    // Counting bytes is far quicker than finding the lines.
    let most = || b"\n\r".iter().map(|&byte| memchr::memchr_iter(byte, text.as_bytes()).count()).sum::<usize>();
    if text.len() > limit && most() > limit && line_breaks(text.as_bytes()).nth(limit).is_some() {
        return Err(Error::past_limit(format!("the file has more than the limit of {limit} lines")));
    }
    Ok(())
}

impl Storage {
    fn decode(&mut self, bytes: Vec<u8>) -> String {
        let text;
        (text, self.has_kept_bytes) = decoded(self.encoding, &bytes);
        self.original = (!is_utf16(self.encoding) && self.encoding != UTF_8).then(|| bytes.into());
        text
    }

    pub fn name(&self) -> &'static str {
        self.encoding.name()
    }

    pub fn has_kept_bytes(&self) -> bool {
        self.has_kept_bytes
    }

    /// Fails at the first byte of `text` that did not decode, unless it `is_in_comment`.
    pub fn refuse_kept_bytes(&self, text: &str, is_in_comment: impl Fn(usize) -> bool) -> Result<()> {
        if !self.has_kept_bytes {
            return Ok(());
        }
        let mut kept = text.char_indices().filter_map(|(at, c)| Some((at, kept_byte(c)?)));
        let Some((at, byte)) = kept.find(|(at, _)| !is_in_comment(*at)) else { return Ok(()) };
        let line = line_breaks(&text.as_bytes()[..at]).count() + 1;
        let cause = format!(
            "line {line}: the byte {byte:02X} is not valid {}; name the file's encoding with --encoding, or save it as UTF-8",
            self.name()
        );
        Err(Error::new(cause).leaving_open(OpenChoice::Encoding))
    }

    /// The bytes of `text`. Fails on the first character that the encoding lacks.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = self.bom.clone();
        if is_utf16(self.encoding) {
            let order = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            bytes.extend(text.encode_utf16().flat_map(order));
            return Ok(bytes);
        }
        let Some(original) = &self.original else {
            self.push_encoded(text, &mut bytes);
            return Ok(bytes);
        };
        // Legacy encodings have several codes for some characters.
        let mut known: HashMap<String, VecDeque<&[u8]>> = HashMap::new();
        for line in original.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii()) {
            known.entry(decoded(self.encoding, line).0).or_default().push_back(line);
        }
        let mut offset = 0;
        for piece in text.split_inclusive(['\r', '\n']) {
            let line = piece.trim_end_matches(['\r', '\n']);
            if let Some(spellings) = known.get_mut(line) {
                bytes.extend(spellings[0]);
                spellings.rotate_left(1);
            } else if let Some(c) = self.first_misfit(line) {
                let number = line_breaks(&text.as_bytes()[..offset]).count() + 1;
                bail!("line {number}: {} does not fit the file's encoding, {}", describe(&c.to_string()), self.name());
            } else {
                self.push_encoded(line, &mut bytes);
            }
            bytes.extend(&piece.as_bytes()[line.len()..]);
            offset += piece.len();
        }
        Ok(bytes)
    }

    fn push_encoded(&self, mut text: &str, bytes: &mut Vec<u8>) {
        while self.has_kept_bytes
            && let Some((at, c)) = text.char_indices().find(|(_, c)| kept_byte(*c).is_some())
        {
            bytes.extend(self.encoding.encode(&text[..at]).0.iter().copied().chain(kept_byte(c)));
            text = &text[at + c.len_utf8()..];
        }
        bytes.extend_from_slice(&self.encoding.encode(text).0);
    }

    /// The first character of `text` that would not be read back as itself.
    pub fn first_misfit(&self, text: &str) -> Option<char> {
        self.original.as_ref()?;
        let fits = |c: char| {
            let text = c.to_string();
            self.encoding.decode_without_bom_handling(&self.encoding.encode(&text).0).0 == text
        };
        text.chars().find(|&c| !(c.is_ascii() || self.has_kept_bytes && kept_byte(c).is_some() || fits(c)))
    }
}

/// The encodings in which all of `bytes` decode, for a person to choose from.
pub fn candidates(bytes: &[u8]) -> Vec<(&'static Encoding, String)> {
    const USUAL: &str = "windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 windows-1256 \
        windows-1257 windows-1258 windows-874 GBK Big5 Shift_JIS EUC-JP EUC-KR ISO-8859-2 KOI8-R macintosh UTF-16LE UTF-16BE";
    let is_wide = bytes.contains(&0);
    let encodings =
        USUAL.split(' ').filter_map(|name| named(name).ok()).filter(|encoding| is_utf16(encoding) == is_wide);
    encodings.filter_map(|encoding| Some((encoding, decode(bytes.into(), Some(encoding)).ok()?))).collect()
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, WINDOWS_1250, WINDOWS_1252};
    use proptest::prelude::*;

    use super::*;
    use crate::engine::testing::seeded;

    #[test]
    fn the_encoding_is_the_choice_the_mark_utf8_or_the_declaration() {
        let read = |bytes: &[u8], chosen| decode_for_editing(bytes.into(), chosen, |_| Some(WINDOWS_1250)).unwrap().0;
        assert_eq!(read(b"\xF5", Some(WINDOWS_1252)), "õ");
        assert_eq!(read(b"\xFE\xFF\x01\x51", None), "ő");
        assert_eq!(read(b"\xFE\xFF\x01\x51", Some(UTF_16LE)), "ő");
        assert_eq!(read("ő".as_bytes(), None), "ő");
        assert_eq!(read(b"\xF5", None), "ő");
    }

    #[test]
    fn what_does_not_decode_names_its_line_and_the_flag() {
        for bytes in [&b"a\ngy\xF5r"[..], b"a\0\n\0", b"a\n\xE5\x9C"] {
            assert!(decode(bytes.into(), None).unwrap_err().to_string().contains("--encoding"));
        }
        assert!(decode(b"a\ngy\xF5r".into(), None).unwrap_err().to_string().starts_with("line 2: the byte F5"));
        assert!(decode(b"\x1F\x8B\x08".into(), None).unwrap_err().to_string().contains("unpack"));
    }

    #[test]
    fn a_character_that_the_encoding_lacks_stops_the_save() {
        let (text, storage) = decode_for_editing(b"# \xE4\n".into(), Some(WINDOWS_1252), |_| None).unwrap();
        assert_eq!(storage.encode(&format!("{text}ö")).unwrap(), b"# \xE4\n\xF6");
        assert!(storage.encode(&format!("{text}團")).unwrap_err().to_string().starts_with("line 2"));
    }

    #[test]
    fn an_untouched_line_keeps_the_one_of_two_codes_that_it_had() {
        let bytes = b"a # \xED\x40\nb # \xFA\x5C\nc # \xFF\n";
        let (text, storage) = decode_for_editing(bytes.into(), Some(encoding_rs::SHIFT_JIS), |_| None).unwrap();
        assert_eq!(storage.encode(&text.replace('b', "B")).unwrap(), b"a # \xED\x40\nB # \xFA\x5C\nc # \xFF\n");
    }

    #[test]
    fn an_edited_line_keeps_the_bytes_of_its_comment() {
        let (text, storage) = decode_for_editing(b"0061 # \xF5 \xF4\n".into(), None, |_| None).unwrap();
        assert_eq!(storage.encode(&text.replace("0061", "0062")).unwrap(), b"0062 # \xF5 \xF4\n");
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_bytes_are_saved_as_they_were_read(
            bytes in proptest::collection::vec(prop_oneof![Just(b'\n'), 0x20..=0xFFu8], 0..40),
            chosen in proptest::sample::select(vec![None, Some(BIG5), Some(encoding_rs::GBK), Some(encoding_rs::SHIFT_JIS)]),
        ) {
            let bytes = [b"# ", &bytes[..]].concat();
            let (text, storage) = decode_for_editing(bytes.clone(), chosen, |_| None).unwrap();
            prop_assert_eq!(storage.encode(&text).unwrap(), bytes);
        }
    }
}
