//! The syntax of Python 3.11, after the full grammar in its language reference.
//!
//! It builds no values, only a lossless tree, and the bindings name the parts of its typed views.
//! A string is one token, so its escapes and the fields of
//! an f-string are not checked. Nor is what CPython leaves to its compiler, such as a `return`
//! outside a function. Tabs and spaces may be mixed only if each level's indentation begins with
//! that of the level around it, which is a little stricter than CPython.

#[path = "ahead.rs"]
mod ahead;

use ahead::{
    Assignment, assignment, brackets_hold_as, line_ends_in_colon, no_suffix, no_suffix_in_line,
};

ll1::grammar! {
    /// A Python module.
    #[recover]
    #[ast]
    pub grammar python;

    fragment BREAK = r"\r\n?|\n";

    skip r"[ \t\f]+";
    skip r"\\(?&BREAK)";
    skip COMMENT = r"#[^\r\n\x00]*";

    #[indent(INDENT, DEDENT)]
    #[brackets("(" ")", "[" "]", "{" "}")]
    #[label("a line break")]
    token NEWLINE = r"(?&BREAK)";

    #[label("a name")]
    #[soft("match", "case")]
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";

    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment EXPONENT = r"[eE][+-]?(?&DIGITS)";
    fragment FLOAT = r"((?&DIGITS)\.(?&DIGITS)?|\.(?&DIGITS))(?&EXPONENT)?|(?&DIGITS)(?&EXPONENT)";
    #[label("a number")]
    token NUMBER = r"(?x) (?&FLOAT) | [1-9](_?(?&DIGITS))? | 0(_?0)*
        | 0[xX](_?[0-9A-Fa-f])+ | 0[oO](_?[0-7])+ | 0[bB](_?[01])+";
    #[label("a number")]
    token IMAGINARY = r"((?&FLOAT)|(?&DIGITS))[jJ]";

    fragment ESCAPE = r"\\([^\r\x00]|(?&BREAK))";
    fragment QUOTED = r#"(?x)
          ' ( [^'\\\r\n\x00] | (?&ESCAPE) )* '  | ''' ( '{0,2} ( [^'\\\x00] | (?&ESCAPE) ) )* '''
        | " ( [^"\\\r\n\x00] | (?&ESCAPE) )* "  | """ ( "{0,2} ( [^"\\\x00] | (?&ESCAPE) ) )* """"#;
    fragment TEXT_PREFIX = r"[uU]|[fF][rR]?|[rR][fF]?";
    fragment BYTES_PREFIX = r"[bB][rR]?|[rR][bB]";
    #[label("a string")]
    token STRING = r"(?&TEXT_PREFIX)?(?&QUOTED)";
    #[label("a string")]
    token BYTES = r"(?&BYTES_PREFIX)(?&QUOTED)";
    // Without this token, `"""a"` would be an empty string and then another.
    #[label("a string")]
    token UNCLOSED = r#"((?&TEXT_PREFIX)|(?&BYTES_PREFIX))?('''|""")"#;

    /// A whole file.
    pub rule file = statements:statement*;

    // Compound statements.

    #[inline]
    #[label("a statement")]
    rule statement
        = #[when(|at| line_ends_in_colon(at.rest()))] match_statement
        | compound_statement
        | simple_line;

    #[inline]
    #[lookahead(2)]
    rule compound_statement
        = function_definition | class_definition | decorated | if_statement | while_statement
        | for_statement | with_statement | try_statement;

    rule block = NEWLINE INDENT statements:statement+ DEDENT | line:simple_line;

    rule decorated = decorators:decorator+ definition:(function_definition | class_definition);
    rule decorator = "@" value:named_expression NEWLINE;

    rule function_definition
        = asynchronous:"async"? "def" name:NAME parameters:parameters ("->" returns:expression)? ":" body:block;
    rule class_definition = "class" name:NAME bases:base_classes? ":" body:block;
    rule base_classes = "(" items:positional_arguments? ")";

    rule if_statement
        = "if" test:named_expression ":" body:block others:elif_clause* otherwise:else_clause?;
    rule elif_clause = "elif" test:named_expression ":" body:block;
    rule else_clause = "else" ":" body:block;
    rule while_statement = "while" test:named_expression ":" body:block otherwise:else_clause?;
    rule for_statement
        = asynchronous:"async"? "for" targets:targets "in" source:expressions ":" body:block otherwise:else_clause?;

    // Brackets around items with no `as` are read as a tuple, which accepts the same texts.
    rule with_statement
        = asynchronous:"async"? "with" (
            | #[when(|at| brackets_hold_as(at.rest()))] "(" items:with_item ++? "," ")"
            | items:with_item ++ ","
        ) ":" body:block;
    rule with_item = value:expression ("as" target:target)?;

    #[lookahead(2)]
    rule try_statement
        = "try" ":" body:block (
            | handlers:(except_clause+ | except_group_clause+) otherwise:else_clause? finally:finally_clause?
            | finally:finally_clause
        );
    rule except_clause = "except" (class:expression ("as" name:NAME)?)? ":" body:block;
    rule except_group_clause = "except" "*" class:expression ("as" name:NAME)? ":" body:block;
    rule finally_clause = "finally" ":" body:block;

    // Parameters. `P` is a parameter with or without an annotation, and `S` is one after `*`. Each
    // rule allows what may still come: `/` at most once, and after a default only more defaults.

    rule parameters = "(" items:parameters_from_start<parameter, star_parameter>? ")";
    rule lambda_parameters = items:parameters_from_start<lambda_parameter, lambda_parameter>;

    rule parameter = name:NAME (":" annotation:expression)?;
    rule star_parameter = name:NAME (":" annotation:(expression | starred))?;
    rule lambda_parameter = name:NAME;
    rule default = "=" value:expression;

    #[inline]
    rule parameters_from_start<P, S>
        = P (
            | default ("," parameters_after_default<P, S>?)?
            | ("," (parameters_from_start<P, S> | "/" ("," parameters_after_slash<P, S>?)?)?)?
        )
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_default<P, S>
        = later_default<P> ("," parameters_after_default<P, S>?)?
        | "/" ("," parameters_after_both<P, S>?)?
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_slash<P, S>
        = P (default ("," parameters_after_both<P, S>?)? | ("," parameters_after_slash<P, S>?)?)
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_both<P, S> = later_default<P> ("," parameters_after_both<P, S>?)? | star_parameters<P, S>;

    #[inline]
    #[label("another parameter with a default")]
    rule later_default<P> = P default;

    #[inline]
    rule star_parameters<P, S> = "*" (S | "," P default?) ("," keyword_parameters<P>?)? | "**" P ","?;

    #[inline]
    rule keyword_parameters<P> = P default? ("," keyword_parameters<P>?)? | "**" P ","?;

    // Simple statements.

    rule simple_line = statements:simple_statement ++? ";" NEWLINE;

    #[inline]
    #[label("a statement")]
    rule simple_statement
        = #[when(|at| assignment(at.rest()).is_some())] any_assignment
        | expression_statement | return_statement | raise_statement | assert_statement | del_statement
        | import_statement | import_from_statement | global_statement | nonlocal_statement
        | pass_statement | break_statement | continue_statement;

    #[inline]
    rule any_assignment
        = #[when(|at| assignment(at.rest()) == Some(Assignment::Augmented))] augmented_assignment
        | #[when(|at| assignment(at.rest()) == Some(Assignment::Annotated))] annotated_assignment
        | plain_assignment;

    rule plain_assignment
        = targets:targets "=" (#[when(|at| assignment(at.rest()).is_some())] targets:targets "=")*
            value:assigned_value;
    rule annotated_assignment = target:single_target ":" annotation:expression ("=" value:assigned_value)?;
    rule augmented_assignment
        = target:single_target
            operator:("+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | "&=" | "|=" | "^=" | "<<=" | ">>=")
            value:assigned_value;

    #[inline]
    rule assigned_value = expressions | yield;

    rule expression_statement = value:assigned_value;
    rule return_statement = "return" value:expressions?;
    rule raise_statement = "raise" (value:expression ("from" cause:expression)?)?;
    rule assert_statement = "assert" test:expression ("," message:expression)?;
    rule del_statement = "del" targets:del_target ++? ",";
    rule global_statement = "global" names:NAME ++ ",";
    rule nonlocal_statement = "nonlocal" names:NAME ++ ",";
    rule pass_statement = "pass";
    rule break_statement = "break";
    rule continue_statement = "continue";

    rule import_statement = "import" modules:imported_module ++ ",";
    rule imported_module = path:dotted_name ("as" alias:NAME)?;
    rule import_from_statement
        = "from" (dots:("." | "...")+ path:dotted_name? | path:dotted_name)
            "import" ("*" | names:imported_name ++ "," | "(" names:imported_name ++? "," ")");
    rule imported_name = name:NAME ("as" alias:NAME)?;
    rule dotted_name = names:NAME ++ ".";

    // Targets. In `(a, b) = c` the brackets hold targets, and in `(a + b).c = d` an expression.

    #[inline]
    rule targets = target ++? ",";

    #[inline]
    #[label("an assignment target")]
    rule target = unstarred_target | starred_target;
    rule starred_target = "*" target:unstarred_target;

    #[inline]
    rule unstarred_target = #[when(|at| no_suffix(at.rest()))] target_list | reference;
    rule target_list
        = "(" items:(unstarred_target ("," targets?)? | starred_target "," targets?)? ")"
        | "[" items:targets? "]";

    #[inline]
    #[label("one assignment target")]
    rule single_target = #[when(|at| no_suffix(at.rest()))] "(" single_target ")" | reference;

    #[inline]
    #[label("something to delete")]
    rule del_target = #[when(|at| no_suffix_in_line(at.rest()))] del_target_list | reference;
    #[inline]
    #[label("something to delete")]
    rule inner_del_target = #[when(|at| no_suffix(at.rest()))] del_target_list | reference;
    rule del_target_list = "(" items:inner_del_target **? "," ")" | "[" items:inner_del_target **? "," "]";

    // Expressions, from the loosest to the tightest.

    #[inline]
    #[left_factor]
    #[label("an expression")]
    rule expressions
        = #[node(tuple)] items:star_expression "," items:star_expression **? ","
        | star_expression;

    #[inline]
    #[label("an expression")]
    rule star_expression = expression | starred;
    rule starred = "*" value:arithmetic;
    rule yield = "yield" ("from" source:expression | value:expressions?);

    #[inline]
    #[lookahead(2)]
    #[label("an expression")]
    rule named_expression = walrus | expression;
    rule walrus = name:NAME ":=" value:expression;

    #[inline]
    #[left_factor]
    #[label("an expression")]
    rule expression
        = #[node(conditional)] value:logic "if" test:logic "else" otherwise:expression
        | logic
        | lambda;
    rule lambda = "lambda" parameters:lambda_parameters? ":" value:expression;

    #[inline]
    #[label("an expression")]
    rule logic
        = #[node(boolean)] #[left(1)] left:logic operator:"or" right:logic
        | #[node(boolean)] #[left(2)] left:logic operator:"and" right:logic
        | #[node(not)] #[prefix(3)] "not" operand:logic
        | comparison;

    #[inline]
    #[left_factor]
    rule comparison
        = #[node(compare)] operands:arithmetic (operators:compare_operator operands:arithmetic)+
        | arithmetic;

    #[inline]
    #[label("a comparison")]
    rule compare_operator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" "in" | "is" "not"?;

    #[inline]
    #[label("an expression")]
    rule arithmetic
        = #[node(binary)] #[left(1)] left:arithmetic operator:"|" right:arithmetic
        | #[node(binary)] #[left(2)] left:arithmetic operator:"^" right:arithmetic
        | #[node(binary)] #[left(3)] left:arithmetic operator:"&" right:arithmetic
        | #[node(binary)] #[left(4)] left:arithmetic operator:("<<" | ">>") right:arithmetic
        | #[node(binary)] #[left(5)] left:arithmetic operator:("+" | "-") right:arithmetic
        | #[node(binary)] #[left(6)] left:arithmetic operator:("*" | "/" | "//" | "%" | "@") right:arithmetic
        | #[node(unary)] #[prefix(7)] operator:("+" | "-" | "~") operand:arithmetic
        | #[node(binary)] #[right(8)] left:arithmetic operator:"**" right:arithmetic
        | #[node(await)] "await" value:primary
        | primary;

    #[inline]
    #[left_recursive]
    rule primary = reference | #[node(call)] callee:primary arguments:arguments | atom;

    /// What can be assigned to.
    #[inline]
    #[left_recursive]
    rule reference
        = #[node(name)] text:NAME
        | #[node(attribute)] value:primary "." name:NAME
        | #[node(subscript)] value:primary "[" items:index ++? "," "]";

    #[inline]
    #[lookahead(2)]
    #[left_factor]
    rule index
        = walrus
        | starred_argument
        | expression
        | #[node(slice)] start:expression ":" stop:expression? (":" step:expression?)?
        | #[node(slice)] ":" stop:expression? (":" step:expression?)?;

    #[inline]
    rule atom = constant | strings | parentheses | list | braces;

    rule constant = NUMBER | IMAGINARY | "None" | "True" | "False" | "...";
    rule strings = STRING+ | BYTES+ | #[error("this string is never closed")] UNCLOSED;

    /// A group, a tuple or a generator expression.
    rule parentheses = "(" items:(named_expression after_first_item | starred "," items | yield)? ")";

    /// A list or a list comprehension.
    rule list = "[" items:(named_expression after_first_item | starred ("," items)?)? "]";

    /// A dict, a set, or a comprehension of either.
    #[lookahead(2)]
    rule braces
        = "{" items:(
            | expression (":" expression (for_clause+ | ("," entries)?) | after_first_item)
            | walrus after_first_item
            | starred ("," items)?
            | double_starred ("," entries)?
        )? "}";

    #[inline]
    rule after_first_item = for_clause+ | ("," items)?;
    #[inline]
    rule items = (named_expression | starred) **? ",";
    #[inline]
    rule entries = (expression ":" expression | double_starred) **? ",";
    rule double_starred = "**" value:arithmetic;
    rule for_clause = asynchronous:"async"? "for" targets:targets "in" source:logic ("if" tests:logic)*;

    // Arguments. As with parameters, each rule allows what may still come.

    #[lookahead(2)]
    rule arguments
        = "(" items:(
            | named_expression (for_clause+ | ("," positional_arguments?)?)
            | starred_argument ("," positional_arguments?)?
            | keyword_arguments
        )? ")";

    #[inline]
    #[lookahead(2)]
    rule positional_arguments
        = (named_expression | starred_argument) ("," positional_arguments?)? | keyword_arguments;

    #[inline]
    rule keyword_arguments
        = keyword_argument ("," arguments_after_keyword?)? | arguments_from_mapping;

    #[inline]
    rule arguments_after_keyword
        = argument_after_keyword ("," arguments_after_keyword?)? | arguments_from_mapping;

    #[inline]
    #[label("another keyword argument")]
    rule argument_after_keyword = keyword_argument | starred_argument;

    #[inline]
    rule arguments_from_mapping = mapping_argument ("," argument_after_mapping **? ",")?;

    #[inline]
    #[label("a keyword argument after `**`")]
    rule argument_after_mapping = keyword_argument | mapping_argument;

    rule keyword_argument = name:NAME "=" value:expression;
    rule starred_argument = "*" value:expression;
    rule mapping_argument = "**" value:expression;

    // Pattern matching.

    rule match_statement
        = "match" subjects:(named_expression ("," items)? | starred "," items) ":"
            NEWLINE INDENT cases:case_clause+ DEDENT;
    rule case_clause = "case" patterns:patterns ("if" test:named_expression)? ":" body:block;

    #[inline]
    rule patterns = pattern ("," pattern_items)? | star_pattern "," pattern_items;
    #[inline]
    rule pattern_items = (pattern | star_pattern) **? ",";

    #[label("a pattern")]
    rule pattern = closed_pattern ++ "|" ("as" alias:NAME)?;
    rule star_pattern = "*" name:NAME;

    #[inline]
    #[label("a pattern")]
    rule closed_pattern
        = literal_pattern
        | dotted_name class_patterns?
        | "(" patterns? ")"
        | "[" pattern_items "]"
        | "{" mapping_patterns? "}";

    #[inline]
    rule literal_pattern
        = "-"? (NUMBER (("+" | "-") IMAGINARY)? | IMAGINARY) | strings | "None" | "True" | "False";

    rule class_patterns = "(" positional_patterns? ")";

    #[inline]
    #[lookahead(2)]
    rule positional_patterns = pattern ("," positional_patterns?)? | (NAME "=" pattern) ++? ",";

    #[inline]
    rule mapping_patterns
        = (literal_pattern | NAME ("." NAME)+) ":" pattern ("," mapping_patterns?)? | "**" NAME ","?;
}
