// A small scripting language in ANTLR's notation. It hides an ambiguity: see docs/antlr.md.
grammar Script;

script : statement* EOF ;

statement
    : NAME '=' expr    # Assign
    | expr             # Show
    ;

expr
    : '-' expr               # Negate
    | expr ('*' | '/') expr  # Multiply
    | expr ('+' | '-') expr  # Add
    | '(' expr ')'           # Group
    | (NAME | NUMBER)        # Atom
    ;

NAME : [a-z]+ ;
NUMBER : [0-9]+ ;
COMMENT : '/*' .*? '*/' -> skip ;
SPACE : [ \t\r\n]+ -> skip ;
