use std::fs;
use std::path::{Path, PathBuf};

use spinney::grammar::Shape;
use spinney::{Grammar, GrammarError, GrammarReader, LimitError, Limits, Notation};

use crate::{assert_faults, matches, read, rules, terminal, terminals};

/// A new folder with these files.
pub(crate) fn folder<N: AsRef<Path>, T: AsRef<[u8]>>(
    name: &str,
    files: impl IntoIterator<Item = (N, T)>,
) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports").join(name);
    _ = fs::remove_dir_all(&folder);
    for (name, text) in files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn import(folder: &Path, text: &str) -> Result<Grammar, GrammarError> {
    GrammarReader::new(Notation::Lark).with_imports(folder).read(text)
}

#[test]
fn what_an_import_needs_comes_along_under_the_modules_name() {
    let library = "list: item _more -> items\n_more: \",\" list |\nitem: N\nidle: N\n\
                   N: D+\nD: /[0-9]/\n%ignore \" \"";
    let folder = folder("renamed", [("lib.lark", library)]);
    let grammar = import(&folder, "%import .lib.list -> all\nitem: all").unwrap();
    assert_eq!(
        rules(&grammar),
        [
            "item = all",
            "all = lib__item _lib__more -> lib__items",
            r#"_lib__more = -"," all | ()"#,
            "lib__item = lib__N",
        ]
    );
    assert_eq!(terminals(&grammar), ["\",\"", "lib__N"]);
    assert_eq!(grammar.rule(grammar.find_rule("_lib__more").unwrap()).shape(), Shape::Inline);
}

#[test]
fn changing_an_import_changes_the_imported_definitions_that_use_it() {
    let folder = folder("changed", [("lib.lark", "pair: item item\nitem: \"x\"")]);
    let text = "a: pair WORD\n%import lib (pair, item)\n%override item: \"y\"\n\
                %import common (WORD, LETTER)\n%extend LETTER: \"é\"";
    let grammar = import(&folder, text).unwrap();
    assert_eq!(rules(&grammar)[1..], ["pair = item item", r#"item = -"y""#]);
    assert!(matches(terminal(&grammar, "WORD"), "café"));
}

#[test]
fn an_imported_template_keeps_its_label_and_its_parameters() {
    let folder = folder("template", [("lib.lark", "two{x}: x y x\ny: \"y\"")]);
    let grammar =
        import(&folder, "a: both{a}\n%import .lib.two -> both\n%import .lib.y -> x").unwrap();
    assert_eq!(rules(&grammar)[2], "both{a} = a x a");
    assert_eq!(grammar.rule(grammar.find_rule("both{a}").unwrap()).label(), "two");
}

#[test]
fn imported_rules_keep_their_precedence_unless_the_importer_declares_another() {
    let library = "e: e \"+\" e | e \"*\" e | \"-\" e %prec NEG\nidle: \"/\"\n\
                   %left \"+\"\n%left \"*\" \"/\"\n%right NEG";
    let folder = folder("precedence", [("lib.lark", library)]);
    let is_usual = |text| {
        let grammar = import(&folder, text).unwrap();
        terminal(&grammar, "+").precedence().unwrap()
            < terminal(&grammar, "*").precedence().unwrap()
    };
    assert!(is_usual("a: e\n%import .lib.e"));
    assert!(!is_usual("a: e\n%import .lib.e\n%left \"+\""));
}

#[test]
fn a_dot_looks_beside_the_importing_file() {
    let files = [
        ("sub/outer.lark", "%import .inner.T\nouter: T"),
        ("sub/inner.lark", "T: \"near\""),
        ("inner.lark", "T: \"far\""),
    ];
    let grammar = import(&folder("nested", files), "a: outer\n%import .sub.outer.outer").unwrap();
    assert!(matches(terminal(&grammar, "sub__outer__T"), "near"));
}

#[test]
fn a_name_may_be_imported_twice() {
    let text = "a: A B\n%import common.INT -> A\n%import common.INT -> B\n%import common.INT -> A";
    assert_eq!(terminals(&read(Notation::Lark, text)), ["A", "B"]);
}

#[test]
fn imported_files_may_have_a_byte_order_mark_and_crlf() {
    let text = "\u{feff}T: \"é\"\r\n | \"b\"\r\n";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder("saved", [("a.lark", text.as_bytes().to_vec()), ("b.lark", utf16)]);
    let grammar = import(&folder, "a: T U\n%import .a.T\n%import .b.T -> U").unwrap();
    assert!(matches(terminal(&grammar, "T"), "é") && matches(terminal(&grammar, "U"), "é"));
}

#[test]
fn a_fault_in_an_imported_file_names_that_file() {
    let folder = folder("faulty", [("lib.lark", "\nb: (")]);
    let error = import(&folder, "a: b\n%import .lib.b").unwrap_err().to_string();
    assert!(error.contains("lib.lark:2:4: this bracket is never closed"), "{error}");
    let error = import(&folder, "a: b\n%import .lob.b").unwrap_err().to_string();
    assert!(error.starts_with("2:9: there is no file") && error.contains("lob.lark"), "{error}");
}

#[test]
fn no_file_is_read_unless_a_folder_is_allowed() {
    assert!(Path::new("tests/notation/fixtures/value.lark").is_file());
    let text = "a: value\n%import .tests.notation.fixtures.value.value";
    assert!(import(Path::new(""), text).is_ok());
    assert_faults(Notation::Lark, &[(text, "2:9", "`GrammarReader::with_imports`")]);
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let root = folder("linked", [("outside.lark", "T: \"t\""), ("allowed/inside.lark", "")]);
    std::os::unix::fs::symlink(root.join("outside.lark"), root.join("allowed/link.lark")).unwrap();
    let error = import(&root.join("allowed"), "a: T\n%import .link.T").unwrap_err();
    assert!(error.message().contains("outside the folder"), "{error}");
}

#[test]
fn a_faulty_import_names_its_cause() {
    assert_faults(
        Notation::Lark,
        &[
            ("a:\n%import common.NUMBR", "2:16", "did you mean `NUMBER`?"),
            ("a:\n%import comon.WS", "2:9", "did you mean `common`?"),
            ("a:\n%import common.INT -> int", "2:23", "terminals in upper case"),
            ("a:\n%import common.INT\nINT: /1/", "3:1", "`%override`"),
        ],
    );
}

#[test]
fn imports_that_recur_or_go_too_deep_reach_the_nesting_limit() {
    let files = [("a.lark", "a: b\n%import .b.b"), ("b.lark", "b: a\n%import .a.a")];
    let error = import(&folder("cycle", files), "s: a\n%import .a.a").unwrap_err();
    assert_eq!(
        (error.limit(), error.help()),
        (Some(LimitError::Nesting(200)), Some("`a` imports itself"))
    );

    let link = |n| (format!("m{n}.lark"), format!("%import .m{}.T", n + 1));
    let chain = folder("chain", (0..200).map(link).chain([("m200.lark".into(), "T: /t/".into())]));
    assert!(import(&chain, "a: T\n%import .m1.T").is_ok());
    assert_eq!(
        import(&chain, "a: T\n%import .m0.T").unwrap_err().limit(),
        Some(LimitError::Nesting(200))
    );
}

#[test]
fn imports_that_double_at_each_step_reach_the_automaton_limit() {
    let step = |n| format!("r: x y\n%import .a{n}.r -> x\n%import .b{n}.r -> y");
    let text = |n| if n < 60 { step(n + 1) } else { "r:".to_owned() };
    let files = (0..=60).flat_map(|n| ["a", "b"].map(|side| (format!("{side}{n}.lark"), text(n))));
    let reader = GrammarReader::new(Notation::Lark)
        .with_imports(folder("doubling", files))
        .with_limits(Limits::new().with_automaton(5000));
    assert_eq!(reader.read(&step(0)).unwrap_err().limit(), Some(LimitError::Automaton(5000)));
}
