//! The names of elements and attributes, and the families that elements fall into.

include!(concat!(env!("OUT_DIR"), "/names.rs"));

#[derive(Clone, Copy, PartialEq)]
enum Family {
    General,
    Presentation,
    Content,
    Symbol,
}

impl Tag {
    fn family(self) -> Family {
        FAMILIES.get(self as usize).copied().unwrap_or(Family::General)
    }

    /// Whether this is presentation markup, which says how a formula looks.
    pub fn is_presentation(self) -> bool {
        self.family() == Family::Presentation
    }

    /// Whether this is content markup, which says what a formula means.
    pub fn is_content(self) -> bool {
        matches!(self.family(), Family::Content | Family::Symbol)
    }

    /// Whether this is an operator or a constant of content markup, such as `<plus/>` or `<pi/>`.
    pub fn is_content_symbol(self) -> bool {
        self.family() == Family::Symbol
    }

    /// Whether this qualifies an operator rather than being its argument (MathML 2.0, section 4.2.3.2).
    pub fn is_qualifier(self) -> bool {
        use Tag::*;
        matches!(self, Bvar | Condition | Degree | Domainofapplication | Logbase | Lowlimit | Momentabout | Uplimit)
    }

    /// Whether this is a presentation token, which holds characters.
    pub fn is_token(self) -> bool {
        matches!(self, Self::Mi | Self::Mn | Self::Mo | Self::Mtext | Self::Ms)
    }

    /// Whether characters may stand directly in this element.
    pub fn holds_text(self) -> bool {
        self.is_token()
            || matches!(self, Self::Ci | Self::Cn | Self::Csymbol | Self::Cs | Self::Cbytes | Self::Annotation)
    }

    /// Whether the children form a row: `mrow`, and the elements that infer one (MathML 2.0, section 3.1.3.1).
    pub fn holds_row(self) -> bool {
        use Tag::*;
        matches!(self, Math | Mrow | Msqrt | Mstyle | Merror | Mpadded | Mphantom | Menclose | Mtd | Mscarry)
    }

    /// Whether this element attaches scripts or limits to its first child.
    pub fn is_scripted(self) -> bool {
        use Tag::*;
        matches!(self, Msub | Msup | Msubsup | Munder | Mover | Munderover | Mmultiscripts)
    }
}
