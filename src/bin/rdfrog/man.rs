//! `rdfrog man`: one page, with a section for each command.

use clap::Command;
use clap_mangen::Man;
use std::io;

pub fn page(root: Command) -> io::Result<String> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let mut page = introduction(&root)?;
    for command in root.get_subcommands() {
        page += &section(command)?;
    }
    Ok(page.replace(" EXTRA\n", " NOTES\n"))
}

fn introduction(root: &Command) -> io::Result<String> {
    let man = Man::new(root.clone());
    let mut roff = Vec::new();
    man.render_title(&mut roff)?;
    man.render_name_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_extra_section(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).into_owned())
}

fn section(command: &Command) -> io::Result<String> {
    let man = Man::new(command.clone());
    let mut roff = Vec::new();
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    if command.get_after_help().is_some() {
        man.render_extra_section(&mut roff)?;
    }
    let name = command.get_name().to_uppercase();
    let subsections = String::from_utf8_lossy(&roff).replace("\n.SH ", "\n.SS ");
    Ok(format!(".SH \"RDFROG {name}\"\n{subsections}"))
}
