//! The README, the demo and the help say what the binary does.

use crate::Folder;

const README: &str = include_str!("../../README.md");

fn beside_the_examples() -> Folder {
    let folder = Folder::with(&[]);
    folder.output(&format!(
        "cp -r '{}/examples' .",
        env!("CARGO_MANIFEST_DIR")
    ));
    folder
}

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    README
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_commands_of_the_readme_run() {
    let lines = blocks("sh")
        .flat_map(str::lines)
        .map(|line| line.replace("cargo run --release --", "rdfrog"));
    let commands: Vec<String> = lines.filter(|line| line.starts_with("rdfrog ")).collect();
    assert!(commands.len() > 3);
    let (folder, has_graphviz) = (
        beside_the_examples(),
        Folder::with(&[]).run("dot -V").code == 0,
    );
    for command in commands
        .iter()
        .filter(|command| has_graphviz || !command.contains("| dot"))
    {
        let run = folder.run(&format!("mkdir -p docs; {command}"));
        assert_eq!(
            run.code,
            i32::from(command.contains("exit 1")),
            "{command}: {run:?}"
        );
    }
}

#[test]
fn the_readme_shows_the_real_output() {
    let (command, output) = blocks("console").next().unwrap().split_once('\n').unwrap();
    pretty_assertions::assert_eq!(
        beside_the_examples().output(command.trim_start_matches("$ ")),
        output
    );
}

#[test]
fn each_part_of_the_demo_shows_what_its_command_prints() {
    let (folder, mut commands) = (Folder::with(&[]), 0);
    let tour = folder.output("rdfrog demo");
    assert!(
        tour.lines().count() <= 100 && tour.lines().all(|line| line.chars().count() <= 80),
        "{tour}"
    );
    for name in tour
        .lines()
        .filter(|line| !line.starts_with(' '))
        .filter_map(|line| Some(line.split_once(": ")?.0))
    {
        let part = folder.output(&format!("rdfrog demo {name}"));
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        for command in part.lines().filter_map(|line| line.strip_prefix("  $ ")) {
            let run = folder.run(command);
            let last_line = run.out.lines().last().unwrap();
            assert!(
                run.code < 2 && words(&part).contains(&words(last_line)),
                "{command}: {run:?}"
            );
            commands += 1;
        }
    }
    assert_eq!(commands, 16);
}

#[test]
fn help_man_page_and_completions_know_the_options() {
    for script in [
        "rdfrog materialize --help",
        "rdfrog man | tr -d '\\\\'",
        "rdfrog completions bash",
        "rdfrog completions zsh",
    ] {
        assert!(
            Folder::with(&[])
                .output(script)
                .contains("--inferred-graph"),
            "{script}"
        );
    }
    assert_eq!(
        Folder::with(&[]).output("rdfrog --version"),
        format!("rdfrog {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn the_brief_help_fits_one_screen() {
    let folder = Folder::with(&[]);
    let overview = folder.output("rdfrog -h");
    let (_, commands) = overview.split_once("Commands:\n").unwrap();
    let names = commands
        .lines()
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.split_whitespace().next());
    for name in names.filter(|name| *name != "help").chain([""]) {
        let help = folder.output(&format!("rdfrog {name} -h"));
        let fits = help.lines().count() < 24 && help.lines().all(|line| line.chars().count() <= 80);
        assert!(fits && help.contains("--help"), "{help}");
    }
}

#[test]
fn the_demo_finds_a_clash_through_a_defined_class() {
    let part = Folder::with(&[]).output("rdfrog demo owl");
    assert!(
        part.contains("cax-dw") && part.contains("cls-hv2"),
        "{part}"
    );
}
