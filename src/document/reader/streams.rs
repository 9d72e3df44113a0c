//! `\openin`, `\read`, `\openout` and `\write`. What a document writes stays in memory, where this run and the next
//! can read it.

use std::{collections::BTreeMap, path::Path};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use crate::{
    document::{
        files::memory_name,
        tree::{AnchorId, Block, BlockKind, Inline},
        walk::{self, Visitor},
    },
    source::Code,
    tex::{Engine, Fault, GroupKind, Stream, Token, Traits, Value},
};

const SHELL_REFUSED: Code = Code("shell-refused");
/// The stream of `\write` that TeX hands to the shell.
const SHELL: i32 = 18;

/// The files that a run has written, by name.
pub type Written = BTreeMap<String, String>;

/// A line that is only written if the place of its `\write` gets onto a page.
#[derive(Clone)]
struct Waiting {
    file: String,
    anchor: Option<AnchorId>,
    line: String,
}

#[derive(Clone, Default)]
pub struct Streams {
    inputs: FxHashMap<i32, Stream>,
    outputs: FxHashMap<i32, String>,
    waiting: Vec<Waiting>,
    /// What the run before has written.
    recalled: Written,
    /// The names that this run has written to, and those that it had asked for before it did.
    written: FxHashSet<String>,
    asked_for: FxHashSet<String>,
    /// How many writes have waited for their page.
    delayed: usize,
}

impl Streams {
    /// The lines of an `.aux` of the run before, with those of the files of `\include` in their places.
    pub fn recalled_lines(&self, name: &str) -> Vec<&str> {
        let lines = |name: &str| self.recalled.get(&memory_name(name)).into_iter().flat_map(|text| text.lines());
        let included = |line: &str| line.strip_prefix("\\@input{").and_then(|rest| rest.strip_suffix('}')).map(lines);
        lines(name).flat_map(|line| included(line).into_iter().flatten().chain([line])).collect()
    }

    /// Has the document read again if this file turns out otherwise than in the run before.
    pub fn depend_on(&mut self, name: &str) {
        self.asked_for.insert(memory_name(name));
    }

    /// Whether a file that has been asked for would now read otherwise.
    pub fn would_differ(&self, written: &Written) -> bool {
        written.iter().any(|(name, text)| {
            let before = self.recalled.get(name).map_or("", String::as_str);
            self.asked_for.contains(name) && !effective_lines(text).eq(effective_lines(before))
        })
    }
}

struct Anchors(FxHashSet<AnchorId>);

impl Visitor for Anchors {
    fn blocks(&mut self, blocks: &mut Vec<Block>) {
        self.0.extend(
            blocks.iter().filter_map(|block| if let BlockKind::Anchor(id) = block.kind { Some(id) } else { None }),
        );
    }

    fn line(&mut self, line: &mut Vec<Inline>) {
        self.0.extend(line.iter().filter_map(|inline| if let Inline::Anchor(id) = inline { Some(*id) } else { None }));
    }
}

/// The lines that can change a run. LaTeX passes over the entries for other files when it reads its `.aux`.
fn effective_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| line.trim_end() != "\\relax" && !line.starts_with("\\@writefile"))
}

/// The key of the anchor that LaTeX's line for a label or a bibliography's entry stands for.
fn anchor_key(line: &str) -> Option<String> {
    let key = |command: &str| Some(line.strip_prefix(command)?.trim_start().strip_prefix('{')?.split_once("}{")?.0);
    key("\\newlabel").map(|key| format!("label:{key}")).or_else(|| key("\\bibcite").map(|key| format!("cite:{key}")))
}

impl Reader<'_> {
    pub(super) fn recall_files(&mut self, written: &Written) {
        let work = self.work();
        for (name, text) in written.iter().filter(|(name, _)| !work.streams.written.contains(*name)) {
            work.files.create(name).clone_from(text);
        }
        work.streams.recalled.clone_from(written);
    }

    pub(super) fn note_lookup(&mut self, name: &str, endings: &[&str]) {
        let streams = &mut self.work().streams;
        let names = endings.iter().map(|ending| memory_name(&format!("{name}{ending}")));
        streams.asked_for.extend(names.filter(|name| !streams.written.contains(name)));
    }

    /// Whether a file is an `.aux` on the disk. It is of another program's run, and ours will write its own.
    pub(super) fn is_left_over(&mut self, path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending == "aux")
            && path.file_stem().is_some_and(|stem| *stem == *self.built().name)
            && !self.built().files.is_in_memory(path)
    }

    /// All that has been written, if the document has asked for any of it too early to get it.
    pub(super) fn files_for_next_run(&mut self) -> Option<Written> {
        self.write_waiting_lines(None);
        let work = self.work();
        let text = |name: &String| (name.clone(), work.files.create(name).clone());
        let written: Written = work.streams.written.clone().iter().map(text).collect();
        work.streams.would_differ(&written).then(|| work.streams.recalled.clone().into_iter().chain(written).collect())
    }

    pub(super) fn open_in(&mut self, token: Token) {
        let number = self.engine.integer(token);
        self.engine.optional_equals();
        let name = self.engine.file_name(token);
        match self.find_for_macros(&name, token) {
            Some(file) => self.work().streams.inputs.insert(number, Stream::new(file)),
            None => self.work().streams.inputs.remove(&number),
        };
    }

    pub(super) fn close_in(&mut self, token: Token) {
        let number = self.engine.integer(token);
        self.work().streams.inputs.remove(&number);
    }

    /// `\ifeof`.
    pub(super) fn is_at_end(&mut self, token: Token) -> bool {
        let number = self.engine.integer(token);
        !self.work().streams.inputs.contains_key(&number)
    }

    /// `\read` and `\readline`. The terminal answers with an empty line.
    pub(super) fn read_line(&mut self, token: Token, is_verbatim: bool) {
        let scope = self.engine.take_scope();
        let number = self.engine.integer(token);
        self.engine.keyword("to");
        let Some((name, _)) = self.engine.name_argument(token) else { return };
        let mut stream = self.work().streams.inputs.remove(&number);
        let body = self.engine.read_line(token, &mut stream, is_verbatim);
        self.work().streams.inputs.extend(stream.map(|stream| (number, stream)));
        self.engine.define_macro(name, token.place, (&[], &body), Traits::empty(), scope);
        self.engine.finish_assignment();
    }

    pub(super) fn open_out(&mut self, token: Token) {
        self.close_out_stream(token, true);
    }

    pub(super) fn close_out(&mut self, token: Token) {
        self.close_out_stream(token, false);
    }

    fn close_out_stream(&mut self, token: Token, opens_another: bool) {
        self.engine.is_immediate = false;
        let number = self.engine.integer(token);
        if let Some(name) = self.work().streams.outputs.remove(&number) {
            self.write_waiting_lines(Some(&name));
        }
        if opens_another {
            self.engine.optional_equals();
            let name = self.engine.file_name(token);
            if let Some(command) = name.strip_prefix('|') {
                return self.refuse_command(command, token);
            }
            let name = self.start_file(&name);
            self.work().streams.outputs.insert(number, name);
        }
    }

    /// Makes an empty file in memory, and gives its name there.
    pub(super) fn start_file(&mut self, name: &str) -> String {
        let (name, work) = (memory_name(name), self.work());
        work.files.create(&name).clear();
        work.streams.written.insert(name.clone());
        name
    }

    pub(super) fn refuse_command(&mut self, command: &str, token: Token) {
        let fault = Fault::warning(SHELL_REFUSED, token.place, format!("no program is run: {}", command.trim()));
        self.engine.report(fault.with_hint("run it yourself, and put what it makes beside the paper"));
    }

    pub(super) fn write(&mut self, token: Token) {
        let is_immediate = std::mem::take(&mut self.engine.is_immediate);
        let number = self.engine.integer(token);
        let mut tokens = self.engine.general_text(token);
        let file = self.work().streams.outputs.get(&number).cloned();
        if file.is_none() && number != SHELL {
            return;
        }
        let (depth, key) = (self.engine.state.groups.len(), format!("write:{}", self.work().streams.delayed));
        if !is_immediate {
            // The text is expanded now, but as the output routine would expand it.
            self.work().streams.delayed += 1;
            self.engine.begin_group(GroupKind::Structural, token.place);
            self.set_up_shipout(&key, token);
        }
        tokens = self.engine.expanded(tokens);
        if !is_immediate {
            self.engine.unwind(depth);
        }
        let line = self.engine.show_for_reading(&tokens);
        self.engine.spend(line.len());
        let Some(file) = file else { return self.refuse_command(&line, token) };
        if let Some(key) = anchor_key(&line).filter(|_| self.engine.state.has_real_kernel) {
            let anchor = self.anchor_id(key);
            self.place_anchor(anchor, token.place);
        }
        let anchor = (!is_immediate).then(|| self.anchor_id(key));
        anchor.into_iter().for_each(|anchor| self.place_anchor(anchor, token.place));
        let work = self.work();
        if anchor.is_none() && work.streams.waiting.last().is_none_or(|last| last.file != file) {
            work.files.create(&file).extend([&line, "\n"]);
        } else {
            work.streams.waiting.push(Waiting { file, anchor, line });
        }
    }

    /// `\thepage` becomes the page of the anchor with this key, and `\protect` protects.
    fn set_up_shipout(&mut self, key: &str, token: Token) {
        let [open, close] = [Value::BEGIN_GROUP, Value::END_GROUP].map(|brace| brace.at(token.place));
        let key = key.chars().map(|character| Value::other(character).at(token.place));
        let call = [Engine::built_in("doc@shipping", token), open].into_iter().chain(key).chain([close]).collect();
        self.engine.within(call, Engine::next_command);
    }

    /// Writes the lines that wait for one file, or for all, if their places are in the document by now.
    fn write_waiting_lines(&mut self, file: Option<&str>) {
        let work = self.work();
        let lines: Vec<_> =
            work.streams.waiting.extract_if(.., |line| file.is_none_or(|file| file == line.file)).collect();
        let mut placed = Anchors(FxHashSet::default());
        for frame in work.frames.iter_mut().filter(|_| !lines.is_empty()) {
            walk::blocks(&mut frame.blocks, &mut placed);
            walk::line(&mut frame.inlines, &mut placed);
        }
        for Waiting { file, anchor, line } in lines {
            if anchor.is_none_or(|anchor| placed.0.contains(&anchor)) {
                work.files.create(&file).extend([&line, "\n"]);
            }
        }
    }
}
