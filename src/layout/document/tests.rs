//! Whole documents, read back from their frames as lines of text.

use super::{Pages, lay_out};
use crate::{
    Compiler, DocumentInput,
    font::{Fonts, Pt},
    layout::Item,
};

const SENTENCE: &str = "A typesetter considers the whole paragraph before choosing where its lines should end. ";

struct Line {
    text: String,
    left: f32,
    right: f32,
    /// Down from the top of the paper.
    y: f32,
}

/// The lines of each page in the order of drawing, and the codes of the diagnostics.
fn set(preamble: &str, body: &str) -> (Vec<Vec<Line>>, Vec<&'static str>) {
    let source = format!("\\documentclass{preamble}\\begin{{document}}{body}\\end{{document}}");
    let document = Compiler::default().compile_document(&DocumentInput::new(&source));
    let mut diagnostics = document.diagnostics.clone();
    let Pages { pages, .. } = lay_out(&document.tree, &Fonts::default(), &mut diagnostics);
    let lines = |page: super::Page| {
        let mut lines: Vec<Line> = Vec::new();
        for (at, item) in &page.frame.items {
            let Item::Glyphs(run) = item else { continue };
            if lines.last().is_none_or(|line| (line.y + at.y.0).abs() > 5.0) {
                lines.push(Line { text: String::new(), left: at.x.0, right: at.x.0, y: -at.y.0 });
            }
            let line = lines.last_mut().unwrap();
            for glyph in &run.glyphs {
                line.text += &glyph.text;
                let Pt(end) = at.x + (glyph.x + run.font.advance(glyph.id)).at(run.x_scale());
                line.right = if glyph.text.trim().is_empty() { line.right } else { end };
            }
        }
        lines
    };
    (pages.into_iter().map(lines).collect(), diagnostics.iter().map(|diagnostic| diagnostic.code).collect())
}

fn article(body: &str) -> Vec<Vec<Line>> {
    let (pages, codes) = set("{article}\\pagestyle{empty}", body);
    assert_eq!(codes, [""; 0]);
    pages
}

/// The page and the line that hold a text.
fn find<'p>(pages: &'p [Vec<Line>], text: &str) -> (usize, &'p Line) {
    let mut all = pages.iter().enumerate().flat_map(|(page, lines)| lines.iter().map(move |line| (page, line)));
    all.find(|(_, line)| line.text.contains(text)).unwrap_or_else(|| panic!("{text} is not on any page"))
}

fn filler(lines: usize) -> String {
    "\\noindent filler\\par ".repeat(lines)
}

#[test]
fn all_lines_but_the_last_are_justified() {
    let pages = article(&SENTENCE.repeat(9));
    let (last, full) = pages[0].split_last().unwrap();
    assert!(full.len() > 5 && full.iter().all(|line| (line.right - last.left - 345.0).abs() < 0.05));
    assert!((full[0].left - last.left - 15.0).abs() < 0.01);
}

#[test]
fn words_are_hyphenated_by_the_patterns_of_their_script() {
    for (word, parts) in [("hyphenation", ["hy-", "hyphen-"]), ("бесконечность", ["бес-", "беско-"])]
    {
        let pages = article(&format!("\\parbox{{40pt}}{{\\hspace{{0pt}}{word}}}"));
        assert!(parts.contains(&pages[0][0].text.as_str()), "{}", pages[0][0].text);
    }
}

#[test]
fn the_authors_divisions_win_over_the_patterns() {
    let lines = |exceptions: &str, word: &str| {
        let body = format!("\\hyphenation{{{exceptions}}}\\parbox{{38pt}}{{\\hspace{{0pt}}{word}}}");
        set("{article}\\pagestyle{empty}", &body).0.remove(0).into_iter().map(|line| line.text).collect::<Vec<_>>()
    };
    assert_eq!(lines("man-u-script hyphe-nation", "Hyphenation"), ["Hyphe-", "nation"]);
    assert_eq!(lines("hy-phenation Hyphenation", "hyphenation"), ["hyphenation"]);
    assert_eq!(lines("-беск--онечность-", "Бесконечность")[0], "Беск-");
}

#[test]
fn an_inline_formula_breaks_at_its_loosest_operator() {
    let pages = article("\\parbox{60pt}{\\raggedright$a+b+c=d+e+f$}");
    assert!(pages[0][0].text.ends_with('='), "{}", pages[0][0].text);
}

#[test]
fn no_line_of_a_paragraph_or_heading_is_left_alone() {
    for before in 36..48 {
        let pages = article(&format!("{}\\section{{Head}}Start {}finish.", filler(before), SENTENCE.repeat(4)));
        let (head, last) = (find(&pages, "Head").0, find(&pages, "finish").0);
        let own = |page: usize| pages[page].iter().filter(|line| !line.text.contains("filler")).count();
        assert!(own(head) >= 3 && own(last) >= 2, "after {before} lines");
    }
}

#[test]
fn a_footnote_starts_on_the_page_of_its_mark() {
    for before in 42..48 {
        let pages = article(&format!("{}mark\\footnote{{note}}\\par{}", filler(before), filler(9)));
        let ((page, mark), (note_page, note)) = (find(&pages, "mark"), find(&pages, "note"));
        assert!(page == note_page && note.y > mark.y && pages[page].iter().all(|line| line.y <= note.y + 5.0));
    }
}

#[test]
fn a_footnote_longer_than_a_page_goes_on() {
    let pages = article(&format!("mark\\footnote{{{}finish}}", SENTENCE.repeat(120)));
    assert!(find(&pages, "finish").0 > 0 && pages.iter().flatten().all(|line| line.y < 700.0));
}

#[test]
fn floats_keep_their_order_and_go_where_they_may() {
    let float =
        |place, name, height| format!("\\begin{{figure}}[{place}]{name}\\rule{{1pt}}{{{height}pt}}\\end{{figure}}");
    let floats =
        [float("t", "first", 40), float("b", "second", 40), float("tp", "third", 500), float("h", "fourth", 9)];
    let pages = article(&format!("opening\\par{}{}", floats.concat(), filler(90)));
    let [opening, first, second, third, fourth] =
        ["opening", "first", "second", "third", "fourth"].map(|text| find(&pages, text));
    assert!(first.1.y < opening.1.y && second.1.y > 600.0 && [opening.0, first.0, second.0] == [0; 3]);
    assert!(third.0 == 1 && (fourth.0, fourth.1.y) > (third.0, third.1.y));
}

#[test]
fn a_table_taller_than_a_page_loses_no_row() {
    let rows: String = (0..150).map(|row| format!("r{row}x\\\\")).collect();
    let table = format!("\\begin{{tabular}}{{l}}{rows}\\end{{tabular}}");
    for body in [format!("\\begin{{table}}{table}\\end{{table}}"), table] {
        let pages = article(&body);
        assert!((0..150).map(|row| find(&pages, &format!("r{row}x"))).all(|(_, line)| line.y < 700.0));
    }
}

#[test]
fn a_long_alignment_goes_over_pages_and_a_long_display_over_lines() {
    let pages = article(&format!("\\begin{{eqnarray}}{}z&=&0\\end{{eqnarray}}", "a&=&b\\\\".repeat(60)));
    assert_eq!((find(&pages, "(1)").0, find(&pages, "(61)").0), (0, 1));
    let pages = article(&format!("\\noindent text\\[x={}1\\]", "abc+".repeat(40)));
    assert!(pages[0].len() > 3 && pages[0].iter().all(|line| line.right <= pages[0][0].left + 345.1));
}

#[test]
fn the_second_column_follows_the_first() {
    let (pages, _) = set("[twocolumn]{article}", &format!("first\\par{}second", filler(60)));
    let ((_, first), (page, second)) = (find(&pages, "first"), find(&pages, "second"));
    assert!(page == 0 && second.left > first.left + 200.0);
}

#[test]
fn contents_and_references_have_the_page_numbers() {
    let pages =
        article("\\tableofcontents see \\pageref{far}.\\newpage\\setcounter{page}{123}\\section{Far}\\label{far}");
    assert!(find(&pages, "Far").1.text.ends_with("123"));
    assert_eq!(find(&pages, "see").1.text, "see 123.");
}

#[test]
fn what_cannot_fit_is_reported() {
    assert_eq!(set("{article}", "\\noindent\\rule{350pt}{1pt}").1, ["overfull"]);
    assert_eq!(set("{article}", "\\rule{1pt}{2000pt}").1, ["overfull"]);
}

#[test]
fn a_long_heading_hangs_from_its_number() {
    let pages = article(&format!("\\section{{{SENTENCE}}}"));
    assert!((pages[0][1].left - pages[0][0].left - 22.5).abs() < 2.0, "{}", pages[0][1].left - pages[0][0].left);
}

#[test]
fn text_goes_on_at_the_margin_after_a_display() {
    let pages = article("\\noindent before\\begin{eqnarray*}a&=&b\\end{eqnarray*} after");
    assert_eq!(find(&pages, "after").1.text, "after");
}

#[test]
fn the_page_number_can_stand_in_the_text() {
    let pages = article(r"one \thepage\newpage\pagenumbering{Alph}\newpage\setcounter{page}{3}two \thepage");
    assert!(find(&pages, "one").1.text.ends_with('1') && find(&pages, "two").1.text.ends_with('C'));
}

#[test]
fn fleqn_sets_numbered_equations_flush_left_too() {
    let (pages, _) = set("[fleqn]{article}", r"\[1=2\]\begin{equation}3=4\end{equation}");
    assert!((find(&pages, "2").1.left - find(&pages, "4").1.left).abs() < 1.0);
}

#[test]
fn only_so_many_floats_go_to_the_top() {
    let floats: String = (1..=5).map(|number| format!(r"\begin{{figure}}[t]float{number}\end{{figure}}")).collect();
    let pages = article(&format!("{floats}{}", filler(60)));
    assert_eq!(["oat2", "oat3"].map(|text| find(&pages, text).0), [0, 1]);
}

#[test]
fn spread_widens_a_box() {
    let right = |size: &str| article(&format!(r"\noindent\hbox {size}{{a\hfil b}}c"))[0][0].right;
    assert!((right("spread 100pt") - right("") - 100.0).abs() < 2.0);
}

#[test]
fn a_box_is_scaled_each_way_by_itself() {
    let next =
        |boxed: &str| find(&set(r"{article}\usepackage{graphicx}", &format!(r"\noindent{boxed}x")).0, "x").1.right;
    let (rule, plain) = (r"{\rule{10pt}{5pt}}", next(r"\rule{10pt}{5pt}"));
    for (command, width) in [
        (r"\scalebox{2}[5]", 20.0),
        (r"\resizebox{30pt}{1pt}", 30.0),
        (r"\resizebox{!}{20pt}", 40.0),
        (r"\reflectbox", 10.0),
    ] {
        assert!((next(&format!("{command}{rule}")) - plain + 10.0 - width).abs() < 0.01, "{command}");
    }
}

fn assert_near(got: f32, wanted: f32) {
    assert!((got - wanted).abs() < 0.05, "{got} for {wanted}");
}

#[test]
fn lines_follow_the_shape_of_their_paragraph() {
    let pages = article(&format!(
        "\\noindent x\\par\\parshape3 10pt 100pt 20pt 200pt 0pt 300pt\\noindent {}",
        SENTENCE.repeat(3)
    ));
    for (line, [left, right]) in pages[0][1..].iter().zip([[10.0, 110.0], [20.0, 220.0], [0.0, 300.0]]) {
        assert_near(line.left - pages[0][0].left, left);
        assert_near(line.right - pages[0][0].left, right);
    }
}

#[test]
fn the_last_line_is_filled_without_parfillskip() {
    let pages = article("\\parfillskip0pt\\noindent left\\hfil right");
    assert_near(pages[0][0].right - pages[0][0].left, 345.0);
}

#[test]
fn boxes_lie_where_their_assigned_sizes_and_glue_put_them() {
    let pages = article(
        "\\hbox{first}\\setbox0\\hbox{wide}\\wd0=0pt\\dp0=30pt\\hbox{\\box0\\kern-50pt}\\nointerlineskip\
         \\moveright7pt\\vbox to20pt{\\vss\\hbox to0pt{\\hss last}}",
    );
    let [first, wide, last] = ["first", "wide", "last"].map(|text| find(&pages, text).1);
    assert_near(last.y - wide.y, 50.0);
    assert_near(last.right - first.left, 7.0);
}

#[test]
fn the_glue_between_columns_fills_an_alignment() {
    let pages = article("\\halign to200pt{#\\hfil\\tabskip0pt plus1fil&\\hfil#\\tabskip0pt\\cr a&b\\cr long&c\\cr}");
    assert_near(pages[0][0].right - pages[0][0].left, 200.0);
    assert_near(pages[0][1].y - pages[0][0].y, 12.0);
}

#[test]
fn leaders_repeat_their_box() {
    assert_eq!(article("\\hbox to35pt{\\leaders\\hbox to10pt{x\\hss}\\hfil}")[0][0].text, "xxx");
}

#[test]
fn a_discretionary_changes_the_word_that_it_divides() {
    let pages = article("\\parbox{27pt}{\\raggedright Dru\\discretionary{k-}{k}{ck}er}");
    assert_eq!([&pages[0][0].text, &pages[0][1].text], ["Druk-", "ker"]);
}

#[test]
fn an_adjustment_follows_its_own_line() {
    let pages = article("\\noindent one\\vadjust{\\kern20pt}\\\\two\\\\three");
    assert_near(pages[0][1].y - pages[0][0].y, 32.0);
    assert_near(pages[0][2].y - pages[0][1].y, 12.0);
}

#[test]
fn a_box_that_is_shipped_out_is_a_page() {
    let pages = article("before\\par\\shipout\\hbox{own}after");
    assert_eq!(["before", "own", "after"].map(|text| find(&pages, text).0), [0, 1, 2]);
}

#[test]
fn leaders_within_leaders_stay_bounded() {
    let nested = (0..4).fold("x".to_owned(), |inner, _| format!("\\leaders\\hbox to.01pt{{{inner}\\hss}}\\hskip30pt"));
    assert!(article(&format!("\\hbox{{{nested}}}"))[0][0].text.len() <= 50_000);
}

/// The names of the fonts on the first page, in the order of their first use.
fn fonts_of(preamble: &str, body: &str) -> Vec<String> {
    let source =
        format!(r"\documentclass{{article}}{preamble}\pagestyle{{empty}}\begin{{document}}{body}\end{{document}}");
    let document = Compiler::default().compile_document(&DocumentInput::new(&source));
    let pages = lay_out(&document.tree, &Fonts::default(), &mut Vec::new()).pages;
    let name =
        |(_, item): &(_, Item)| if let Item::Glyphs(run) = item { Some(run.font.postscript_name()) } else { None };
    let mut names: Vec<_> = pages[0].frame.items.iter().filter_map(name).collect();
    names.dedup();
    names
}

#[test]
fn packages_and_families_choose_the_built_in_typefaces() {
    let times = fonts_of(r"\usepackage{times}", r"a\textsf{b}\texttt{c}$x$");
    assert_eq!(times, ["TeXGyreTermes-Regular", "TeXGyreHeros-Regular", "TeXGyreCursor-Regular", "NewCMMath-Regular"]);
    assert_eq!(
        fonts_of(r"\usepackage{mathpazo}", r"\textbf{a}$x$"),
        ["TeXGyrePagella-Bold", "TeXGyrePagellaMath-Regular"]
    );
    let named = fonts_of(r"\font\own=ptmri", r"{\own a}{\fontfamily{phv}\bfseries b}{\tiny c}");
    assert_eq!(named, ["TeXGyreTermes-Italic", "TeXGyreHeros-Bold", "LMRoman5-Regular"]);
}

#[test]
fn a_family_that_is_not_at_hand_is_named() {
    assert_eq!(set(r"{article}\renewcommand\rmdefault{nosuch}", "Text.").1, ["font-substituted"]);
}

#[test]
fn looseness_adds_a_line() {
    let lines = |setting: &str| article(&format!(r"\tolerance5000 {setting} {}", SENTENCE.repeat(12)))[0].len();
    assert_eq!(lines(r"\looseness1"), lines("") + 1);
}

#[test]
fn with_microtype_a_full_stop_hangs_into_the_margin() {
    let right = |packages| set(&format!("{{article}}{packages}"), r"\noindent\hfill end.\linebreak more").0[0][0].right;
    assert_near(right(r"\usepackage{microtype}") - right(""), 0.7 * 2.78);
}

#[test]
fn a_flush_page_reaches_its_foot() {
    let last = |setting| {
        let preamble = format!(r"{{article}}\pagestyle{{empty}}{setting}\parskip5pt plus3pt\relax");
        set(&preamble, &filler(60)).0[0].last().unwrap().y
    };
    assert_near(last(r"\flushbottom"), 72.27 + 16.0 + 12.0 + 25.0 + 550.0);
    assert!(last(r"\raggedbottom") < last(r"\flushbottom") - 5.0);
}

#[test]
fn an_enlarged_page_takes_more_lines() {
    let lines = |setting| article(&format!("{setting}{}", filler(60)))[0].len();
    assert_eq!([lines(""), lines(r"\enlargethispage{2\baselineskip}")], [46, 48]);
}

#[test]
fn margin_notes_stand_beside_the_text_and_clear_of_each_other() {
    let pages = article(&format!(r"{}text\marginpar{{one}}\marginpar{{two}}\par{}", filler(3), filler(3)));
    let [text, one, two] = ["text", "one", "two"].map(|word| find(&pages, word).1);
    assert_near(one.y, text.y);
    assert!(one.left > 480.0 && two.y > one.y + 9.0);
}

#[test]
fn geometry_sets_the_text_block() {
    let (pages, codes) = set(r"{article}\usepackage[left=2in,top=1in,includehead]{geometry}", r"\noindent text");
    assert_eq!(pages[0][0].text, "text");
    assert_near(pages[0][0].left, 144.54);
    assert_near(pages[0][0].y, 72.27 + 37.0 + 10.0);
    assert_eq!(codes, [""; 0]);
}

#[test]
fn items_without_a_margin_take_one_line_each() {
    let pages = article(r"\begin{list}{}{\leftmargin0pt\itemsep0pt\parsep0pt}\item one\item two\end{list}");
    assert_near(find(&pages, "two").1.y - find(&pages, "one").1.y, 12.0);
}

#[test]
fn the_space_above_a_heading_takes_the_place_of_that_below_an_abstract() {
    let gap = |before: &str| {
        let pages = article(&format!(r"{before}\section*{{Head}}"));
        find(&pages, "Head").1.y - find(&pages, "last").1.y
    };
    assert_near(gap(r"\begin{abstract}last\end{abstract}"), gap("last"));
}

#[test]
fn the_label_of_a_description_starts_at_the_margin_before_its_text() {
    let pages = article(r"\noindent margin\begin{description}\item[A long label] x\end{description}");
    let (margin, item) = (find(&pages, "margin").1, find(&pages, "label").1);
    assert!((item.left - margin.left).abs() < 0.01 && item.right > margin.left + 65.0);
}

#[test]
fn the_columns_of_tabularx_have_their_shares() {
    let table =
        r"\noindent\begin{tabularx}{200pt}{@{}>{\hsize=.5\hsize}X@{}>{\hsize=1.5\hsize}X@{}}a\\&b\end{tabularx}";
    let (pages, _) = set(r"{article}\usepackage{tabularx}", table);
    assert!((find(&pages, "b").1.left - find(&pages, "a").1.left - 50.0).abs() < 0.01);
}
