//! Bytes to text and back, so that a saved file keeps its encoding and every untouched byte.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::source::line_breaks;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::unicode::display::describe;

/// How a text was stored.
#[derive(Debug, Clone)]
pub struct Storage {
    encoding: &'static Encoding,
    has_bom: bool,
    /// Whether nothing in the file or on the command line named the encoding.
    is_guessed: bool,
    /// Whether some bytes are no characters in that encoding.
    is_damaged: bool,
    /// The bytes as read, where encoding the text again might give others.
    original: Option<Arc<[u8]>>,
}

impl Default for Storage {
    fn default() -> Self {
        Self { encoding: UTF_8, has_bom: false, is_guessed: false, is_damaged: false, original: None }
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

/// Reads `bytes` by their byte-order mark, else as `chosen`, else by their XML declaration or a guess.
pub fn decode(bytes: Vec<u8>, chosen: Option<&'static Encoding>) -> Result<(String, Storage)> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        bail!("the file is UTF-32, which is not read; save it as UTF-8");
    }
    let bom = Encoding::for_bom(&bytes);
    let stated =
        bom.map(|(encoding, _)| encoding).or(chosen).or_else(|| bare_utf16(&bytes)).or_else(|| declared(&bytes));
    let mut body = bytes;
    body.drain(..bom.map_or(0, |(_, length)| length));
    let mut storage = Storage { has_bom: bom.is_some(), ..Storage::default() };
    let utf8 = if stated.is_none_or(|encoding| encoding == UTF_8) {
        String::from_utf8(body).map_err(|error| error.into_bytes())
    } else {
        Err(body)
    };
    let text = match utf8 {
        Ok(text) => text,
        Err(body) => {
            storage.encoding = stated.unwrap_or_else(|| guess(&body));
            storage.is_guessed = stated.is_none();
            let (text, is_damaged) = storage.encoding.decode_without_bom_handling(&body);
            if is_damaged && is_utf16(storage.encoding) {
                bail!("the file is not valid UTF-16: it may be cut short, or not be text");
            }
            storage.is_damaged = is_damaged;
            let text = text.into_owned();
            storage.original = (!is_utf16(storage.encoding)).then(|| body.into());
            text
        }
    };
    refuse_binary(&text)?;
    Ok((text, storage))
}

fn refuse_binary(text: &str) -> Result<()> {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| **byte < 0x20 && !b"\t\n\r\x0C\x1B".contains(byte)).count();
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let line = line_breaks(&text.as_bytes()[..at]).count() + 1;
        bail!("this is a binary file, not text: line {line} holds a zero byte");
    }
    if controls > 4 && controls * 20 > start.len() {
        bail!("this is a binary file, not text");
    }
    Ok(())
}

/// Refuses a text with more lines than a table can need.
pub fn refuse_endless(text: &str) -> Result<()> {
    if text.len() > limits::LINES && line_breaks(text.as_bytes()).nth(limits::LINES).is_some() {
        bail!("the file has more than the limit of {} lines", limits::LINES);
    }
    Ok(())
}

/// UTF-16 without a byte-order mark shows in the zero half of its ASCII characters.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(2048);
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let count = |low: usize| pairs.clone().filter(|pair| pair[1 - low] == 0 && is_text(pair[low])).count();
    let (little, big) = (count(0), count(1));
    let is_clear = little.max(big) * 16 > pairs.len() && little.max(big) > 4 * little.min(big);
    is_clear.then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = bytes.strip_prefix(b"<?xml")?;
    let declaration = std::str::from_utf8(start[..start.len().min(200)].split(|&byte| byte == b'>').next()?).ok()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    named(name).ok().filter(|encoding| !is_utf16(encoding))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if sound > 4 * broken {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in raw_lines(bytes).filter(|line| !line.is_ascii()).take(2000) {
        detector.feed(&line[..line.len().min(limits::LINE_BYTES)], false);
    }
    detector.feed(b"\n", true);
    detector.guess(None, Utf8Detection::Deny)
}

fn raw_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|byte| b"\r\n".contains(byte))
}

impl Storage {
    pub fn name(&self) -> &'static str {
        self.encoding.name()
    }

    /// Whether the bytes are not valid in the encoding that was stated for them, or without one in UTF-8.
    pub fn is_misread(&self) -> bool {
        self.is_guessed || self.is_damaged
    }

    /// What to tell the user of the file `name`, if its encoding had to be guessed.
    pub fn doubt(&self, name: &str) -> Option<String> {
        self.is_guessed.then(|| {
            if self.encoding == UTF_8 {
                format!("{name} is UTF-8 with damaged bytes, which are shown as \u{FFFD}")
            } else {
                format!("{name} is not UTF-8 and was read as {}", self.name())
            }
        })
    }

    /// The bytes of `text`. Fails on the first character that the encoding lacks.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let text = &format!("{}{text}", if self.has_bom { "\u{FEFF}" } else { "" });
        if is_utf16(self.encoding) {
            let order = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(order).collect());
        }
        let Some(original) = &self.original else { return Ok(text.clone().into_bytes()) };
        // Legacy encodings have several codes for some characters, and bytes that decode to none.
        let mut known: HashMap<_, VecDeque<&[u8]>> = HashMap::new();
        for piece in original.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|piece| !piece.is_ascii()) {
            // A code that is cut short decodes in another way before a line's ending than at the end of the input.
            let decoded = self.encoding.decode_without_bom_handling(piece).0;
            let line = raw_lines(piece).next().unwrap_or_default();
            known.entry(decoded.trim_end_matches(['\r', '\n']).to_owned()).or_default().push_back(line);
        }
        let mut bytes = Vec::with_capacity(text.len());
        let mut offset = 0;
        for piece in text.split_inclusive(['\r', '\n']) {
            let line = piece.trim_end_matches(['\r', '\n']);
            let line = if offset == 0 && self.has_bom { &line[3..] } else { line };
            let (before, after) = piece.split_at(piece.trim_end_matches(['\r', '\n']).len() - line.len());
            bytes.extend(before.as_bytes());
            match known.get_mut(line) {
                Some(spellings) => {
                    bytes.extend(spellings[0]);
                    spellings.rotate_left(1);
                }
                None => bytes.extend(self.encode_line(line, &text[..offset])?),
            }
            bytes.extend(&after.as_bytes()[line.len()..]);
            offset += piece.len();
        }
        Ok(bytes)
    }

    fn encode_line(&self, line: &str, preceding: &str) -> Result<Vec<u8>> {
        if let Some(c) = self.first_misfit(line) {
            let number = line_breaks(preceding.as_bytes()).count() + 1;
            bail!("line {number}: {} does not fit the file's encoding, {}", describe(&c.to_string()), self.name());
        }
        Ok(self.encoding.encode(line).0.into_owned())
    }

    /// The first character of `text` that would not be read back as itself.
    pub fn first_misfit(&self, text: &str) -> Option<char> {
        let fits = |c: char| {
            let text = c.to_string();
            self.encoding.decode_without_bom_handling(&self.encoding.encode(&text).0).0 == text
        };
        self.original.as_ref().and_then(|_| text.chars().find(|&c| !c.is_ascii() && !fits(c)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(bytes: &[u8], chosen: Option<&str>) -> (String, Storage) {
        let (text, storage) = decode(bytes.to_vec(), chosen.map(|name| named(name).unwrap())).unwrap();
        assert_eq!(storage.encode(&text).unwrap(), bytes);
        (text, storage)
    }

    #[test]
    fn unicode_forms_read_alike() {
        let text = "5718;; # 團\r\n";
        let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{FEFF}{text}");
        for bytes in [marked.clone().into_bytes(), utf16(u16::to_le_bytes, &marked), utf16(u16::to_be_bytes, text)] {
            assert_eq!(round_trip(&bytes, None).0, text);
        }
    }

    #[test]
    fn legacy_comments_are_recognised() {
        for (encoding, comment) in [
            ("Big5", "這是繁體中文的註解，說明這個字的來源"),
            ("GBK", "这是简体中文的注释，说明这个字的来源"),
            ("Shift_JIS", "これは日本語のコメントです"),
            ("EUC-KR", "이것은 한국어 주석입니다"),
            ("windows-1252", "Größe und Maß für Übungen"),
        ] {
            let text = format!("U+0061 # {comment}\n");
            let (read, storage) = round_trip(&named(encoding).unwrap().encode(&text).0, None);
            assert_eq!((read, storage.name()), (text, encoding));
        }
    }

    #[test]
    fn untouched_lines_keep_bytes_that_do_not_survive_decoding() {
        // Shift_JIS has two codes for this ideograph, and none is 0xFF.
        let (text, storage) = round_trip(b"a # \xED\x40\nb # \xFA\x5C\nc # \xFF\n", Some("sjis"));
        assert_eq!(storage.encode(&text.replace('b', "B")).unwrap(), b"a # \xED\x40\nB # \xFA\x5C\nc # \xFF\n");
        round_trip(b"\xEF\xBB\xBF# \xFF\n", None);
    }

    #[test]
    fn a_character_that_does_not_fit_is_named() {
        let (_, storage) = round_trip(b"# \xE4\n", Some("latin1"));
        let error = storage.encode("# ä\n# 團\n").unwrap_err().to_string();
        assert_eq!(error, "line 2: 團 U+5718 does not fit the file's encoding, windows-1252");
    }

    #[test]
    fn binary_is_refused() {
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec(), None).unwrap_err().to_string().contains("binary"));
    }

    #[test]
    fn a_code_that_is_cut_short_by_the_end_of_its_line_is_saved_as_it_was() {
        let bytes = b"0061 # \xAD0\n0062 # \xAD0\r\n0063 # \xAD0";
        let (text, storage) = super::decode(bytes.to_vec(), Some(encoding_rs::GBK)).unwrap();
        assert_eq!(storage.encode(&text).unwrap(), bytes);
    }
}
