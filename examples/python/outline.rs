//! A small tool over the typed views: the classes and functions of a file, with their lines.

use std::io::{self, Write};

use ll1::{LineIndex, Node, Tree};

use super::grammar::python::Kind;
use super::grammar::python::ast::{ClassDefinition, FunctionDefinition};

/// Writes a line such as `def name 3-7` for each definition, indented under the one around it.
///
/// It works on a file with errors too, where a name may be missing.
pub fn write(tree: &Tree<'_, Kind>, out: &mut dyn Write) -> io::Result<()> {
    let lines = LineIndex::new(tree.root().text());
    // Where each of the definitions around the present node ends.
    let mut ends: Vec<usize> = Vec::new();
    for node in tree.root().descendants() {
        let Some((keyword, name)) = definition(node) else { continue };
        let span = node.span();
        ends.truncate(ends.partition_point(|&end| end > span.start));
        let [first, last] =
            [span.start, span.end.saturating_sub(1)].map(|at| lines.line_column(at).0);
        let (indent, name) = (2 * ends.len(), name.map_or("?", Node::text));
        writeln!(out, "{:indent$}{keyword} {name} {first}-{last}", "")?;
        ends.push(span.end);
    }
    Ok(())
}

/// The keyword and the name, if `node` defines a class or a function.
fn definition<'tree, 'input>(
    node: Node<'tree, 'input, Kind>,
) -> Option<(&'static str, Option<Node<'tree, 'input, Kind>>)> {
    if let Some(class) = ClassDefinition::cast(node) {
        return Some(("class", class.name()));
    }
    let function = FunctionDefinition::cast(node)?;
    Some((if function.asynchronous().is_some() { "async def" } else { "def" }, function.name()))
}
