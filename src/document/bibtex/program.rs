//! A style, once it has been read: a program for a stack machine.

use std::{ops::Range, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use crate::source::SourceFile;

pub type Text = Rc<[u8]>;

/// The longest strings that TeX Live's BibTeX keeps for an entry, and in a global variable. Styles can ask for them.
pub const ENTRY_MAX: usize = 500;
pub const GLOBAL_MAX: usize = 200_000;

/// The variable of each entry that `SORT` goes by.
pub const SORT_KEY: usize = 0;

macro_rules! builtins {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Builtin { $($variant),* }

        pub const BUILTINS: [(&str, Builtin); 37] = [$(($name, Builtin::$variant)),*];
    };
}

builtins! {
    Equal "="  Greater ">"  Less "<"  Add "+"  Subtract "-"  Join "*"  Assign ":="
    AddPeriod "add.period$"  CallType "call.type$"  ChangeCase "change.case$"  ChrToInt "chr.to.int$"  Cite "cite$"
    Duplicate "duplicate$"  Empty "empty$"  FormatName "format.name$"  If "if$"  IntToChr "int.to.chr$"
    IntToStr "int.to.str$"  Missing "missing$"  Newline "newline$"  NumNames "num.names$"  Pop "pop$"
    Preamble "preamble$"  Purify "purify$"  Quote "quote$"  Skip "skip$"  Stack "stack$"  Substring "substring$"
    Swap "swap$"  TextLength "text.length$"  TextPrefix "text.prefix$"  Top "top$"  Type "type$"  Warning "warning$"
    While "while$"  Width "width$"  Write "write$"
}

/// Whatever a name can mean. Each number is an index into the [`Program`]'s list of that kind.
#[derive(Clone, Copy)]
pub enum Function {
    Builtin(Builtin),
    Defined(u32),
    Field(u32),
    EntryVariable(u32),
    Global(u32),
}

#[derive(Clone)]
pub enum Value {
    Integer(i32),
    Text(Text),
    Function(Function),
    /// A field that the entry lacks.
    Missing,
}

pub enum Action {
    Push(Value),
    Call(Function),
}

pub struct Step {
    pub action: Action,
    pub span: Range<usize>,
}

pub enum Command {
    Execute(Step),
    Iterate(Step),
    Reverse(Step),
    Sort,
}

pub struct Program {
    pub file: Arc<SourceFile>,
    pub fields: Vec<String>,
    /// Their first values, which also tell their types.
    pub entry_variables: Vec<Value>,
    pub globals: Vec<Value>,
    pub bodies: Vec<Vec<Step>>,
    pub abbreviations: FxHashMap<String, String>,
    /// The functions that were defined before `READ`, any of which may be the type of an entry.
    pub types: FxHashMap<String, Function>,
    pub default_type: Option<Function>,
    /// Those after `READ`.
    pub commands: Vec<Command>,
}
