/** Statements, with what a reader has to pass over. */
grammar Calc;
options { language = Java; }
@header { import java.util.*; /* } */ }

program : statement* EOF ;
statement returns [String[] names]
    : name=ID '=' expr end          # assign
    | 'if' expr 'then' statement ('else' statement)?  # branch
    | values+=expr (',' values+=expr)* end { System.out.println("}"); }  # print
    ;
end : ';' | EOF ;
expr
    : expr '!'
    | <assoc=right> expr '^' expr
    | '~' expr
    | expr op=(TIMES | '/') expr
    | expr ('+' | '-') expr
    | '(' expr ')' | ID | NUMBER | TEXT
    ;

TIMES : '*' ;
ID : LETTER (LETTER | DIGIT)* ;
NUMBER : DIGIT+ ('.' DIGIT+)? ;
TEXT : '"' (~["\\\r\n] | '\\' .)* '"' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE : [ \t\r\n]+ -> skip ;
fragment LETTER : [a-zA-Z_\u00C0-\u00D6] ;
fragment DIGIT : '0'..'9' ;
