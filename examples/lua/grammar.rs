//! Lua 5.4, after section 9 of its reference manual, whose names the rules keep.
//!
//! Checks that need scopes are left out: those of labels, `break`, constants and `...`.

#[path = "ast.rs"]
pub mod ast;

use std::convert::Infallible;

use ast::*;

ll1::grammar! {
    /// Lua source, which need not be UTF-8.
    #[bytes]
    #[recover]
    #[tree]
    pub grammar lua;

    #[at_start]
    skip r"#[^\n]*";
    skip r"[ \t\r\n\v\f]+";
    // A short comment is any that does not open a long bracket.
    skip r"--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?";
    #[scan(long_bracket)]
    skip r"--\[=*\[";

    #[label("a name")]
    #[soft("const", "close")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    #[label("a number")]
    token NUMERAL = r"(?xi)
          ( [0-9]+ \.? [0-9]* | \. [0-9]+ ) ( e [+-]? [0-9]+ )?
        | 0x ( [0-9a-f]+ \.? [0-9a-f]* | \. [0-9a-f]+ ) ( p [+-]? [0-9]+ )?";

    // Nothing may touch a numeral: `3x` and `1..2` are one bad token, not two good ones.
    #[label("a number")]
    token MALFORMED_NUMERAL = r"(?xi)
          \.? [0-9] [0-9.]* ( e [+-] )? [0-9a-z_.]*
        | 0x ( [0-9a-z_.] | p [+-] )*";

    fragment ESCAPE = r#"(?x) \\ (
          [abfnrtv\\"'] | \n\r? | \r\n? | z\s* | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5]
        | x[[:xdigit:]]{2} | u\{ 0* [0-7]? [[:xdigit:]]{1,7} \}
    )"#;

    // A decimal escape takes three digits if it can, so no digit may follow these shorter ones.
    fragment SHORT_ESCAPES = r"(\\[0-9]{1,2})*";

    #[label("a string")]
    token SHORT_STRING = r#"(?x)
          " ( [0-9] | (?&SHORT_ESCAPES) ( [^"\\\r\n0-9] | (?&ESCAPE) ) )* (?&SHORT_ESCAPES) "
        | ' ( [0-9] | (?&SHORT_ESCAPES) ( [^'\\\r\n0-9] | (?&ESCAPE) ) )* (?&SHORT_ESCAPES) '"#;

    #[label("a string")]
    #[scan(long_bracket)]
    token LONG_STRING = r"\[=*\[";

    /// A whole file.
    pub rule chunk -> Block<'input> = block;

    rule block -> Block<'input>
        = mut stats:spanned<stat>* (last:spanned<retstat> { stats.push(last) })? { stats };

    // A statement that begins with `var` or `functioncall` joins their loop, which reads suffixes
    // and only then sees which of the two it has. So `f() = 1` and a bare `a.b` are syntax errors.
    #[left_recursive]
    #[left_factor]
    #[fallback(StatKind::Error)]
    #[label("a statement")]
    rule stat -> StatKind<'input>
        = ";" { StatKind::Empty }
        | first:var mut targets:{ vec![first] } ("," next:var { targets.push(next) })* "=" values:explist
            { StatKind::Assign { targets, values } }
        | call:functioncall { StatKind::Call(call) }
        | "::" label:name "::" { StatKind::Label(label) }
        | "break" { StatKind::Break }
        | "goto" label:name { StatKind::Goto(label) }
        | "do" body:block "end" { StatKind::Do(body) }
        | "while" condition:exp "do" body:block "end"
            { StatKind::While(Box::new(Branch { condition, body })) }
        | "repeat" body:block "until" condition:exp
            { StatKind::Repeat(Box::new(Branch { condition, body })) }
        | "if" branches:branch ++ "elseif" otherwise:("else" block)? "end"
            { StatKind::If { branches, otherwise } }
        | "for" name:name "=" start:exp "," limit:exp step:("," exp)? "do" body:block "end"
            { StatKind::NumericFor(Box::new(NumericFor { name, start, limit, step, body })) }
        | "for" first:name mut names:{ vec![first] } ("," next:name { names.push(next) })*
            "in" values:explist "do" body:block "end"
            { StatKind::GenericFor(Box::new(GenericFor { names, values, body })) }
        | "function" name:funcname function:funcbody { StatKind::Function(name, function) }
        | "local" "function" name:name function:funcbody { StatKind::LocalFunction(name, function) }
        | "local" names:attnamelist values:("=" explist)?
            { StatKind::Local { names, values: values.unwrap_or_default() } };

    #[inline]
    rule branch -> Branch<'input> = condition:exp "then" body:block { Branch { condition, body } };

    #[label("a statement")]
    rule retstat -> StatKind<'input>
        = "return" values:explist? ";"? { StatKind::Return(values.unwrap_or_default()) };

    rule attnamelist -> Vec<LocalName<'input>>
        = names:(name:name attribute:attrib? { LocalName { name, attribute } }) ++ ","
            { at_most_one_to_close(names)? };

    rule attrib -> Attribute
        = "<" ("const" { Attribute::Const } | "close" { Attribute::Close }) ">";

    rule funcname -> FunctionName<'input>
        = mut path:name ++ "." method:(":" last:name { path.push(last) })?
            { FunctionName { path, is_method: method.is_some() } };

    rule funcbody -> Box<Function<'input>>
        = "(" list:parlist? ")" body:block "end" {
            let (parameters, is_variadic) = list.unwrap_or_default();
            Box::new(Function { parameters, is_variadic, body })
        };

    #[lookahead(2)]
    rule parlist -> (Vec<Name<'input>>, bool)
        = names:name ++ "," dots:("," "..." {})? { (names, dots.is_some()) }
        | "..." { (Vec::new(), true) };

    rule explist -> Vec<Exp<'input>> = exp ++ ",";

    #[label("an expression")]
    rule exp -> Exp<'input>
        = #[left(1)] l:exp "or" r:exp span:@span { l.binary(BinaryOp::Or, r, span) }
        | #[left(2)] l:exp "and" r:exp span:@span { l.binary(BinaryOp::And, r, span) }
        | #[left(3)] l:exp op:comparison r:exp span:@span { l.binary(op, r, span) }
        | #[left(4)] l:exp "|" r:exp span:@span { l.binary(BinaryOp::BitOr, r, span) }
        | #[left(5)] l:exp "~" r:exp span:@span { l.binary(BinaryOp::BitXor, r, span) }
        | #[left(6)] l:exp "&" r:exp span:@span { l.binary(BinaryOp::BitAnd, r, span) }
        | #[left(7)] l:exp op:shift r:exp span:@span { l.binary(op, r, span) }
        | #[right(8)] l:exp ".." r:exp span:@span { l.binary(BinaryOp::Concat, r, span) }
        | #[left(9)] l:exp op:additive r:exp span:@span { l.binary(op, r, span) }
        | #[left(10)] l:exp op:multiplicative r:exp span:@span { l.binary(op, r, span) }
        | #[prefix(11)] op:unop operand:exp span:@span
            { Exp { node: ExpKind::Unary(op, Box::new(operand)), span } }
        | #[right(12)] l:exp "^" r:exp span:@span { l.binary(BinaryOp::Power, r, span) }
        | spanned<literal>
        | prefixexp;

    #[inline]
    rule literal -> ExpKind<'input>
        = "nil" { ExpKind::Nil }
        | "false" { ExpKind::Bool(false) }
        | "true" { ExpKind::Bool(true) }
        | text:NUMERAL { ExpKind::Number(text) }
        | #[error("malformed number")] MALFORMED_NUMERAL { ExpKind::Error }
        | string
        | "..." { ExpKind::Vararg }
        | "function" function:funcbody { ExpKind::Function(function) }
        | tableconstructor;

    // Greedy, as the manual rules: a `(` goes on with a call rather than begin the next statement.
    #[left_recursive]
    #[greedy]
    #[inline]
    rule prefixexp -> Exp<'input>
        = var
        | functioncall
        | "(" inner:exp ")" span:@span { Exp { node: ExpKind::Parenthesized(Box::new(inner)), span } };

    #[left_recursive]
    rule var -> Exp<'input>
        = text:NAME span:@span { Exp { node: ExpKind::Name(text), span } }
        | table:prefixexp key:spanned<index> span:@span { table.suffixed(key, span) };

    #[left_recursive]
    rule functioncall -> Exp<'input>
        = callee:prefixexp call:spanned<call> span:@span { callee.suffixed(call, span) };

    #[inline]
    rule index -> Suffix<'input>
        = "[" key:exp "]" { Suffix::Index(key) }
        | "." name:name { Suffix::Field(name) };

    #[inline]
    rule call -> Suffix<'input>
        = arguments:args { Suffix::Call(arguments) }
        | ":" name:name arguments:args { Suffix::Method(name, arguments) };

    #[label("arguments")]
    rule args -> Vec<Exp<'input>>
        = "(" exp ** "," ")"
        | node:(tableconstructor | string) span:@span { vec![Exp { node, span }] };

    rule tableconstructor -> ExpKind<'input>
        = "{" fields:field **? ("," | ";") "}" { ExpKind::Table(fields.into()) };

    #[lookahead(2)]
    #[label("a field")]
    rule field -> Field<'input>
        = "[" key:exp "]" "=" value:exp { Field::Keyed(key, value) }
        | name:name "=" value:exp { Field::Named(name, value) }
        | value:exp { Field::Positional(value) };

    #[inline]
    rule comparison -> BinaryOp
        = "<" { BinaryOp::Less }
        | ">" { BinaryOp::Greater }
        | "<=" { BinaryOp::LessEqual }
        | ">=" { BinaryOp::GreaterEqual }
        | "~=" { BinaryOp::NotEqual }
        | "==" { BinaryOp::Equal };

    #[inline]
    rule shift -> BinaryOp = "<<" { BinaryOp::ShiftLeft } | ">>" { BinaryOp::ShiftRight };

    #[inline]
    rule additive -> BinaryOp = "+" { BinaryOp::Add } | "-" { BinaryOp::Subtract };

    #[inline]
    rule multiplicative -> BinaryOp
        = "*" { BinaryOp::Multiply }
        | "/" { BinaryOp::Divide }
        | "//" { BinaryOp::FloorDivide }
        | "%" { BinaryOp::Modulo };

    #[inline]
    rule unop -> UnaryOp
        = "not" { UnaryOp::Not }
        | "#" { UnaryOp::Length }
        | "-" { UnaryOp::Negate }
        | "~" { UnaryOp::BitNot };

    #[inline]
    rule string -> ExpKind<'input> = text:(SHORT_STRING | LONG_STRING) { ExpKind::String(text) };

    #[inline]
    rule name -> Name<'input> = node:NAME span:@span { Name { node, span } };

    #[inline]
    rule spanned<X: T> -> Spanned<T> = node:X span:@span { Spanned { node, span } };
}

/// The length of a long string or comment after its `opener`, up to a bracket of the same level.
/// If there is none, it asks for more than there is, which says that the input is cut short.
fn long_bracket(opener: &[u8], rest: &[u8]) -> Result<usize, Infallible> {
    let level = opener.iter().filter(|&&byte| byte == b'=').count();
    let mut brackets = (0..rest.len()).filter(|&at| rest[at] == b']').peekable();
    while let (Some(first), Some(&second)) = (brackets.next(), brackets.peek()) {
        let between = &rest[first + 1..second];
        if between.len() == level && between.iter().all(|&byte| byte == b'=') {
            return Ok(second + 1);
        }
    }
    Ok(rest.len() + 1)
}

fn at_most_one_to_close(names: Vec<LocalName<'_>>) -> Result<Vec<LocalName<'_>>, &'static str> {
    match names.iter().filter(|name| name.attribute == Some(Attribute::Close)).count() {
        0 | 1 => Ok(names),
        _ => Err("only one variable in a list can be `<close>`"),
    }
}
