//! Shell completions and the manual page, both made from the definition of the arguments.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Failure, Outcome, arguments::Arguments, files::Output};

pub fn completions(shell: Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "mathpress", &mut script);
    Output::create(None)?.write(&script)
}

/// One page, with a section for each subcommand.
pub fn man_page() -> Outcome {
    let mut page = Vec::new();
    let mut render = || {
        let man = Man::new(Arguments::command().disable_help_subcommand(true));
        for section in
            [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section]
        {
            section(&man, &mut page)?;
        }
        for command in Arguments::command().get_subcommands() {
            let mut options = Vec::new();
            Man::new(command.clone().disable_help_flag(true)).render_options_section(&mut options)?;
            let options = String::from_utf8_lossy(&options).replace(".SH OPTIONS\n", "").replace(".SH ", ".SS ");
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            page.extend(format!(".SH \"MATHPRESS {}\"\n{about}\n{options}", command.get_name().to_uppercase()).bytes());
        }
        man.render_extra_section(&mut page)
    };
    render().map_err(|error| Failure::writing("the manual page", &error))?;
    Output::create(None)?.write(&page)
}
