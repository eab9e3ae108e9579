/* Sums, with what a reader has to pass over: %% in a comment, and braces in strings. */
%{
static const char *closer = "%}";
%}
%union { long number; }
%define parse.error verbose
%token <number> NUM "a number"
%token POWER "**"
%type <std::vector<long>> line
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence NEGATIVE
%right "**"
%start input
%%
line : exp[value] ';' { printf("}%ld", $value); /* } */ }
     | error ';'      { yyerrok; }
input: %empty | input line ;
exp  : NUM
     | exp '<' exp | exp '+' exp | exp '-' { mid('}'); } exp | exp '*' exp
     | '-' exp %prec NEGATIVE
     | exp "**" exp
     | '(' exp ')'
     ;
%%
int main(void) { return yyparse() # ' "
