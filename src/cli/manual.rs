//! `esojit completions` and `esojit man`, both made from the grammar.

use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;

use super::console::{self, Failure};

#[derive(Args)]
pub struct CompletionArgs {
    /// The shell to complete for
    shell: Shell,
}

pub fn completions(args: &CompletionArgs, mut grammar: Command) -> Result<u8, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar, "esojit", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| 0)
}

/// One page: the options of `run`, which stands for no subcommand too, then those of each other.
pub fn man(grammar: Command) -> Result<u8, Failure> {
    let mut command = grammar.disable_help_subcommand(true);
    command.build();
    let render = || -> std::io::Result<String> {
        let mut page = Vec::new();
        let whole = Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        whole.render_options_section(&mut page)?;
        let mut page = String::from_utf8_lossy(&page).into_owned();
        for subcommand in command
            .get_subcommands()
            .filter(|it| it.get_name() != "run")
        {
            let mut options = Vec::new();
            Man::new(subcommand.clone()).render_options_section(&mut options)?;
            let about = subcommand
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default();
            page += &format!(
                ".SH \"ESOJIT {}\"\n{about}.\n",
                subcommand.get_name().to_uppercase()
            );
            page.extend(
                String::from_utf8_lossy(&options)
                    .lines()
                    .filter(|line| !line.starts_with(".SH"))
                    .map(|line| format!("{line}\n")),
            );
        }
        let examples = command
            .get_after_help()
            .map(ToString::to_string)
            .unwrap_or_default()
            .replace('-', "\\-")
            .replace('\'', "\\(aq");
        let examples = examples
            .replace("Examples:", ".SH EXAMPLES\n.nf")
            .replace("\nExit status:", ".fi\n.SH \"EXIT STATUS\"");
        Ok(page + &examples + "\n")
    };
    console::print(&render().map_err(|error| Failure::io("cannot make the page", &error))?)
        .map(|()| 0)
}
