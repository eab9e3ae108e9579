//! The syntax of Python 3.11, after the full grammar in its language reference.
//!
//! It builds no values, only a lossless tree. A string is one token, so its escapes and the fields of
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
    #[tree]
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
    pub rule file = statement*;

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

    rule block = NEWLINE INDENT statement+ DEDENT | simple_line;

    rule decorated = decorator+ (function_definition | class_definition);
    rule decorator = "@" named_expression NEWLINE;

    rule function_definition = "async"? "def" NAME parameters ("->" expression)? ":" block;
    rule class_definition = "class" NAME base_classes? ":" block;
    rule base_classes = "(" positional_arguments? ")";

    rule if_statement = "if" named_expression ":" block elif_clause* else_clause?;
    rule elif_clause = "elif" named_expression ":" block;
    rule else_clause = "else" ":" block;
    rule while_statement = "while" named_expression ":" block else_clause?;
    rule for_statement = "async"? "for" targets "in" expressions ":" block else_clause?;

    // Brackets around items with no `as` are read as a tuple, which accepts the same texts.
    rule with_statement
        = "async"? "with" (
            | #[when(|at| brackets_hold_as(at.rest()))] "(" with_item ++? "," ")"
            | with_item ++ ","
        ) ":" block;
    rule with_item = expression ("as" target)?;

    #[lookahead(2)]
    rule try_statement
        = "try" ":" block (
            | (except_clause+ | except_group_clause+) else_clause? finally_clause?
            | finally_clause
        );
    rule except_clause = "except" (expression ("as" NAME)?)? ":" block;
    rule except_group_clause = "except" "*" expression ("as" NAME)? ":" block;
    rule finally_clause = "finally" ":" block;

    // Parameters. `P` is a parameter with or without an annotation, and `S` is one after `*`. Each
    // rule allows what may still come: `/` at most once, and after a default only more defaults.

    rule parameters = "(" parameters_from_start<parameter, star_parameter>? ")";
    rule lambda_parameters = parameters_from_start<lambda_parameter, lambda_parameter>;

    rule parameter = NAME (":" expression)?;
    rule star_parameter = NAME (":" (expression | starred))?;
    rule lambda_parameter = NAME;
    rule default = "=" expression;

    #[inline]
    rule parameters_from_start<P, S>
        = P (
            | default ("," parameters_after_default<P, S>?)?
            | ("," (parameters_from_start<P, S> | "/" ("," parameters_after_slash<P, S>?)?)?)?
        )
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_default<P, S>
        = P default ("," parameters_after_default<P, S>?)?
        | "/" ("," parameters_after_both<P, S>?)?
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_slash<P, S>
        = P (default ("," parameters_after_both<P, S>?)? | ("," parameters_after_slash<P, S>?)?)
        | star_parameters<P, S>;

    #[inline]
    rule parameters_after_both<P, S> = P default ("," parameters_after_both<P, S>?)? | star_parameters<P, S>;

    #[inline]
    rule star_parameters<P, S> = "*" (S | "," P default?) ("," keyword_parameters<P>?)? | "**" P ","?;

    #[inline]
    rule keyword_parameters<P> = P default? ("," keyword_parameters<P>?)? | "**" P ","?;

    // Simple statements.

    #[inline]
    rule simple_line = simple_statement ++? ";" NEWLINE;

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
        = targets "=" (#[when(|at| assignment(at.rest()).is_some())] targets "=")* assigned_value;
    rule annotated_assignment = single_target ":" expression ("=" assigned_value)?;
    rule augmented_assignment
        = single_target
            ("+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | "&=" | "|=" | "^=" | "<<=" | ">>=")
            assigned_value;

    #[inline]
    rule assigned_value = expressions | yield;

    rule expression_statement = assigned_value;
    rule return_statement = "return" expressions?;
    rule raise_statement = "raise" (expression ("from" expression)?)?;
    rule assert_statement = "assert" expression ("," expression)?;
    rule del_statement = "del" del_target ++? ",";
    rule global_statement = "global" NAME ++ ",";
    rule nonlocal_statement = "nonlocal" NAME ++ ",";
    rule pass_statement = "pass";
    rule break_statement = "break";
    rule continue_statement = "continue";

    rule import_statement = "import" imported_module ++ ",";
    rule imported_module = dotted_name ("as" NAME)?;
    rule import_from_statement
        = "from" (("." | "...")+ dotted_name? | dotted_name)
            "import" ("*" | imported_name ++ "," | "(" imported_name ++? "," ")");
    rule imported_name = NAME ("as" NAME)?;
    rule dotted_name = NAME ++ ".";

    // Targets. In `(a, b) = c` the brackets hold targets, and in `(a + b).c = d` an expression.

    #[inline]
    rule targets = target ++? ",";

    #[inline]
    #[label("a target")]
    rule target = unstarred_target | starred_target;
    rule starred_target = "*" unstarred_target;

    #[inline]
    rule unstarred_target = #[when(|at| no_suffix(at.rest()))] target_list | reference;
    rule target_list
        = "(" (unstarred_target ("," targets?)? | starred_target "," targets?)? ")" | "[" targets? "]";

    #[inline]
    rule single_target = #[when(|at| no_suffix(at.rest()))] "(" single_target ")" | reference;

    #[inline]
    rule del_target = #[when(|at| no_suffix_in_line(at.rest()))] del_target_list | reference;
    #[inline]
    rule inner_del_target = #[when(|at| no_suffix(at.rest()))] del_target_list | reference;
    rule del_target_list = "(" inner_del_target **? "," ")" | "[" inner_del_target **? "," "]";

    // Expressions, from the loosest to the tightest.

    #[inline]
    #[left_factor]
    #[label("an expression")]
    rule expressions = star_expression "," star_expression **? "," | star_expression;

    #[inline]
    #[label("an expression")]
    rule star_expression = expression | starred;
    rule starred = "*" arithmetic;
    rule yield = "yield" ("from" expression | expressions?);

    #[inline]
    #[lookahead(2)]
    #[label("an expression")]
    rule named_expression = walrus | expression;
    rule walrus = NAME ":=" expression;

    #[inline]
    #[left_factor]
    #[label("an expression")]
    rule expression = logic "if" logic "else" expression | logic | lambda;
    rule lambda = "lambda" lambda_parameters? ":" expression;

    #[inline]
    #[label("an expression")]
    rule logic
        = #[left(1)] logic "or" logic
        | #[left(2)] logic "and" logic
        | #[prefix(3)] "not" logic
        | comparison;

    #[inline]
    #[left_factor]
    rule comparison = arithmetic (compare_operator arithmetic)+ | arithmetic;

    #[inline]
    #[label("a comparison")]
    rule compare_operator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" "in" | "is" "not"?;

    #[inline]
    #[label("an expression")]
    rule arithmetic
        = #[left(1)] arithmetic "|" arithmetic
        | #[left(2)] arithmetic "^" arithmetic
        | #[left(3)] arithmetic "&" arithmetic
        | #[left(4)] arithmetic ("<<" | ">>") arithmetic
        | #[left(5)] arithmetic ("+" | "-") arithmetic
        | #[left(6)] arithmetic ("*" | "/" | "//" | "%" | "@") arithmetic
        | #[prefix(7)] ("+" | "-" | "~") arithmetic
        | #[right(8)] arithmetic "**" arithmetic
        | "await" primary
        | primary;

    #[inline]
    #[left_recursive]
    rule primary = reference | primary arguments | atom;

    /// What can be assigned to.
    #[inline]
    #[left_recursive]
    rule reference
        = NAME
        | primary "." NAME
        | primary "[" index ++? "," "]";

    #[inline]
    #[lookahead(2)]
    #[left_factor]
    rule index = walrus | starred_argument | expression | expression bounds | bounds;

    #[inline]
    rule bounds = ":" expression? (":" expression?)?;

    #[inline]
    rule atom = constant | strings | parentheses | list | braces;

    rule constant = NUMBER | IMAGINARY | "None" | "True" | "False" | "...";
    rule strings = STRING+ | BYTES+ | #[error("this string is never closed")] UNCLOSED;

    /// A group, a tuple or a generator expression.
    rule parentheses = "(" (named_expression after_first_item | starred "," items | yield)? ")";

    /// A list or a list comprehension.
    rule list = "[" (named_expression after_first_item | starred ("," items)?)? "]";

    /// A dict, a set, or a comprehension of either.
    #[lookahead(2)]
    rule braces
        = "{" (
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
    rule double_starred = "**" arithmetic;
    rule for_clause = "async"? "for" targets "in" logic ("if" logic)*;

    // Arguments. As with parameters, each rule allows what may still come.

    #[lookahead(2)]
    rule arguments
        = "(" (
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
        = (keyword_argument | starred_argument) ("," arguments_after_keyword?)? | arguments_from_mapping;

    #[inline]
    rule arguments_from_mapping = mapping_argument ("," (keyword_argument | mapping_argument) **? ",")?;

    rule keyword_argument = NAME "=" expression;
    rule starred_argument = "*" expression;
    rule mapping_argument = "**" expression;

    // Pattern matching.

    rule match_statement
        = "match" (named_expression ("," items)? | starred "," items) ":" NEWLINE INDENT case_clause+ DEDENT;
    rule case_clause = "case" patterns ("if" named_expression)? ":" block;

    #[inline]
    rule patterns = pattern ("," pattern_items)? | star_pattern "," pattern_items;
    #[inline]
    rule pattern_items = (pattern | star_pattern) **? ",";

    #[label("a pattern")]
    rule pattern = closed_pattern ++ "|" ("as" NAME)?;
    rule star_pattern = "*" NAME;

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
