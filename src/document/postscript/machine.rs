//! An interpreter that can reach no file, and has limits on its time and memory.

use std::{
    cell::{Cell, RefCell},
    io::Write,
    panic::{AssertUnwindSafe, catch_unwind},
    rc::Rc,
    sync::{Arc, OnceLock, atomic::AtomicBool},
    time::Duration,
};

use stet::{DisplayElement, Interpreter, PsContext as Context};
use stet_core::{
    error::PsError,
    file_store::FILE_STDIN,
    object::{PsObject, PsValue},
};

use super::Failure;
use crate::source::LimitFactor;

const MAX_SECONDS: usize = 20;
/// For the program's own objects, and as much again for what it paints.
const MAX_BYTES: usize = 512 << 20;
const MAX_PRINTED: usize = 1 << 20;
const MAX_SEGMENTS: usize = 1 << 21;
/// About what a shape takes before its points, and a point.
const SHAPE_BYTES: usize = 600;
const SEGMENT_BYTES: usize = 56;

/// Marks the lines that our own procedures print.
const SIGN: &str = "%%[mathpress ";

type Operator = fn(&mut Context) -> Result<(), PsError>;

/// These reach the disk or the terminal.
const REFUSED: [&str; 5] = ["file", "deletefile", "renamefile", "filenameforall", ".loadbinaryfontfile"];
/// These would search the fonts of the system, which differ from one machine to the next.
const FINDING_NOTHING: [&str; 2] = [".loadsystemfont", ".loadbinarysystemfont"];

macro_rules! guarded {
    ($($index:literal $name:literal $guard:ident,)*) => {
        /// Operators that run inside a guard, which knows its original by its index here.
        const GUARDED: &[(&str, Operator)] = &[$(($name, $guard::<$index>),)*];
    };
}

guarded! {
    0 "run" embedded_only, 1 "status" embedded_only, 2 "currentfile" never_the_terminal,
    3 "fill" charged, 4 "eofill" charged, 5 "stroke" charged, 6 "rectfill" charged, 7 "rectstroke" charged,
    8 "ufill" charged, 9 "ueofill" charged, 10 "ustroke" charged, 11 "shfill" charged, 12 "execform" charged,
    13 "clip" charged, 14 "eoclip" charged, 15 "rectclip" charged, 16 "grestore" charged, 17 "restore" charged,
    18 "image" charged, 19 "imagemask" charged, 20 "colorimage" charged, 21 "show" charged, 22 "ashow" charged,
    23 "widthshow" charged, 24 "awidthshow" charged, 25 "kshow" charged, 26 "xshow" charged, 27 "yshow" charged,
    28 "xyshow" charged, 29 "glyphshow" charged, 30 "lineto" charged, 31 "rlineto" charged, 32 "curveto" charged,
    33 "rcurveto" charged, 34 "arc" charged, 35 "arcn" charged, 36 "arct" charged, 37 "arcto" charged,
    38 "charpath" charged, 39 "gsave" charged, 40 "dict" charged, 41 "uappend" charged, 42 "initclip" charged,
}

/// They are the same in every interpreter.
static ORIGINALS: OnceLock<Vec<Operator>> = OnceLock::new();

thread_local! {
    /// How many more bytes the program at work may take outside its own memory, or `None` once it has passed that.
    static ROOM: Cell<Option<usize>> = const { Cell::new(None) };
}

fn original(index: usize, context: &mut Context) -> Result<(), PsError> {
    ORIGINALS.get().ok_or(PsError::Unregistered)?[index](context)
}

/// Only the fonts and encodings that stet holds in memory exist.
fn embedded_only<const INDEX: usize>(context: &mut Context) -> Result<(), PsError> {
    let PsValue::String { entity, start, len } = context.o_stack.peek(0)?.value else {
        return original(INDEX, context);
    };
    let name = str::from_utf8(context.strings.get(entity, start, len));
    match name.ok().and_then(|name| context.files.get_embedded_file(name)) {
        Some(_) => original(INDEX, context),
        None if GUARDED[INDEX].0 == "status" => find_nothing(context),
        None => Err(PsError::InvalidFileAccess),
    }
}

fn never_the_terminal<const INDEX: usize>(context: &mut Context) -> Result<(), PsError> {
    original(INDEX, context)?;
    if matches!(context.o_stack.peek(0)?.value, PsValue::File(FILE_STDIN)) {
        context.o_stack.pop()?;
        return Err(PsError::InvalidFileAccess);
    }
    Ok(())
}

fn find_nothing(context: &mut Context) -> Result<(), PsError> {
    context.o_stack.pop()?;
    context.o_stack.push(PsObject::bool(false))
}

/// stet limits its strings and arrays, but not paths, dictionaries or what is painted.
fn charged<const INDEX: usize>(context: &mut Context) -> Result<(), PsError> {
    let before = context.current_display_list().len();
    original(INDEX, context).inspect_err(|error| {
        if matches!(error, PsError::Timeout) {
            interrupt(context);
        }
    })?;
    embed_standard_fonts(context, before);
    let bytes = |element: &DisplayElement| match element {
        DisplayElement::Fill { path, .. } | DisplayElement::Stroke { path, .. } | DisplayElement::Clip { path, .. } => {
            SHAPE_BYTES + SEGMENT_BYTES * path.segments.len()
        }
        DisplayElement::Image { sample_data, .. } => SHAPE_BYTES + sample_data.len(),
        _ => SHAPE_BYTES,
    };
    let painted: usize = context.current_display_list().elements().iter().skip(before).map(bytes).sum();
    let spent = painted + if GUARDED[INDEX].0 == "dict" { SHAPE_BYTES / 4 } else { 0 };
    let segments = context.gstate.path.segments.len().max(1);
    let is_held = segments <= MAX_SEGMENTS && (segments + 10) * context.gstate_stack.len() <= 4 * MAX_SEGMENTS;
    ROOM.set(ROOM.get().filter(|_| is_held).and_then(|room| room.checked_sub(spent)));
    if ROOM.get().is_some() {
        return Ok(());
    }
    interrupt(context);
    Err(PsError::VMError)
}

/// A program may catch an error and go on, but not this.
fn interrupt(context: &mut Context) {
    context.interrupt_flag = Some(Arc::new(AtomicBool::new(true)));
}

/// stet leaves PDF's standard fonts to the viewer, and knows them by name. So the text from `first` on gets others.
fn embed_standard_fonts(context: &mut Context, first: usize) {
    let is_standard = |name: &[u8]| {
        ["Times-", "Helvetica", "Courier", "Symbol", "ZapfDingbats"]
            .iter()
            .any(|start| name.starts_with(start.as_bytes()))
    };
    let list = context.current_display_list_mut();
    if !list.elements().iter().skip(first).any(|element| matches!(element, DisplayElement::Text { .. })) {
        return;
    }
    for mut element in list.split_off(first).into_elements() {
        if let DisplayElement::Text { params } = &mut element
            && is_standard(&params.font_name)
        {
            params.font_name.splice(..0, *b"PS");
        }
        list.push(element);
    }
}

#[derive(Clone, Default)]
struct Printed(Rc<RefCell<Vec<u8>>>);

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut all = self.0.borrow_mut();
        if all.len() < MAX_PRINTED {
            all.extend(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub struct Machine {
    pub interpreter: Interpreter,
    printed: Printed,
    factor: LimitFactor,
}

impl Machine {
    pub fn new(factor: LimitFactor) -> Self {
        let (mut interpreter, printed) = (Interpreter::builder().no_icc().build(), Printed::default());
        let context = interpreter.context();
        (context.stdout, context.font_resource_path) = (Box::new(printed.clone()), None);
        context.max_local_vm = factor.times(MAX_BYTES);
        let named =
            |name: &str| context.operators.iter().find(|own| context.names.get_bytes(own.name) == name.as_bytes());
        ORIGINALS.get_or_init(|| GUARDED.iter().map(|(name, _)| named(name).expect("stet has it").func).collect());
        for operator in &mut context.operators {
            let name = str::from_utf8(context.names.get_bytes(operator.name)).unwrap_or_default();
            operator.func = match GUARDED.iter().find(|guarded| guarded.0 == name) {
                Some(&(_, guard)) => guard,
                None if REFUSED.contains(&name) => |_| Err(PsError::InvalidFileAccess),
                None if FINDING_NOTHING.contains(&name) => find_nothing,
                None => operator.func,
            };
        }
        Self { interpreter, printed, factor }
    }

    /// Does one job within the limits. After a failure, the machine is in any state.
    pub fn limited<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let seconds = self.factor.times(MAX_SECONDS) as u64;
        ROOM.set(Some(self.factor.times(MAX_BYTES)));
        self.interpreter.context().set_timeout(Some(Duration::from_secs(seconds)));
        let result = catch_unwind(AssertUnwindSafe(|| job(self)));
        let is_late = self.interpreter.context().deadline.is_some_and(|end| end <= std::time::Instant::now());
        match result {
            _ if ROOM.get().is_none() => Err(Failure::Limit(format!("it takes too much space; {}", LimitFactor::HINT))),
            _ if is_late => Err(Failure::Limit(format!("it takes more than {seconds} s; {}", LimitFactor::HINT))),
            Ok(result) => result,
            Err(_) => Err(Failure::Error("the interpreter of PostScript breaks down on it".to_owned())),
        }
    }

    /// Runs code in the state that earlier code has left.
    pub fn run(&mut self, code: &[u8]) -> Result<(), Failure> {
        let context = self.interpreter.context();
        let Err(error) = stet::ps_exec(context, code) else { return Ok(()) };
        context.e_stack.clear();
        context.o_stack.clear();
        let describe = b"systemdict begin $error /newerror get { (\n%%[mathpress error) = \
            $error /errorname get = $error /command get = } if end";
        // Without this, the error is described in general terms.
        let _ = stet::ps_exec(context, describe);
        Err(self.stated_error().unwrap_or_else(|| Failure::Error(format!("its PostScript stops with `{error}`"))))
    }

    pub fn stated_error(&mut self) -> Option<Failure> {
        let [name, command] = self.reports("error").pop()?;
        Some(Failure::Error(format!("its PostScript has the error `{name}` at `{command}`")))
    }

    /// The lines that follow each heading of this kind in what was printed.
    pub fn reports<const LINES: usize>(&self, kind: &str) -> Vec<[String; LINES]> {
        let (text, heading) =
            (String::from_utf8_lossy(&self.printed.0.borrow()).into_owned(), format!("{SIGN}{kind}\n"));
        let lines =
            |rest: &str| rest.lines().take(LINES).map(|line| line.chars().take(80).collect()).collect::<Vec<_>>();
        text.split(&heading).skip(1).filter_map(|rest| lines(rest).try_into().ok()).collect()
    }

    pub fn forget_printed(&mut self) {
        self.printed.0.borrow_mut().clear();
    }
}
