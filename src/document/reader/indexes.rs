//! Indexes and glossaries that makeindex has not made.

use std::sync::Arc;

use super::Reader;
use crate::{
    document::index::{self, Style},
    source::SourceFile,
    tex::{Fault, Source, Token, codes},
};

/// The ending of what is read, that of its entries, and its style. A `*` is the document's name.
const KINDS: [(&str, &str, &str); 4] =
    [("ind", "idx", ""), ("gls", "glo", "*.ist"), ("acr", "acn", "*.ist"), ("nls", "nlo", "nomencl.ist")];

impl Reader<'_> {
    /// `{name.ind}` or one of its kin, which is missing: makes it from the entries that the last run has written.
    pub(super) fn index_from_last_run(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let Some((stem, ending)) = name.rsplit_once('.') else { return };
        let Some((_, source, style)) = KINDS.into_iter().find(|kind| kind.0 == ending) else { return };
        let source = format!("{stem}.{source}");
        self.work().streams.depend_on(&source);
        let style_name = style.replace('*', &self.built().name);
        let style = (!style.is_empty()).then(|| self.load_text(&style_name, &[""]));
        let lines = self.built().streams.recalled_lines(&source).join("\n");
        let lines = lines.replace("doc@pagenumber", "doc@indexpage");
        if lines.is_empty() {
            return;
        } else if style.as_ref().is_some_and(Option::is_none) {
            return self.missing_file(&style_name, token, Fault::warning);
        }
        let style = Style::parse(style.flatten().as_ref().map_or("", |file| &file.text));
        let (text, refused) = index::make(&lines.lines().collect::<Vec<_>>(), &style);
        for line in refused {
            let message = format!("an entry of {source} cannot be read, and is left out: {line}");
            self.engine.report(Fault::warning(codes::BAD_ARGUMENT, token.place, message));
        }
        self.engine.open_source(
            Arc::new(SourceFile::new(format!("<{name}>"), text)),
            Source::Made(token.place),
            token.place,
        );
    }
}
