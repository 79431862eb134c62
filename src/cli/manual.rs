//! Shell completions and the manual page, both made from the definition of the command line.

use std::io::Write;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Context, Found};
use crate::error::{Error, Result};

pub fn completions(shell: clap_complete::Shell, context: &mut Context) -> Result<Found> {
    // The crate panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "lvt", &mut script);
    context.out.raw(script);
    Ok(false)
}

/// One page, with a section for each command.
pub fn page(context: &mut Context) -> Result<Found> {
    fn sections(parent: &clap::Command, name: &str, out: &mut dyn Write) -> std::io::Result<()> {
        for command in parent.get_subcommands() {
            let command = &mut command.clone().disable_help_subcommand(true);
            command.build();
            let name = format!("{name} {}", command.get_name());
            let (page, mut text) = (Man::new(command.clone().bin_name(&name)), Vec::new());
            [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section]
                .iter()
                .try_for_each(|render| render(&page, &mut text))?;
            write!(out, ".SH \"{}\"\n{}", name.to_uppercase(), String::from_utf8_lossy(&text).replace(".SH ", ".SS "))?;
            sections(command, &name, out)?;
        }
        Ok(())
    }
    let command = Cli::command().disable_help_subcommand(true);
    let page = Man::new(command.clone());
    let parts = [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
        Man::render_extra_section,
    ];
    parts
        .iter()
        .try_for_each(|render| render(&page, &mut context.out))
        .and_then(|()| sections(&command, "lvt", &mut context.out))
        .map_err(Error::new)?;
    Ok(false)
}
