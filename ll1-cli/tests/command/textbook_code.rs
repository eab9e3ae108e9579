//! The functions for the textbook's expression grammar read like the textbook's.

use crate::{check, read, textbook};

#[test]
fn the_five_functions_are_short_and_name_their_tokens() {
    let module = check(&["expand", &textbook("expr")], 0, &[]).out;
    let lines = module.lines().skip_while(|line| !line.contains("/// `E = "));
    let lines = lines.take_while(|line| *line != "        }");
    let functions: String =
        lines.map(|line| format!("{}\n", line.get(12..).unwrap_or(""))).collect();

    assert_eq!(functions, read("ll1-cli/tests/snapshots/expr.rs.txt"));
    assert_eq!(functions.matches("fn parse_").count(), 5);
    assert!(
        functions.lines().count() <= 80
            && !functions.replace("ll1", "").contains(|c: char| c.is_ascii_digit())
    );
    let shown = &functions[functions.find("fn parse_F").unwrap()..];
    assert!(read("README.md").contains(shown), "the README shows another `parse_F`");
}
