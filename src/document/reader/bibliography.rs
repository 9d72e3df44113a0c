//! Bibliographies that have no `.bbl`, and are made from their databases.

use std::sync::Arc;

use super::Reader;
use crate::{
    document::bibtex,
    source::SourceFile,
    tex::{Fault, Token},
};

impl Reader<'_> {
    /// `{databases}{style}{cited keys}`: makes the bibliography that BibTeX would.
    pub(super) fn bibliography(&mut self, token: Token) {
        let [names, style, keys] = [(); 3].map(|()| self.engine.text_argument(token));
        let mut database = bibtex::Database::default();
        for name in names.split(',').map(str::trim) {
            match self.load_text(name, &[".bib", ""]) {
                Some(file) => database.read(&file, &mut self.work().diagnostics),
                None => {
                    self.missing_file(&format!("{}.bib", name.trim_end_matches(".bib")), token, Fault::warning);
                    self.add_placeholder(format!("Missing bibliography: {name}"), [0.0; 2], token);
                }
            }
        }
        if let Some(text) = database.bibliography(&style, keys.split(',').map(str::trim)) {
            self.engine.open_file(Arc::new(SourceFile::new(format!("<bibliography from {names}>"), text)), token.place);
        }
    }
}
