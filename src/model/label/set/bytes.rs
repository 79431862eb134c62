//! The stored form of a label set. Zone databases hold it, so it must stay readable.
//!
//! Each state is `2 × edges + accepts`, then each edge's code point and target state, all as LEB128 numbers.

use super::LabelSet;

fn write(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0;
    for shift in (0..32).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u32::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

impl LabelSet {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.states.len() + 4 * self.edges.len());
        for state in 0..self.states.len() as u32 {
            write(&mut bytes, 2 * self.edges(state).len() as u32 + u32::from(self.accepts(state)));
            for &(c, next) in self.edges(state) {
                write(&mut bytes, c as u32);
                write(&mut bytes, next);
            }
        }
        bytes
    }

    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let mut set = Self::default();
        while !bytes.is_empty() {
            let header = read(&mut bytes)?;
            let earlier = |next: &u32| (*next as usize) < set.states.len();
            let edge = |_| Some((char::from_u32(read(&mut bytes)?)?, read(&mut bytes).filter(earlier)?));
            let edges: Vec<_> = (0..header / 2).map(edge).collect::<Option<_>>()?;
            set.push(header % 2 == 1, &edges);
        }
        Some(set)
    }
}
