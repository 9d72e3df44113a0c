//! Groups, and LaTeX's environments, which are groups with a name.

use super::{
    Engine, Fault, Place, codes,
    meaning::Meaning,
    names::Name,
    state::GroupKind,
    token::{Token, Value},
};

impl Engine {
    #[inline]
    pub fn begin_group(&mut self, kind: GroupKind, place: Place) {
        if self.state.groups.len() >= self.limits.nesting {
            self.too_many_groups(place);
        }
        self.state.push_group(kind, place);
    }

    #[cold]
    fn too_many_groups(&mut self, place: Place) {
        self.halt(place, format!("groups are nested more than {} deep", self.limits.nesting));
    }

    /// Ends groups until `depth` are left. The outermost is the caller's own; any others were left open.
    #[inline]
    pub fn unwind(&mut self, depth: usize) {
        if self.state.groups.len() == depth + 1 {
            self.state.pop_group(&mut self.input.pending);
        } else {
            self.unwind_several(depth);
        }
    }

    #[cold]
    fn unwind_several(&mut self, depth: usize) {
        while let Some(&group) = self.state.groups.last().filter(|_| self.state.groups.len() > depth) {
            match group.kind {
                _ if self.state.groups.len() == depth + 1 => {}
                GroupKind::Environment(name) => self.unclosed_environment(name, group.place),
                GroupKind::SemiSimple => {
                    let fault = Fault::error(codes::UNCLOSED, group.place, "this \\begingroup is never closed");
                    self.report(fault.with_hint("add an \\endgroup"));
                }
                GroupKind::Structural => {}
            }
            self.state.pop_group(&mut self.input.pending);
        }
    }

    pub(super) fn end_semi_simple_group(&mut self, token: Token) {
        match self.state.groups.last() {
            Some(group) if group.kind != GroupKind::Structural => self.state.pop_group(&mut self.input.pending),
            _ => self.error(codes::UNMATCHED, token.place, "this \\endgroup has no \\begingroup"),
        }
    }

    /// The innermost open environment: its name, where it begins, and the number of groups outside it.
    pub fn environment(&self) -> Option<(Name, Place, usize)> {
        self.state.groups.iter().enumerate().rev().find_map(|(depth, group)| match group.kind {
            GroupKind::Environment(name) => Some((name, group.place, depth)),
            _ => None,
        })
    }

    /// The name of the innermost environment. A real kernel keeps it in a macro.
    pub fn environment_name(&self) -> String {
        let real = self.state.has_real_kernel.then(|| self.macro_text("@currenvir")).flatten();
        real.unwrap_or_else(|| {
            self.environment().map_or("document", |(name, ..)| self.state.names.spelling(name)).to_owned()
        })
    }

    /// The macro that begins or ends an environment. Where plain TeX has a command of the same name (`\matrix`,
    /// `\cases`), the environment's name ends in `@env`, until an author redefines it.
    fn environment_macro(&self, name: Name, prefix: &str) -> Option<Value> {
        // With no name, the end would be \end itself.
        let spelling = Some(self.state.names.spelling(name)).filter(|spelling| !spelling.is_empty())?;
        let find = |suffix: &str| {
            let value = Value::control(self.state.names.find(&[prefix, spelling, suffix].concat())?);
            (self.active_meaning(value) != Meaning::Undefined).then_some(value)
        };
        self.state.is_untouched(name).then(|| find("@env")).flatten().or_else(|| find(""))
    }

    pub(super) fn begin_environment(&mut self, command: Token) {
        let spelling = self.text_argument(command);
        let name = self.state.names.intern(&spelling);
        self.begin_group(GroupKind::Environment(name), command.place);
        match self.environment_macro(name, "") {
            Some(begin) => self.insert([begin.at(command.place)]),
            None => self.undefined_environment(name, command.place),
        }
    }

    pub(super) fn end_environment(&mut self, command: Token) {
        let spelling = self.text_argument(command);
        let wanted = GroupKind::Environment(self.state.names.intern(&spelling));
        let is_document =
            spelling == "document" && self.state.meaning(const { Name::built_in("enddocument") }) != Meaning::Undefined;
        let is_open = is_document || self.state.groups.iter().any(|group| group.kind == wanted);
        // An environment that this one began is for its own end to close.
        let own =
            self.state.groups.iter().rfind(|group| group.kind == wanted).map(|group| self.places.origin(group.place));
        if let (GroupKind::Environment(name), Some((_, inner, _))) = (wanted, self.environment())
            && own == Some(self.places.origin(inner))
        {
            return self.insert_environment_end(name, command.place);
        }
        if let Some((inner, place, _)) =
            self.environment().filter(|inner| is_open && GroupKind::Environment(inner.0) != wanted)
        {
            // The inner environment is ended first, and this \end is read again.
            let name = spelling.chars().map(Value::other);
            let again = [command.value, Value::BEGIN_GROUP].into_iter().chain(name).chain([Value::END_GROUP]);
            self.insert(again.map(|value| value.at(command.place)));
            return self.force_environment_end(inner, place, command.place);
        }
        if is_document {
            return self.insert([Self::built_in("enddocument", command)]);
        }
        let Some((open, ..)) = self.environment() else {
            return self.error(codes::UNMATCHED, command.place, format!("\\end{{{spelling}}} has no \\begin"));
        };
        let open_spelling = self.state.names.spelling(open);
        if open_spelling != spelling {
            let message = format!("\\begin{{{open_spelling}}} is ended by \\end{{{spelling}}}");
            let hint = format!("write \\end{{{open_spelling}}}");
            self.report(Fault::error(codes::UNMATCHED, command.place, message).with_hint(hint));
        }
        self.insert_environment_end(open, command.place);
    }

    pub(super) fn is_named(&self, value: Value, spelling: &str) -> bool {
        value.name().is_some_and(|name| self.state.names.spelling(name) == spelling)
    }

    /// +1 for `\begin`, −1 for `\end`.
    pub fn environment_nesting(&self, value: Value) -> i32 {
        i32::from(self.is_named(value, "begin")) - i32::from(self.is_named(value, "end"))
    }

    /// The tokens up to the `\end` of the current environment, which is left to be read.
    pub fn environment_body(&mut self) -> Vec<Token> {
        let (mut body, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next_token() {
            depth += self.environment_nesting(token.value);
            if depth < 0 {
                self.put_back(token);
                return body;
            }
            body.push(token);
        }
        self.insert(body);
        Vec::new()
    }

    fn insert_environment_end(&mut self, name: Name, place: Place) {
        let close = Value::control(const { Name::built_in("@closeenvironment") });
        self.insert(self.environment_macro(name, "end").into_iter().chain([close]).map(|value| value.at(place)));
    }

    pub(super) fn close_environment(&mut self) {
        let Some((_, _, depth)) = self.environment() else { return };
        match self.state.groups[depth..].iter().find(|group| group.kind == GroupKind::Structural) {
            None => self.unwind(depth),
            // That group is not ours to end, so the environment is left to end with the group around it.
            Some(inner) => {
                self.error(codes::UNCLOSED, inner.place, "this is still open at the end of its environment");
                self.state.groups[depth].kind = GroupKind::Structural;
            }
        }
    }

    /// At the end of the input, supplies the `\end` of an environment that is open inside `depth` groups, or
    /// that began at `table`.
    pub fn supply_environment_end(&mut self, depth: usize, table: Option<Place>) -> bool {
        let is_ours = |open: &(Name, Place, usize)| open.2 >= depth || Some(open.1) == table;
        let Some((name, place, _)) = self.environment().filter(|open| is_ours(open) && self.halted.is_none()) else {
            return false;
        };
        self.force_environment_end(name, place, place);
        true
    }

    /// Ends an environment that was begun at `begin` and has no `\end`. If its end code has failed to end it once, that
    /// code is not read again.
    fn force_environment_end(&mut self, name: Name, begin: Place, end: Place) {
        self.unclosed_environment(name, begin);
        let attempt = Some((self.state.groups.len(), begin));
        if std::mem::replace(&mut self.last_forced_end, attempt) == attempt {
            self.insert([Value::control(const { Name::built_in("@closeenvironment") }).at(end)]);
        } else {
            self.insert_environment_end(name, end);
        }
    }

    fn unclosed_environment(&mut self, name: Name, place: Place) {
        let spelling = self.state.names.spelling(name);
        let fault = Fault::error(codes::UNCLOSED, place, format!("\\begin{{{spelling}}} is never closed"));
        self.report(fault.with_hint(format!("add \\end{{{spelling}}}")));
    }
}
