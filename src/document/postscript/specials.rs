//! Running the specials of one drawing, as dvips would pass them to a printer.

use std::{cell::RefCell, sync::Arc};

use stet_core::{device::NullDevice, object::PsValue};
use stet_fonts::geometry::Matrix;

use super::{
    Effect, Failure,
    machine::Machine,
    shapes::{Shapes, TO_DOTS},
};
use crate::document::tree::{Document, Framing, Pen, Special, Step};

const PROLOGUE: &str = include_str!("../../../grammar/postscript/specials.ps");
const OPACITY: &str = include_str!("../../../grammar/postscript/opacity.ps");
/// A drawing starts in the middle of a page that is larger than any.
const PAGE: &str = "<< /PageSize [8000 8000] /StrokeMethod /NativeStroke >> setpagedevice \
    4000 4000 translate 72 600 div dup neg scale 0 0 moveto";

/// A machine that has read the headers of a document.
struct Session {
    headers: Vec<Arc<[u8]>>,
    machine: Machine,
    /// From the points of a drawing to the device.
    to_device: Matrix,
}

thread_local! {
    /// Headers take longer to read than most drawings do.
    static LAST: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// The effect of each special of one drawing, given its place there, or why they fail.
pub fn run(document: &Document, specials: &[(&Special, [f32; 2])]) -> Result<Vec<Effect>, String> {
    let kept = LAST.take().filter(|session| session.headers == document.postscript.headers);
    let drawn = kept.map_or_else(|| Session::new(document), Ok).and_then(|mut session| {
        let effects = session.draw(document, specials)?;
        LAST.set(Some(session));
        Ok(effects)
    });
    drawn.map_err(|(Failure::Error(reason) | Failure::Limit(reason))| reason)
}

impl Session {
    fn new(document: &Document) -> Result<Self, Failure> {
        let (mut machine, headers) = (Machine::new(document.limit_factor), document.postscript.headers.clone());
        machine.interpreter.context().device_factory =
            Some(Box::new(|width, height| Box::new(NullDevice::new(width, height))));
        machine.limited(|machine| {
            machine.run(b"<< /PageSize [612 792] /HWResolution [72 72] /.IsPageDevice true >> setpagedevice")?;
            [PAGE, PROLOGUE, OPACITY].iter().try_for_each(|code| machine.run(code.as_bytes()))?;
            headers.iter().try_for_each(|header| machine.run(header).and_then(|()| machine.run(OPACITY.as_bytes())))?;
            machine.run(b"clear cleardictstack TeXDict begin")
        })?;
        let to_device = machine.interpreter.context().gstate.ctm.concat(&TO_DOTS);
        Ok(Self { headers, machine, to_device })
    }

    fn draw(&mut self, document: &Document, specials: &[(&Special, [f32; 2])]) -> Result<Vec<Effect>, Failure> {
        let to_device = self.to_device;
        self.machine.limited(|machine| {
            let saved = machine.interpreter.context().vm_save();
            let earlier = specials.iter().map(|(special, _)| special.definitions).max().unwrap_or(0);
            for definition in &document.postscript.definitions[..earlier] {
                machine.run(format!("0 0 moveto {definition}").as_bytes())?;
            }
            machine.interpreter.context().display_list.clear();
            let (mut shapes, mut effects) = (Shapes::new(to_device), Vec::new());
            let mut pen = Pen::default();
            for &(special, place) in specials {
                if std::mem::replace(&mut pen, special.pen) != special.pen {
                    let [red, green, blue] = pen.color.0.map(|channel| f32::from(channel) / 255.0);
                    machine.run(format!("{red} {green} {blue} setrgbcolor").as_bytes())?;
                }
                machine.forget_printed();
                machine.run(framed(special, place).as_bytes())?;
                let context = machine.interpreter.context();
                let mut steps = shapes.steps(context.display_list.elements());
                context.display_list.clear();
                let text = shapes.for_text(&context.gstate, pen.color);
                steps.extend(machine.reports("lack").into_iter().map(|[what]| Step::Unknown(what)));
                effects.push(Effect { steps, text });
            }
            if let Some(last) = effects.last_mut().filter(|last| !last.text.is_empty() || shapes.is_clipping()) {
                last.steps.push(Step::Unknown("what PostScript does to the text after its own box".to_owned()));
            }
            machine.run(b"clear cleardictstack TeXDict begin")?;
            let PsValue::Save(level) = saved.value else { unreachable!("it is what `save` gives") };
            let restored = machine.interpreter.context().vm_restore(level.0);
            restored.map_err(|error| Failure::Error(format!("its PostScript ends with the error `{error}`")))?;
            Ok(effects)
        })
    }
}

fn framed(Special { code, framing, .. }: &Special, [x, y]: [f32; 2]) -> String {
    let (x, y) = TO_DOTS.transform_point(x.into(), y.into());
    let place = format!("{x} {y} moveto");
    match framing {
        Framing::Apart => format!("{place} @beginspecial @setspecial\n{code}\n@endspecial"),
        Framing::InPlace => format!("{place}\n{code}\n"),
        Framing::Bare => format!("{code}\n"),
    }
}
