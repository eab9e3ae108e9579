//! GraphQL, after the specification of September 2025. The rules have the names that it uses.

#[path = "ast.rs"]
pub mod ast;
#[path = "string.rs"]
mod string;

use ast::*;

ll1::grammar! {
    /// Executable and type-system documents.
    #[recover]
    #[tree]
    pub grammar graphql;

    skip r"[ \t\r\n,]+";
    skip r"#[^\r\n]*";
    skip "\u{FEFF}";

    #[label("a name")]
    #[soft("query", "mutation", "subscription", "fragment", "on", "true", "false", "null")]
    #[soft("schema", "scalar", "type", "interface", "union", "enum", "input", "directive")]
    #[soft("extend", "implements", "repeatable")]
    #[soft("QUERY", "MUTATION", "SUBSCRIPTION", "FIELD", "FRAGMENT_DEFINITION", "FRAGMENT_SPREAD")]
    #[soft("INLINE_FRAGMENT", "VARIABLE_DEFINITION", "SCHEMA", "SCALAR", "OBJECT", "INTERFACE")]
    #[soft("FIELD_DEFINITION", "ARGUMENT_DEFINITION", "UNION", "ENUM", "ENUM_VALUE")]
    #[soft("INPUT_OBJECT", "INPUT_FIELD_DEFINITION")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    #[label("a number")]
    token INT = r"-?(0|[1-9][0-9]*)";

    #[label("a number")]
    token FLOAT = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    // No digit, dot or name may touch a number: `[01]` and `[1x]` are not lists of two.
    #[label("a number")]
    token MALFORMED_NUMBER = r"-?[0-9][0-9.]*([eE][+-])?[0-9A-Za-z_.]*";

    // An escape must give a Unicode scalar value, so a surrogate stands only in a pair.
    #[label("a string")]
    token STRING = r#"(?x) " ( [^"\\\r\n] | \\ ["\\/bfnrt] | \\u (?i:
          [0-9a-cef] [0-9a-f]{3} | d [0-7] [0-9a-f]{2}
        | d [89ab] [0-9a-f]{2} \\ (?-i:u) d [c-f] [0-9a-f]{2}
        | \{ 0* ( [0-9a-f]{1,3} | ( [1-9a-cef] | [1-9a-f][0-9a-f] | 10[0-9a-f] ) [0-9a-f]{3} | d [0-7] [0-9a-f]{2} ) \}
    ) )* ""#;

    // Three quotes are a longer match than an empty string, so they always open a block.
    #[label("a string")]
    #[scan(block_string)]
    token BLOCK_STRING = r#"""""#;

    /// Any definitions and extensions.
    pub rule document -> Document<'input> = spanned<definition>+;

    #[fallback(Definition::Error)]
    #[inline]
    #[label("a definition")]
    rule definition -> Definition<'input>
        = selections:selection_set
            { Definition::Operation(None, Operation { selections, ..Operation::default() }) }
        | description:description? definition:(
            | operation:operation_definition { Definition::Operation(description, operation) }
            | fragment:fragment_definition { Definition::Fragment(description, fragment) }
            | schema:schema_definition { Definition::Schema(description, schema) }
            | ty:type_definition { Definition::Type(description, ty) }
            | directive:directive_definition { Definition::Directive(description, directive) }
        ) { definition }
        | type_system_extension;

    // Operations and fragments.

    rule operation_definition -> Operation<'input>
        = kind:operation_type name:name? variables:optional<variable_definitions>
            directives:directive<variable>* selections:selection_set
            { Operation { kind, name, variables, directives, selections } };

    rule operation_type -> OperationType
        = "query" { OperationType::Query }
        | "mutation" { OperationType::Mutation }
        | "subscription" { OperationType::Subscription };

    rule variable_definitions -> Vec<InputValue<'input>> = "(" variable_definition+ ")";

    rule variable_definition -> InputValue<'input>
        = description:description? "$" name:name ":" ty:type default:default_value?
            directives:directive<constant>* span:@span
            { InputValue { description, name, ty, default, directives, span } };

    rule selection_set -> SelectionSet<'input> = "{" spanned<selection>+ "}";

    #[lookahead(2)]
    #[inline]
    #[label("a selection")]
    rule selection -> Selection<'input> = field | fragment_spread | inline_fragment;

    rule field -> Selection<'input>
        = first:name second:(":" name)? arguments:optional<arguments<variable>>
            directives:directive<variable>* selections:optional<selection_set> {
            let (alias, name) = match second {
                Some(name) => (Some(first), name),
                None => (None, first),
            };
            Selection::Field { alias, name, arguments, directives, selections }
        };

    // `on` is a keyword wherever it can be one, so it is never this name.
    rule fragment_spread -> Selection<'input>
        = "..." name:name directives:directive<variable>* { Selection::FragmentSpread { name, directives } };

    rule inline_fragment -> Selection<'input>
        = "..." on:type_condition? directives:directive<variable>* selections:selection_set
            { Selection::InlineFragment { on, directives, selections } };

    rule fragment_definition -> Fragment<'input>
        = "fragment" name:spanned<fragment_name> on:type_condition
            directives:directive<variable>* selections:selection_set
            { Fragment { name, on, directives, selections } };

    #[inline]
    rule fragment_name -> &'input str = NAME | #[error("a fragment cannot be named `on`")] "on";

    rule type_condition -> Name<'input> = "on" name;

    // Values. `V` is the specification's parameter `[Const]`: either `variable` or `constant`.

    rule variable -> Value<'input> = "$" name:NAME { Value::Variable(name) };

    #[inline]
    rule constant -> Value<'input> = #[error("a variable cannot stand in a constant")] variable;

    #[fallback(Value::Error)]
    #[label("a value")]
    rule value<V: T> -> Value<'input>
        = V
        | text:INT { Value::Int(text) }
        | text:FLOAT { Value::Float(text) }
        | #[error("malformed number")] MALFORMED_NUMBER { Value::Error }
        | text:string { Value::String(text) }
        | "true" { Value::Boolean(true) }
        | "false" { Value::Boolean(false) }
        | "null" { Value::Null }
        | name:NAME { Value::Enum(name) }
        | "[" items:spanned<value<V>>* "]" { Value::List(items) }
        | "{" fields:argument<V>* "}" { Value::Object(fields) };

    rule arguments<V: T> -> Vec<Argument<'input>> = "(" argument<V>+ ")";

    rule argument<V: T> -> Argument<'input>
        = name:name ":" value:spanned<value<V>> { Argument { name, value } };

    rule directive<V: T> -> Directive<'input>
        = "@" name:name arguments:optional<arguments<V>> span:@span { Directive { name, arguments, span } };

    rule default_value -> Box<Spanned<Value<'input>>>
        = "=" value:spanned<value<constant>> { Box::new(value) };

    #[label("a type")]
    rule type -> Type<'input>
        = kind:(name:NAME { TypeKind::Named(name) } | "[" item:type "]" { TypeKind::List(Box::new(item)) })
            bang:"!"? span:@span { Type { kind, non_null: bang.is_some(), span } };

    // The type system.

    rule type_system_extension -> Definition<'input>
        = "extend" (
            | schema:schema_extension { Definition::SchemaExtension(schema) }
            | ty:type_extension { Definition::TypeExtension(ty) }
        );

    rule description -> Spanned<StringValue<'input>> = spanned<string>;

    rule schema_definition -> Schema<'input>
        = "schema" directives:directive<constant>* roots:root_operation_types { Schema { directives, roots } };

    rule schema_extension -> Schema<'input>
        = "schema" (directives, roots):additions<root_operation_types> { Schema { directives, roots } };

    rule root_operation_types -> Vec<(OperationType, Name<'input>)>
        = "{" (kind:operation_type ":" name:name { (kind, name) })+ "}";

    rule type_definition -> TypeDefinition<'input>
        = "scalar" name:name directives:directive<constant>*
            { TypeDefinition { name, directives, body: TypeBody::Scalar } }
        | body:composite_kind name:name interfaces:optional<implements_interfaces>
            (directives, fields):contents<fields_definition>
            { TypeDefinition { name, directives, body: body(Composite { interfaces, fields }) } }
        | "union" name:name (directives, members):contents<union_member_types>
            { TypeDefinition { name, directives, body: TypeBody::Union(members) } }
        | "enum" name:name (directives, values):contents<enum_values_definition>
            { TypeDefinition { name, directives, body: TypeBody::Enum(values) } }
        | "input" name:name (directives, fields):contents<input_fields_definition>
            { TypeDefinition { name, directives, body: TypeBody::InputObject(fields) } };

    rule type_extension -> TypeDefinition<'input>
        = "scalar" name:name directives:directive<constant>+
            { TypeDefinition { name, directives, body: TypeBody::Scalar } }
        | body:composite_kind name:name (interfaces, (directives, fields)):(
            | interfaces:implements_interfaces rest:contents<fields_definition> { (interfaces, rest) }
            | rest:additions<fields_definition> { (Vec::new(), rest) }
        ) { TypeDefinition { name, directives, body: body(Composite { interfaces, fields }) } }
        | "union" name:name (directives, members):additions<union_member_types>
            { TypeDefinition { name, directives, body: TypeBody::Union(members) } }
        | "enum" name:name (directives, values):additions<enum_values_definition>
            { TypeDefinition { name, directives, body: TypeBody::Enum(values) } }
        | "input" name:name (directives, fields):additions<input_fields_definition>
            { TypeDefinition { name, directives, body: TypeBody::InputObject(fields) } };

    #[inline]
    rule composite_kind -> fn(Composite<'input>) -> TypeBody<'input>
        = "type" { TypeBody::Object } | "interface" { TypeBody::Interface };

    /// Directives and a body, both optional. Being greedy is the specification's `[lookahead != {]`:
    /// a `{` after `type T` opens its fields, not a query.
    #[inline]
    rule contents<Body: T> -> (Directives<'input>, T)
        = directives:directive<constant>* body:#[greedy] Body? { (directives, body.unwrap_or_default()) };

    /// The same for an extension, which must add something.
    #[inline]
    rule additions<Body: T> -> (Directives<'input>, T)
        = directives:directive<constant>+ body:#[greedy] Body? { (directives, body.unwrap_or_default()) }
        | body:Body { (Vec::new(), body) };

    rule implements_interfaces -> Vec<Name<'input>> = "implements" "&"? names:name ++ "&" { names };

    rule union_member_types -> Vec<Name<'input>> = "=" "|"? names:name ++ "|" { names };

    rule fields_definition -> Vec<FieldDefinition<'input>> = "{" field_definition+ "}";

    rule field_definition -> FieldDefinition<'input>
        = description:description? name:name arguments:optional<arguments_definition> ":" ty:type
            directives:directive<constant>* span:@span
            { FieldDefinition { description, name, arguments, ty, directives, span } };

    rule arguments_definition -> Vec<InputValue<'input>> = "(" input_value_definition+ ")";

    rule input_fields_definition -> Vec<InputValue<'input>> = "{" input_value_definition+ "}";

    rule input_value_definition -> InputValue<'input>
        = description:description? name:name ":" ty:type default:default_value?
            directives:directive<constant>* span:@span
            { InputValue { description, name, ty, default, directives, span } };

    rule enum_values_definition -> Vec<EnumValue<'input>> = "{" enum_value_definition+ "}";

    rule enum_value_definition -> EnumValue<'input>
        = description:description? name:spanned<enum_value> directives:directive<constant>* span:@span
            { EnumValue { description, name, directives, span } };

    #[inline]
    rule enum_value -> &'input str
        = NAME
        | #[error("an enum value cannot be named `true`, `false` or `null`")] ("true" | "false" | "null");

    rule directive_definition -> DirectiveDefinition<'input>
        = "directive" "@" name:name arguments:optional<arguments_definition> repeatable:"repeatable"?
            "on" "|"? locations:spanned<directive_location> ++ "|"
            { DirectiveDefinition { name, arguments, repeatable: repeatable.is_some(), locations } };

    #[label("a directive location")]
    rule directive_location -> &'input str
        = "QUERY" | "MUTATION" | "SUBSCRIPTION" | "FIELD" | "FRAGMENT_DEFINITION" | "FRAGMENT_SPREAD"
        | "INLINE_FRAGMENT" | "VARIABLE_DEFINITION" | "SCHEMA" | "SCALAR" | "OBJECT" | "INTERFACE"
        | "FIELD_DEFINITION" | "ARGUMENT_DEFINITION" | "UNION" | "ENUM" | "ENUM_VALUE"
        | "INPUT_OBJECT" | "INPUT_FIELD_DEFINITION";

    // Small parts.

    #[inline]
    rule string -> StringValue<'input> = text:(STRING | BLOCK_STRING) { StringValue(text) };

    #[inline]
    rule name -> Name<'input> = spanned<NAME>;

    #[inline]
    rule spanned<X: T> -> Spanned<T> = node:X span:@span { Spanned { node, span } };

    /// A list that is empty if it is left out.
    #[inline]
    rule optional<List: T> -> T = list:List? { list.unwrap_or_default() };
}

/// The length of a block string after its opening quotes.
fn block_string(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut from = 0;
    loop {
        let quote = from + rest[from..].find('"').ok_or("this block string is never closed")?;
        match rest[quote..].starts_with(r#"""""#) {
            true if rest[..quote].ends_with('\\') => from = quote + 3,
            true => return Ok(quote + 3),
            false => from = quote + 1,
        }
    }
}
