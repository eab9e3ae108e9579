//! The syntax tree of GraphQL. It borrows all its text, and an absent list is an empty one.

#![allow(dead_code, reason = "the example builds the tree and leaves reading it to you")]

use std::ops::Range;

pub use super::string::StringValue;

/// A node and the bytes of the source that it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Range<usize>,
}

pub type Document<'input> = Vec<Spanned<Definition<'input>>>;
pub type Name<'input> = Spanned<&'input str>;
pub type Description<'input> = Option<Spanned<StringValue<'input>>>;
pub type Directives<'input> = Vec<Directive<'input>>;
pub type SelectionSet<'input> = Vec<Spanned<Selection<'input>>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Definition<'input> {
    Operation(Description<'input>, Operation<'input>),
    Fragment(Description<'input>, Fragment<'input>),
    Schema(Description<'input>, Schema<'input>),
    Type(Description<'input>, TypeDefinition<'input>),
    Directive(Description<'input>, DirectiveDefinition<'input>),
    SchemaExtension(Schema<'input>),
    TypeExtension(TypeDefinition<'input>),
    /// What recovery could not read.
    Error,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Operation<'input> {
    pub kind: OperationType,
    pub name: Option<Name<'input>>,
    pub variables: Vec<InputValue<'input>>,
    pub directives: Directives<'input>,
    pub selections: SelectionSet<'input>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum OperationType {
    #[default]
    Query,
    Mutation,
    Subscription,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fragment<'input> {
    pub name: Name<'input>,
    pub on: Name<'input>,
    pub directives: Directives<'input>,
    pub selections: SelectionSet<'input>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Selection<'input> {
    Field {
        alias: Option<Name<'input>>,
        name: Name<'input>,
        arguments: Vec<Argument<'input>>,
        directives: Directives<'input>,
        selections: SelectionSet<'input>,
    },
    FragmentSpread {
        name: Name<'input>,
        directives: Directives<'input>,
    },
    InlineFragment {
        on: Option<Name<'input>>,
        directives: Directives<'input>,
        selections: SelectionSet<'input>,
    },
}

/// `name: value`, in a list of arguments or in an object.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument<'input> {
    pub name: Name<'input>,
    pub value: Spanned<Value<'input>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Directive<'input> {
    pub name: Name<'input>,
    pub arguments: Vec<Argument<'input>>,
    pub span: Range<usize>,
}

/// Numbers are kept as written, since their range depends on a type that only the schema knows.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    /// Its name, without the `$`.
    Variable(&'input str),
    Int(&'input str),
    Float(&'input str),
    String(StringValue<'input>),
    Boolean(bool),
    Null,
    Enum(&'input str),
    List(Vec<Spanned<Value<'input>>>),
    Object(Vec<Argument<'input>>),
    /// What recovery could not read.
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type<'input> {
    pub kind: TypeKind<'input>,
    pub non_null: bool,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind<'input> {
    Named(&'input str),
    List(Box<Type<'input>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Schema<'input> {
    pub directives: Directives<'input>,
    pub roots: Vec<(OperationType, Name<'input>)>,
}

/// A named type, or what an extension adds to one.
#[derive(Clone, Debug, PartialEq)]
pub struct TypeDefinition<'input> {
    pub name: Name<'input>,
    pub directives: Directives<'input>,
    pub body: TypeBody<'input>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeBody<'input> {
    Scalar,
    Object(Composite<'input>),
    Interface(Composite<'input>),
    Union(Vec<Name<'input>>),
    Enum(Vec<EnumValue<'input>>),
    InputObject(Vec<InputValue<'input>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Composite<'input> {
    pub interfaces: Vec<Name<'input>>,
    pub fields: Vec<FieldDefinition<'input>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDefinition<'input> {
    pub description: Description<'input>,
    pub name: Name<'input>,
    pub arguments: Vec<InputValue<'input>>,
    pub ty: Type<'input>,
    pub directives: Directives<'input>,
    pub span: Range<usize>,
}

/// The definition of an argument, an input field or a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct InputValue<'input> {
    pub description: Description<'input>,
    pub name: Name<'input>,
    pub ty: Type<'input>,
    /// Boxed, since few have one.
    pub default: Option<Box<Spanned<Value<'input>>>>,
    pub directives: Directives<'input>,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EnumValue<'input> {
    pub description: Description<'input>,
    pub name: Name<'input>,
    pub directives: Directives<'input>,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DirectiveDefinition<'input> {
    pub name: Name<'input>,
    pub arguments: Vec<InputValue<'input>>,
    pub repeatable: bool,
    /// Each is one of the nineteen that the specification lists.
    pub locations: Vec<Name<'input>>,
}
