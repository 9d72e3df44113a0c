//! What `../src` calls. It keeps the last formula, so that only what is asked for is copied out to JavaScript.

use std::sync::Arc;

use mathpress::{Compiler, Diagnostic, Dialect, Formula, Options, SourceFile};
use wasm_bindgen::prelude::*;

/// A diagnostic, with its place in the UTF-16 units that JavaScript counts.
#[wasm_bindgen(getter_with_clone)]
pub struct Fault {
    #[wasm_bindgen(readonly, js_name = isError)]
    pub is_error: bool,
    #[wasm_bindgen(readonly)]
    pub code: String,
    #[wasm_bindgen(readonly)]
    pub message: String,
    #[wasm_bindgen(readonly)]
    pub hint: Option<String>,
    #[wasm_bindgen(readonly, js_name = inPreamble)]
    pub in_preamble: bool,
    #[wasm_bindgen(readonly)]
    pub start: usize,
    #[wasm_bindgen(readonly)]
    pub end: usize,
}

impl Fault {
    fn new(diagnostic: &Diagnostic, tex: &str) -> Self {
        let text = diagnostic.file.as_ref().map_or(tex, |file| &file.text);
        let units = |byte| text[..text.floor_char_boundary(byte)].encode_utf16().count();
        Self {
            is_error: diagnostic.is_error(),
            code: diagnostic.code.to_owned(),
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            in_preamble: diagnostic.file.is_some(),
            start: units(diagnostic.span.start),
            end: units(diagnostic.span.end),
        }
    }
}

#[wasm_bindgen]
pub struct Engine {
    compiler: Compiler,
    formula: Formula,
}

#[wasm_bindgen]
impl Engine {
    /// Until a formula is compiled, the faults are those of the preamble.
    #[wasm_bindgen(constructor)]
    pub fn new(preamble: &str, mediawiki: bool, intent: bool, annotate: bool, decimal_comma: bool) -> Self {
        let mut options = Options::default();
        options.preambles.extend((!preamble.is_empty()).then(|| Arc::new(SourceFile::new("preamble", preamble))));
        options.dialect = if mediawiki { Dialect::MediaWiki } else { Dialect::Latex };
        (options.intent, options.annotate, options.decimal_comma) = (intent, annotate, decimal_comma);
        let (compiler, mut formula) = (Compiler::for_presentation(&options), Formula::default());
        formula.diagnostics = compiler.setup_diagnostics().to_vec();
        Self { compiler, formula }
    }

    /// Gives the MathML.
    pub fn compile(&mut self, tex: &str, display: Option<bool>) -> String {
        self.compiler.compile_presentation(tex, display, &mut self.formula);
        self.formula.tree.to_xml(&Default::default())
    }

    #[wasm_bindgen(js_name = hasFaults)]
    pub fn has_faults(&self) -> bool {
        !self.formula.diagnostics.is_empty()
    }

    pub fn faults(&self, tex: &str) -> Vec<Fault> {
        self.formula.diagnostics.iter().map(|diagnostic| Fault::new(diagnostic, tex)).collect()
    }
}

#[cfg(feature = "print")]
#[wasm_bindgen]
impl Engine {
    pub fn svg(&mut self, font_size: Option<f32>, width: Option<f32>) -> Result<String, JsError> {
        Ok(self.lay_out(font_size, width)?.to_svg())
    }

    pub fn pdf(&mut self, font_size: Option<f32>, width: Option<f32>) -> Result<Vec<u8>, JsError> {
        Ok(self.lay_out(font_size, width)?.to_pdf()?)
    }

    fn lay_out(&mut self, font_size: Option<f32>, width: Option<f32>) -> Result<mathpress::Picture, JsError> {
        use mathpress::{Points, PrintOptions, Printer};

        let mut options = PrintOptions::default();
        (options.font_size, options.width) = (font_size.map_or(options.font_size, Points), width.map(Points));
        Ok(Printer::new(&options)?.lay_out(&self.formula.tree, &mut self.formula.diagnostics))
    }
}
