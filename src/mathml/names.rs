//! The names of elements and attributes, and the families that elements fall into.

include!(concat!(env!("OUT_DIR"), "/names.rs"));

impl Tag {
    /// Whether this is a presentation token, which holds characters.
    pub fn is_token(self) -> bool {
        matches!(self, Self::Mi | Self::Mn | Self::Mo | Self::Mtext | Self::Ms)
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
