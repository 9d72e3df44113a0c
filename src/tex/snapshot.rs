//! The state that a format leaves, as bytes for a cache. Boxes are not kept.
//!
//! It is a list of 32-bit words. Names and macros are stored as they lie in memory, so loading is mostly copying.

use std::sync::Arc;

use super::{
    Engine, Glue, Scaled,
    builtin::{BINDINGS, FINGERPRINT, MEANINGS, PRIMITIVES},
    font::{Font, FontId},
    macros::{Macro, MacroId, Traits},
    meaning::Meaning,
    names::Name,
    quantity::Flex,
    register::{Bank, Slot, Stored},
    state::State,
    token::Value,
};

/// The version of the layout below. One of another version is not read, but made anew.
const VERSION: u32 = 2;

const BANKS: [Bank; 11] = {
    use Bank::*;
    [Count, Dimen, Skip, Muskip, Toks, Catcode, Lccode, Uccode, Sfcode, Mathcode, Delcode]
};

#[derive(Clone)]
pub struct Snapshot(State);

/// Every meaning that is no macro, register, character or font stands in one of the built-in tables.
fn fixed_meaning(index: usize) -> Option<Meaning> {
    let in_bindings = index.checked_sub(MEANINGS.len());
    let in_primitives = in_bindings.and_then(|index| index.checked_sub(BINDINGS.len()));
    let listed = in_primitives.map_or_else(|| BINDINGS.get(in_bindings?), |index| PRIMITIVES.get(index));
    MEANINGS.get(index).copied().or(listed.map(|pair| pair.1))
}

fn encode_slot(slot: Slot) -> u32 {
    slot.index() << 8 | BANKS.iter().position(|&bank| bank == slot.bank).unwrap_or(0) as u32
}

fn decode_slot(word: u32) -> Option<Slot> {
    Some(Slot::new(*BANKS.get(word as usize & 0xFF)?, word >> 8))
}

fn encode(meaning: Meaning) -> [u32; 2] {
    match meaning {
        Meaning::Undefined => [0, 0],
        Meaning::Macro(id) => [1, id.0],
        Meaning::Character(value) => [2, value.0],
        Meaning::Register(slot) => [3, encode_slot(slot)],
        Meaning::CharCode(character) => [4, character.into()],
        Meaning::MathCode(code) => [5, code.into()],
        Meaning::Font(font) => [6, font.0.get().into()],
        Meaning::Unexpanded => [7, 0],
        _ => {
            (0..).map_while(fixed_meaning).position(|fixed| fixed == meaning).map_or([0, 0], |index| [8, index as u32])
        }
    }
}

fn decode(words: &[u32]) -> Option<Meaning> {
    Some(match *words {
        [0, _] => Meaning::Undefined,
        [1, id] => Meaning::Macro(MacroId(id)),
        [2, value] => Meaning::Character(Value(value)),
        [3, slot] => Meaning::Register(decode_slot(slot)?),
        [4, character] => Meaning::CharCode(char::from_u32(character)?),
        [5, code] => Meaning::MathCode(code as u16),
        [6, font] => Meaning::Font(FontId::numbered(font as i32)?),
        [7, _] => Meaning::Unexpanded,
        [_, index] => fixed_meaning(index as usize)?,
        _ => return None,
    })
}

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn word(&mut self, word: u32) {
        self.0.extend(word.to_le_bytes());
    }

    fn words(&mut self, words: impl IntoIterator<Item = u32>) {
        let bytes: Vec<_> = words.into_iter().flat_map(u32::to_le_bytes).collect();
        self.bytes(&bytes);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.word(bytes.len() as u32);
        self.0.extend(bytes);
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn word(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    fn words(&mut self) -> Option<Vec<u32>> {
        Some(self.bytes()?.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.word()? as usize;
        self.0.split_off(..length)
    }

    fn text(&mut self) -> Option<String> {
        str::from_utf8(self.bytes()?).ok().map(str::to_owned)
    }
}

impl Snapshot {
    /// What tells the snapshots of this build from those of others.
    pub fn edition() -> String {
        format!("{}-{VERSION}-{FINGERPRINT:016x}", env!("CARGO_PKG_VERSION"))
    }

    /// It must be taken outside all groups.
    pub fn to_bytes(engine: &mut Engine) -> Vec<u8> {
        engine.state.collect_macros();
        let (state, mut out) = (&engine.state, Writer::default());
        out.bytes(state.names.spellings.as_bytes());
        out.words(state.names.ends.iter().copied());
        out.words(state.names.index.iter().copied());
        out.words(state.macros.pool.iter().copied());
        out.words(state.macros.added.iter().flat_map(|at| [at.start, at.body_start, at.end, at.traits.bits().into()]));
        out.words(state.meanings.iter().flat_map(|&meaning| encode(meaning)));
        out.words(state.borrowed.iter().flat_map(|(name, &meaning)| [name.0].into_iter().chain(encode(meaning))));
        out.words(state.loaded_modules.iter().map(|&module| module as u32));
        out.word(state.allocated_registers);
        out.word(state.fonts.list.len() as u32);
        for font in &state.fonts.list {
            out.bytes(font.file.as_bytes());
            out.words([font.size.0 as u32, font.name.0]);
            out.words(font.dimensions.iter().map(|&dimension| dimension as u32));
            out.words(font.numbers.iter().flat_map(|(&key, &value)| [key, value as u32]));
        }
        for (&slot, (stored, _)) in state.registers.iter().filter(|(_, stored)| !matches!(stored.0, Stored::Object(_)))
        {
            out.word(encode_slot(slot));
            let Glue { width, stretch, shrink } = stored.glue();
            match stored {
                Stored::Tokens(values) => out.words(values.iter().map(|value| value.0)),
                _ => out.words(
                    [width, stretch.amount, stretch.order.into(), shrink.amount, shrink.order.into()]
                        .map(|part| part as u32),
                ),
            }
        }
        out.0
    }

    /// The bytes must be those that this [`Self::edition`] wrote: the cache checks that they are whole.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (mut input, mut state) = (Reader(bytes), State::new());
        (state.names.spellings, state.names.ends, state.names.index) = (input.text()?, input.words()?, input.words()?);
        state.macros.pool = input.words()?;
        let record = |&[start, body_start, end, traits]: &[u32; 4]| Macro {
            start,
            body_start,
            end,
            traits: Traits::from_bits_retain(traits as u8),
            definition: None,
        };
        state.macros.added = input.words()?.as_chunks().0.iter().map(record).collect();
        state.macros.alive = state.macros.pool.len();
        state.meanings = input.words()?.chunks(2).map(decode).collect::<Option<_>>()?;
        state.levels = vec![0; state.meanings.len()];
        state.borrowed =
            input.words()?.chunks(3).map(|row| Some((Name(row[0]), decode(&row[1..])?))).collect::<Option<_>>()?;
        state.loaded_modules = input.words()?.into_iter().map(|module| module as usize).collect();
        state.allocated_registers = input.word()?;
        for _ in 0..input.word()? {
            let (file, [size, name]) = (input.text()?, input.words()?.try_into().ok()?);
            let dimensions = input.words()?.into_iter().map(|dimension| dimension as i32).collect();
            let numbers = input.words()?.as_chunks().0.iter().map(|&[key, value]| (key, value as i32)).collect();
            state.fonts.list.push(Font { file, size: Scaled(size as i32), name: Name(name), dimensions, numbers });
        }
        while let Some(slot) = input.word() {
            let (slot, words) = (decode_slot(slot)?, input.words()?);
            let flex = |amount: u32, order: u32| Flex { amount: amount as i32, order: order as u8 };
            let stored = match words[..] {
                _ if slot.bank == Bank::Toks => {
                    Stored::Tokens(words.iter().map(|&value| Value(value)).collect::<Arc<_>>())
                }
                [width, plus, plus_order, minus, minus_order] => Stored::Number(Glue {
                    width: width as i32,
                    stretch: flex(plus, plus_order),
                    shrink: flex(minus, minus_order),
                }),
                _ => return None,
            };
            state.store(slot, stored, 0);
        }
        (state.names.hides_inner, state.has_real_kernel) = (true, true);
        Some(Self(state))
    }

    pub fn restore(&self, engine: &mut Engine) {
        engine.state = self.0.clone();
    }
}
