//! Bibliographies that have no `.bbl`, and are made from their databases.

use std::sync::Arc;

use super::{Reader, input::MISSING_FILE};
use crate::{
    document::bibtex,
    source::SourceFile,
    tex::{Fault, Token},
};

impl Reader<'_> {
    /// `{databases}{style}{cited keys}`: reads the bibliography that BibTeX would make. A `*` before the style asks for
    /// the built-in one, which also knows the fields of biblatex.
    pub(super) fn bibliography(&mut self, token: Token) {
        let [names, style, keys] = [(); 3].map(|()| self.engine.text_argument(token));
        let databases: Vec<_> = names.split(',').filter_map(|name| self.database(name.trim(), token)).collect();
        if databases.is_empty() {
            return;
        }
        let keys: Vec<_> = keys.split(',').map(str::trim).collect();
        let request =
            bibtex::Request { databases: &databases, keys: &keys, limit_factor: self.work().document.limit_factor };
        let style = style.trim().trim_end_matches(".bst");
        let program = self.load_text(style, &[".bst"]);
        let made = program.as_ref().and_then(|program| bibtex::run(program, &request, &mut self.work().diagnostics));
        let text = made.or_else(|| {
            let name = style.rsplit('/').next().unwrap_or(style);
            let nearest = bibtex::nearest_style(name);
            if program.is_none() && nearest != name && !name.starts_with('*') {
                let message =
                    format!("cannot find {style}.bst, so the bibliography is set much as {nearest} would set it");
                let hint = "put the file beside the document, or name a TeX Live that has it with --tex-tree";
                self.engine.report(Fault::warning(MISSING_FILE, token.place, message).with_hint(hint));
            }
            bibtex::run_built_in(name, &request, &mut self.work().diagnostics)
        });
        if let Some(text) = text {
            self.engine.open_file(Arc::new(SourceFile::new(format!("<bibliography from {names}>"), text)), token.place);
        }
    }

    /// `{name.bbl}`, which is missing: makes it from what the last run has written for BibTeX.
    pub(super) fn bibliography_from_last_run(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let Some(stem) = name.strip_suffix(".bbl") else { return };
        let lines = self.built().streams.recalled_lines(&format!("{stem}.aux"));
        let [databases, style, keys] = ["\\bibdata{", "\\bibstyle{", "\\citation{"].map(|start| {
            let arguments = lines.iter().filter_map(|line| line.strip_prefix(start)?.trim_end().strip_suffix('}'));
            arguments.take(if start.contains("cit") { usize::MAX } else { 1 }).collect::<Vec<_>>().join(",")
        });
        if !databases.is_empty() {
            self.call("doc@bibtex", &[&databases, if style.is_empty() { "plain" } else { &style }, &keys], token);
        }
    }

    fn database(&mut self, name: &str, token: Token) -> Option<Arc<SourceFile>> {
        let file = self.load_text(name, &[".bib", ""]);
        if file.is_none() {
            self.missing_file(&format!("{}.bib", name.trim_end_matches(".bib")), token, Fault::warning);
            self.add_placeholder(format!("Missing bibliography: {name}"), [0.0; 2], token);
        }
        file
    }
}
