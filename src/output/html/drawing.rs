//! Drawings as inline SVG. Their text stays HTML and MathML, at the places that it has in print.

use std::fmt::{self, Write};

use super::{PIXELS_PER_REM, Writer, boxes::Placing, inlines::has_blocks};
use crate::{
    document::tree::{FormulaId, Inline, Inset, Style},
    layout::{
        Item, Mark,
        document::drawing::{Label, without_text},
        graphic::Matrix,
    },
    mathml::color::Color,
    output::shapes::{self, paint, plain_path, short, transform},
};

impl<'a> Writer<'a> {
    /// Inside, a unit is a point, and y runs upwards from the baseline.
    pub(super) fn drawing(&mut self, drawing: &'a Inline) -> fmt::Result {
        let (frame, labels) = without_text(self.document, self.fonts, drawing, self.diagnostics);
        // A web page has no corner to start from, so only the text is kept.
        if matches!(drawing, Inline::Box(boxed) if boxed.starts_at_corner) {
            return labels
                .iter()
                .try_for_each(|label| self.line(label.content).and_then(|()| self.out.write_char(' ')));
        }
        // Without a size, nothing of an SVG is shown.
        let (width, height) = (frame.width.0.max(0.1), frame.total_height().0.max(0.1));
        let [css_width, css_depth] = [width, -frame.depth.0].map(|length| self.rem(length));
        write!(
            self.out,
            "<svg class=\"drawing\" viewBox=\"0 {} {} {}\" style=\"width:{css_width};vertical-align:{css_depth}\">",
            short(-frame.height.0),
            short(width),
            short(height)
        )?;
        self.out.push_str("<g transform=\"scale(1 -1)\" fill=\"none\" stroke-miterlimit=\"10\">");
        for (at, item) in &frame.items {
            let here = [at.x.0, at.y.0];
            match item {
                Item::Graphic(graphic) => shapes::graphic(&mut self.out, Matrix::shift(here), graphic)?,
                Item::Path(path) => plain_path(&mut self.out, Matrix::shift(here), path)?,
                Item::Rule { width, height, color } => {
                    let [x, y, width, height] = [at.x, at.y, *width, *height].map(|length| short(length.0));
                    let fill = paint(color.unwrap_or_default());
                    write!(self.out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#)?;
                }
                &Item::Mark(Mark::Transform([a, b, c, d])) => {
                    write!(self.out, "<g{}>", transform(Matrix([a, b, c, d, 0.0, 0.0]).about(here)))?;
                }
                Item::Mark(Mark::Restore) => self.out.push_str("</g>"),
                Item::Mark(Mark::Label(index, color)) => self.label(here, &labels[*index], *color)?,
                _ => {}
            }
        }
        self.out.write_str("</g></svg>")
    }

    /// A formula, with an `mtext` in the place of each `mspace` that keeps the room of an inset.
    pub(super) fn math_with_insets(&mut self, formula: FormulaId) -> fmt::Result {
        let start = self.out.len();
        self.math(&self.document.formulas[formula.0].tree);
        if self.document.insets.is_empty() {
            return Ok(());
        }
        let (markup, sign) = (self.out.split_off(start), format!(" class=\"{}", Inset::CLASS));
        for tag in markup.split_inclusive('>') {
            let index =
                tag.strip_prefix("<mspace ").and_then(|rest| rest.split_once(&sign)?.1.split_once('"')?.0.parse().ok());
            let Some(line) = index.and_then(|index| self.document.inset(index, formula)) else {
                self.out.push_str(tag);
                continue;
            };
            self.out.push_str("<mtext class=\"inset\"><span>");
            self.line(line)?;
            self.out.push_str("</span></mtext>");
        }
        Ok(())
    }

    /// The browser's fonts have other widths, so a label is centred on the room that it has in print.
    fn label(&mut self, [x, y]: [f32; 2], Label { content, room }: &Label<'a>, color: Option<Color>) -> fmt::Result {
        if content.iter().all(|inline| inline.is_blank() && !matches!(inline, Inline::Anchor(_))) {
            return Ok(());
        }
        let size = self.document.page.font_size;
        let pixel = size / PIXELS_PER_REM;
        // A line stands on its baseline, which a strut puts at a known depth. Blocks hang from their top.
        let (class, top) = if has_blocks(content) { ("blocks", room.height.0) } else { ("text", room.height.0 + size) };
        let [width, height] = [room.width.0, top + room.depth.0].map(|length| short((length / pixel).max(1.0)));
        let place = transform(Matrix([pixel, 0.0, 0.0, -pixel, x, y + top]));
        write!(self.out, "<foreignObject width=\"{width}\" height=\"{height}\"{place}>")?;
        let color = color.map(|color| format!(";color:{color}")).unwrap_or_default();
        write!(self.out, "<div class=\"{class}\" style=\"--top:{}px{color}\"><div>", short(top / pixel))?;
        let inner = (Style { size, ..Style::default() }, Placing::Exact, true);
        let outer = (self.context, self.placing, self.is_in_drawing);
        (self.context, self.placing, self.is_in_drawing) = inner;
        self.line(content)?;
        (self.context, self.placing, self.is_in_drawing) = outer;
        self.out.write_str("</div></div></foreignObject>")
    }
}
