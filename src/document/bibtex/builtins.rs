//! The built-in functions that call no others. One that is given a wrong value pushes zero or an empty string.

use super::{
    machine::Machine,
    names::{self, Name},
    program::{Builtin, Text, Value},
    text::{self, Case},
};

/// How many bytes are copied or compared in the time of one step, and how many are looked at one by one.
const COPIED_PER_STEP: usize = 64;
const SCANNED_PER_STEP: usize = 2;

impl Machine<'_, '_> {
    pub fn builtin(&mut self, builtin: Builtin) {
        use Builtin::*;
        match builtin {
            Greater => self.arithmetic(|one, other| (one > other).into()),
            Less => self.arithmetic(|one, other| (one < other).into()),
            Add => self.arithmetic(i32::wrapping_add),
            Subtract => self.arithmetic(i32::wrapping_sub),
            Equal => self.give_integer(Self::equal),
            ChrToInt => self.give_integer(Self::character_code),
            Empty => self.give_integer(Self::is_empty),
            Missing => self.give_integer(Self::is_missing),
            NumNames => self.give_integer(|machine| Some(names::split(&machine.pop_braced()?).count() as i32)),
            TextLength => self.give_integer(|machine| Some(text::length(&machine.pop_scanned()?) as i32)),
            Width => self.give_integer(|machine| Some(text::width(&machine.pop_braced()?) as i32)),
            Join => self.give_text(Self::join),
            AddPeriod => self.give_text(Self::add_period),
            ChangeCase => self.give_text(Self::change_case),
            FormatName => self.give_text(Self::format_name),
            IntToChr => self.give_text(Self::character),
            IntToStr => self.give_text(|machine| Some(machine.pop_integer()?.to_string().as_bytes().into())),
            Preamble => self.give_text(|machine| Some(machine.database.preamble.as_bytes().into())),
            Purify => self.give_text(|machine| Some(text::purify(&machine.pop_scanned()?).into())),
            Quote => self.give_text(|_| Some((*b"\"").into())),
            Substring => self.give_text(Self::substring),
            TextPrefix => self.give_text(Self::prefix),
            Cite | Type => self.describe_entry(builtin),
            Assign => _ = self.assign(),
            Duplicate => self.pop().into_iter().flat_map(|top| [top.clone(), top]).for_each(|top| self.push(top)),
            Swap => self.pop_many::<2>().into_iter().rev().flatten().for_each(|value| self.push(value)),
            // `top$` and `stack$` also print to BibTeX's log, of which there is none.
            Pop | Top => _ = self.pop(),
            Stack => self.clear_stack(),
            Newline => self.bbl.end_line(),
            Write => _ = self.write(),
            Warning => _ = self.pop_scanned().map(|text| self.warn(&String::from_utf8_lossy(&text))),
            Skip | If | While | CallType => {}
        }
    }

    fn give_integer(&mut self, work: impl FnOnce(&mut Self) -> Option<i32>) {
        let number = work(self).unwrap_or_default();
        self.push(Value::Integer(number));
    }

    fn give_text(&mut self, work: impl FnOnce(&mut Self) -> Option<Text>) {
        let text = work(self).unwrap_or_default();
        self.spend(2 + text.len() / COPIED_PER_STEP);
        self.push(Value::Text(text));
    }

    fn pop_integer(&mut self) -> Option<i32> {
        let value = self.pop();
        self.integer(value)
    }

    /// A string that is going to be looked at byte by byte.
    fn scanned(&mut self, value: Option<Value>) -> Option<Text> {
        self.text(value).inspect(|text| self.spend(text.len() / SCANNED_PER_STEP))
    }

    fn pop_scanned(&mut self) -> Option<Text> {
        let value = self.pop();
        self.scanned(value)
    }

    /// A string whose braces matter.
    fn braced(&mut self, value: Option<Value>) -> Option<Text> {
        let text = self.scanned(value)?;
        if !text::is_balanced(&text) {
            self.warn(&format!("the style has cut a pair of braces apart in `{}`", String::from_utf8_lossy(&text)));
        }
        Some(text)
    }

    fn pop_braced(&mut self) -> Option<Text> {
        let value = self.pop();
        self.braced(value)
    }

    fn arithmetic(&mut self, operation: impl FnOnce(i32, i32) -> i32) {
        let [one, other] = self.pop_many();
        self.give_integer(|machine| Some(operation(machine.integer(one)?, machine.integer(other)?)));
    }

    fn equal(&mut self) -> Option<i32> {
        let [one, other] = self.pop_many();
        let is_equal = match one? {
            Value::Integer(number) => number == self.integer(other)?,
            Value::Text(text) => {
                let other = self.text(other)?;
                self.spend(text.len().min(other.len()) / COPIED_PER_STEP);
                text == other
            }
            one => self.mismatch(&one, "two integers or two strings")?,
        };
        Some(is_equal.into())
    }

    fn character_code(&mut self) -> Option<i32> {
        if let [byte] = *self.pop_scanned()? {
            return Some(byte.into());
        }
        self.error("this needs a string of one character");
        None
    }

    fn character(&mut self) -> Option<Text> {
        if let code @ 0..128 = self.pop_integer()? {
            return Some([code as u8].into());
        }
        self.error("this needs a code of ASCII");
        None
    }

    fn is_empty(&mut self) -> Option<i32> {
        match self.pop()? {
            Value::Missing => Some(1),
            Value::Text(text) => {
                let (blanks, rest) = text::split_while(&text, text::is_blank);
                self.spend(blanks.len() / SCANNED_PER_STEP);
                Some(rest.is_empty().into())
            }
            other => self.mismatch(&other, "a string or a field"),
        }
    }

    fn is_missing(&mut self) -> Option<i32> {
        let value = self.pop()?;
        self.entry()?;
        match value {
            Value::Missing => Some(1),
            Value::Text(_) => Some(0),
            other => self.mismatch(&other, "a field"),
        }
    }

    fn describe_entry(&mut self, builtin: Builtin) {
        let Some(entry) = self.entry() else { return };
        let text = match builtin {
            Builtin::Cite => &*entry.key,
            _ if self.knows_type_of(entry) => &entry.kind,
            _ => "",
        };
        self.give_text(|_| Some(text.as_bytes().into()));
    }

    fn join(&mut self) -> Option<Text> {
        let [one, other] = self.pop_many();
        let (other, one) = (self.text(other)?, self.text(one)?);
        Some([&one[..], &other].concat().into())
    }

    fn add_period(&mut self) -> Option<Text> {
        let text = self.pop_scanned()?;
        Some(if text::is_ended(&text) { text } else { [&text[..], b"."].concat().into() })
    }

    fn substring(&mut self) -> Option<Text> {
        let [text, start, length] = self.pop_many();
        let (length, start) = (self.integer(length)?, self.integer(start)?);
        Some(text::substring(&self.text(text)?, start, length).into())
    }

    fn prefix(&mut self) -> Option<Text> {
        let [text, count] = self.pop_many();
        let count = self.integer(count)?.max(0) as usize;
        Some(text::prefix(&self.scanned(text)?, count).into())
    }

    fn change_case(&mut self) -> Option<Text> {
        let [text, case] = self.pop_many();
        let (case, text) = (self.text(case)?, self.braced(text)?);
        let case = match *case {
            [b't' | b'T'] => Case::Title,
            [b'l' | b'L'] => Case::Lower,
            [b'u' | b'U'] => Case::Upper,
            _ => {
                self.error(r#"the case must be "t", "l" or "u""#);
                return Some(text);
            }
        };
        Some(text::change_case(&text, case).into())
    }

    fn format_name(&mut self) -> Option<Text> {
        let [list, number, pattern] = self.pop_many();
        let (pattern, number, list) = (self.scanned(pattern)?, self.integer(number)?, self.scanned(list)?);
        // Past the end of the list, BibTeX takes the last name.
        let found = (1..=number).zip(names::split(&list)).last();
        let (reached, text) = found.unwrap_or_default();
        if reached < number {
            self.warn(&format!("the style asks for name {number} of `{}`", String::from_utf8_lossy(&list)));
        }
        // Each word of the name may be written with all of the pattern.
        let longest = (text.len() + 1).saturating_mul(pattern.len());
        self.spend(20 + longest / COPIED_PER_STEP);
        self.has_room_for(longest).then_some(())?;
        let name = Name::parse(text);
        if let Some(fault) = name.fault {
            self.warn(&format!("the name `{}` {fault}", String::from_utf8_lossy(text.trim_ascii())));
        }
        let (formatted, is_sound) = name.format(&pattern);
        if !is_sound {
            self.error("each group in the pattern of a name has one of f, ff, v, vv, l, ll, j and jj");
        }
        Some(formatted.into())
    }

    fn write(&mut self) -> Option<()> {
        let text = self.pop_scanned()?;
        self.spend(self.bbl.line.len() / SCANNED_PER_STEP);
        self.bbl.write(&text);
        Some(())
    }
}
