/* C99 for Bison: LALR(1), verdict only.
 *
 * The parser tells the lexer which names are types, as a C compiler does. There is one table for the
 * whole file and no scopes, which is the cheapest feedback that gets SQLite right. */

%define api.value.type {int}
%expect 0

%token IDENTIFIER TYPE_NAME CONSTANT STRING
%token ARROW STEP SHIFT ORDER EQUALITY AND OR UPDATE ELLIPSIS
%token TYPEDEF STORAGE STATIC QUALIFIER BASIC_TYPE STRUCT_OR_UNION ENUM SIZEOF
%token CASE DEFAULT IF SWITCH WHILE DO FOR GOTO JUMP RETURN

%precedence NO_ELSE
%precedence ELSE

/* Declared precedence saves a reduction for each level that an operand would climb. */
%left OR
%left AND
%left '|'
%left '^'
%left '&'
%left EQUALITY
%left ORDER
%left SHIFT
%left '+' '-'
%left '*' '/' '%'

%%

unit: %empty | unit declaration | unit specifiers declarator block;

/* The value of specifiers is whether `typedef` is among them, and that of a declarator is its name. */
declaration: specifiers ';' | declarators ';';
declarators: specifiers init_declarator { is_type[$2] |= $1; }
           | declarators ',' init_declarator { is_type[$3] |= $1; };
init_declarator: declarator | declarator '=' initializer;

specifiers: specifier | specifiers specifier { $$ = $1 | $2; };
specifier: TYPEDEF { $$ = 1; } | STORAGE { $$ = 0; } | STATIC { $$ = 0; } | QUALIFIER { $$ = 0; }
         | type { $$ = 0; };
member_specifiers: type | QUALIFIER | member_specifiers type | member_specifiers QUALIFIER;
type: BASIC_TYPE | TYPE_NAME
    | STRUCT_OR_UNION name | STRUCT_OR_UNION '{' members '}' | STRUCT_OR_UNION name '{' members '}'
    | ENUM name | ENUM enum_body | ENUM name enum_body;
name: IDENTIFIER | TYPE_NAME;

members: member | members member;
member: member_specifiers fields ';';
fields: field | fields ',' field;
field: declarator | ':' conditional | declarator ':' conditional;
enum_body: '{' enumerators '}' | '{' enumerators ',' '}';
enumerators: enumerator | enumerators ',' enumerator;
enumerator: IDENTIFIER | IDENTIFIER '=' conditional;

declarator: direct | pointer direct { $$ = $2; };
direct: IDENTIFIER | '(' declarator ')' { $$ = $2; } | direct suffix;
suffix: '[' qualifiers ']' | '[' qualifiers assignment ']' | '[' qualifiers '*' ']'
      | '[' qualifiers STATIC qualifiers assignment ']'
      | '(' ')' | '(' parameters ')' | '(' parameters ',' ELLIPSIS ')';
pointer: '*' | pointer '*' | pointer QUALIFIER;
qualifiers: %empty | qualifiers QUALIFIER;
parameters: parameter | parameters ',' parameter;
parameter: specifiers | specifiers declarator | specifiers abstract;
type_name: member_specifiers | member_specifiers abstract;
abstract: pointer | direct_abstract | pointer direct_abstract;
direct_abstract: '(' abstract ')' | suffix | direct_abstract suffix;

initializer: assignment | braces;
braces: '{' elements '}' | '{' elements ',' '}';
elements: element | elements ',' element;
element: initializer | designators '=' initializer;
designators: designator | designators designator;
designator: '[' conditional ']' | '.' name;

block: '{' items '}';
items: %empty | items declaration | items statement;
statement: block | ';' | expression ';'
         | IDENTIFIER ':' statement | CASE conditional ':' statement | DEFAULT ':' statement
         | IF '(' expression ')' statement %prec NO_ELSE
         | IF '(' expression ')' statement ELSE statement
         | SWITCH '(' expression ')' statement
         | WHILE '(' expression ')' statement
         | DO statement WHILE '(' expression ')' ';'
         | FOR '(' clause ';' clause ';' clause ')' statement
         | FOR '(' declaration clause ';' clause ')' statement
         | GOTO name ';' | JUMP ';' | RETURN clause ';';
clause: %empty | expression;

expression: assignment | expression ',' assignment;
assignment: conditional | unary '=' assignment | unary UPDATE assignment;
conditional: binary | binary '?' expression ':' conditional;
binary: cast
      | binary OR binary | binary AND binary | binary '|' binary | binary '^' binary
      | binary '&' binary | binary EQUALITY binary | binary ORDER binary | binary SHIFT binary
      | binary '+' binary | binary '-' binary
      | binary '*' binary | binary '/' binary | binary '%' binary;
cast: unary | '(' type_name ')' cast;
unary: postfix | STEP unary | SIZEOF unary | SIZEOF '(' type_name ')'
     | '&' cast | '*' cast | '+' cast | '-' cast | '~' cast | '!' cast;
postfix: IDENTIFIER | CONSTANT | strings | '(' expression ')' | '(' type_name ')' braces
       | postfix '[' expression ']' | postfix '(' ')' | postfix '(' arguments ')'
       | postfix '.' name | postfix ARROW name | postfix STEP;
strings: STRING | strings STRING;
arguments: assignment | arguments ',' assignment;
