//! Which typeface the name of a font or of a family stands for.

const TYPEFACES: &str = include_str!("../../grammar/typefaces.tsv");

/// The typefaces that are built in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Typeface {
    /// The one that the document has for its roman, its sans or its typewriter.
    #[default]
    Usual,
    Modern,
    Times,
    Palatino,
    Helvetica,
    Courier,
}

/// A row of `grammar/typefaces.tsv`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kinship {
    /// The typeface itself, or the one that stands in for it.
    pub typeface: Typeface,
    /// The names that it may be installed under, with commas between them. Empty if it is built in.
    pub installed: &'static str,
    pub math: &'static str,
}

impl Typeface {
    pub(super) const ALL: [Self; 6] =
        [Self::Usual, Self::Modern, Self::Times, Self::Palatino, Self::Helvetica, Self::Courier];

    pub fn named(name: &str) -> Option<Self> {
        let at = ["Modern", "Times", "Palatino", "Helvetica", "Courier"].iter().position(|known| *known == name)?;
        Some(Self::ALL[at + 1])
    }
}

impl Kinship {
    pub fn of(name: &str) -> Option<Self> {
        if name.starts_with("cm") {
            return Some(Self { typeface: Typeface::Modern, ..Self::default() });
        }
        TYPEFACES.lines().filter(|row| !row.starts_with('#')).find_map(|row| {
            let mut columns = row.split('\t').map(|column| if column == "-" { "" } else { column });
            columns.next()?.split(' ').find(|start| name.starts_with(start))?;
            Some(Self {
                typeface: Typeface::named(columns.next()?)?,
                installed: columns.next()?,
                math: columns.next()?,
            })
        })
    }
}
